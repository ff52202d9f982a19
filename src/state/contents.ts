import type { Block, Format, GuruLink } from "../core/blocks/model.ts";
import { Tables } from "./sql.ts";

/** A source is a card's content, or the description of a folder or collection, as it came. */
export interface Source {
  digest: string;
  format: Format | null;
  content: string;
}

export interface Tree {
  sourceDigest: string;
  blocks: Block[];
  /** The blocks take this many requests. */
  chunks: number;
  links: GuruLink[];
}

/** Stores what items say: their source, and the blocks that it was converted to. */
export class Contents extends Tables {
  /** The item's blocks stay as they are until `transform` converts this. */
  putSource(itemId: string, { digest, format, content }: Source): void {
    this.sql.put("sources", itemId, digest, format, content);
  }

  source(itemId: string): Source | undefined {
    return this.sql.get("SELECT digest, format, content FROM sources WHERE item_id = ?", itemId);
  }

  sourceDigest(itemId: string): string | undefined {
    return this.sql.value("SELECT digest FROM sources WHERE item_id = ?", itemId);
  }

  forget(itemId: string): void {
    for (const table of ["sources", "trees", "file_uses", "comments"])
      this.sql.run(`DELETE FROM ${table} WHERE item_id = ?`, itemId);
  }

  /** Returns the items of a collection whose source is newer than their blocks. */
  unconverted(collectionId: string): string[] {
    return this.sql.column(
      `SELECT items.id FROM items JOIN sources ON sources.item_id = items.id LEFT JOIN trees ON trees.item_id = items.id
       WHERE collection_id = ? AND reason IS NULL AND trees.source_digest IS NOT sources.digest`,
      collectionId,
    );
  }

  isConverted(itemId: string): boolean {
    const query = "SELECT 1 FROM trees JOIN sources USING (item_id) WHERE item_id = ? AND source_digest = digest";
    return this.sql.get(query, itemId) !== undefined;
  }

  putTree(itemId: string, { sourceDigest, chunks, links, blocks }: Tree): void {
    this.sql.put("trees", itemId, sourceDigest, chunks, links, blocks);
  }

  blocks(itemId: string): Block[] {
    return this.sql.json("SELECT blocks FROM trees WHERE item_id = ?", itemId) ?? [];
  }

  /** Tells whether a card may have a cropped picture, far quicker than reading its blocks would. */
  mayCrop(itemId: string): boolean {
    return this.sql.get("SELECT 1 FROM sources WHERE item_id = ? AND instr(content, 'crop')", itemId) !== undefined;
  }

  links(itemId: string): GuruLink[] {
    return this.sql.json("SELECT links FROM trees WHERE item_id = ?", itemId) ?? [];
  }

  chunks(itemId: string): number {
    return this.sql.value<number>("SELECT chunks FROM trees WHERE item_id = ?", itemId) ?? 1;
  }
}

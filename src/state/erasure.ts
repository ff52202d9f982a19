import { Tables } from "./sql.ts";

/** Takes what a card said out of the state, and leaves its ids and the id of its page. */
export class Erasure extends Tables {
  /** The cards that are private or closed to the token, have no page outside the trash, and still have words. */
  due(): string[] {
    return this.sql.column(
      `SELECT id FROM items LEFT JOIN pages ON item_id = id
       WHERE kind = 'card' AND left_out IN ('private', 'unreadable') AND coalesce(status, 'trashed') IN ('trashed', 'deleted')
       AND (title != '' OR id IN (SELECT item_id FROM findings UNION SELECT item_id FROM card_rows))`,
    );
  }

  /** The comments keep their ids, so that none is doubled if the page comes back. */
  eraseCard(itemId: string): void {
    const statements = [
      ...["bodies", "card_rows", "findings", "accepted", "substitutes", "anchors"].map(
        (table) => `DELETE FROM ${table} WHERE item_id = ?`,
      ),
      "DELETE FROM page_facts WHERE item_id = ? AND key NOT IN ('icon', 'wasInTrash')",
      "UPDATE decisions SET record = json_remove(record, '$.title') WHERE item_id = ?",
      "UPDATE pages SET digest = NULL, properties = '{}' WHERE item_id = ?",
      `UPDATE posts SET record = json_patch(record, '{"text":"","digest":"","refused":null,"outdated":null}')
       WHERE item_id = ?`,
    ];
    for (const statement of statements) this.sql.run(statement, itemId);
  }

  /** Returns these contents, and the whole pictures that any of them were cut from. */
  withWholePictures(hashes: readonly string[]): string[] {
    const wholes = this.sql.column(
      `SELECT substr(address, length('cropped:') + 1, 64) FROM files
       WHERE address LIKE 'cropped:%' AND record ->> 'hash' IN (SELECT value FROM json_each(?))`,
      hashes,
    );
    return [...new Set([...hashes, ...wholes])];
  }

  /** Forgets a content unless a card or a page still has it. Returns the addresses that it had, if it is forgotten. */
  eraseFile(hash: string): string[] | undefined {
    const isInUse = this.sql.get(
      `SELECT 1 FROM files JOIN file_uses USING (address) WHERE record ->> 'hash' = ?
       UNION SELECT 1 FROM bodies WHERE instr(blocks, ?)`,
      hash,
      hash,
    );
    if (isInUse) return undefined;
    // An object in a bucket outlives this, so the record of it stays.
    this.sql.run("DELETE FROM uploads WHERE hash = ? AND record ->> 'status' != 'external'", hash);
    return this.sql.column("DELETE FROM files WHERE record ->> 'hash' = ? RETURNING address", hash);
  }

  /** Writes the file anew, since SQLite leaves deleted text in its free pages and in its journal. */
  compact(): void {
    this.sql.run("VACUUM");
    this.sql.get("PRAGMA wal_checkpoint(TRUNCATE)");
  }
}

import type { Attachment } from "../core/blocks/model.ts";
import { Tables } from "./sql.ts";

export type FileUse = Pick<Attachment, "address" | "origin" | "label">;

export interface CachedFile {
  hash: string;
  size: number;
  /** The extension that its bytes give away. */
  sniffed?: string;
  /** What the server or the export called it. */
  name?: string;
  contentType?: string;
  /** It lacks the end that its format has, and its source has it so. */
  isDamaged?: boolean;
}

export type FileRecord = CachedFile | { error: string };

/** An upload says where one content is stored. `madeAt` is by this machine's clock, which may differ from Notion's. */
export type Upload =
  | { status: "pending" | "uploaded" | "attached"; id: string; name: string; madeAt: number }
  | { status: "external"; url: string; name: string }
  /** With `mayPass`, the refusal did not prove that Notion never takes the file, so it is tried again. */
  | { status: "zipped"; zip: CachedFile; mayPass?: boolean }
  | { status: "failed"; error: string };

/** Stores which files the items name, which of those were fetched, and where they were stored. */
export class Files extends Tables {
  setUses(itemId: string, uses: readonly FileUse[]): void {
    this.sql.run("DELETE FROM file_uses WHERE item_id = ?", itemId);
    for (const { address, origin, label } of uses) {
      this.sql.run("INSERT OR IGNORE INTO file_uses VALUES (?, ?, ?, ?)", itemId, address, origin, label);
    }
  }

  usesOf(itemId: string): FileUse[] {
    return this.sql.all("SELECT address, origin, label FROM file_uses WHERE item_id = ? ORDER BY rowid", itemId);
  }

  embeddedIn(collectionId: string): { itemId: string; address: string }[] {
    return this.sql.all(
      "SELECT id AS itemId, address FROM items JOIN file_uses ON id = item_id WHERE collection_id = ? AND reason IS NULL AND origin = 'embedded'",
      collectionId,
    );
  }

  put(address: string, record: FileRecord): void {
    this.sql.put("files", address, record);
  }

  get(address: string): FileRecord | undefined {
    return this.sql.json("SELECT record FROM files WHERE address = ?", address);
  }

  putUpload(hash: string, upload: Upload): void {
    this.sql.put("uploads", hash, upload);
  }

  upload(hash: string): Upload | undefined {
    return this.sql.json("SELECT record FROM uploads WHERE hash = ?", hash);
  }

  /** Returns the hash of what Notion shows for a content: that content itself, or its ZIP. */
  finalHash(hash: string): string {
    const upload = this.upload(hash);
    return upload?.status === "zipped" ? upload.zip.hash : hash;
  }

  finalUpload(hash: string): Upload | undefined {
    return this.upload(this.finalHash(hash));
  }

  forgetUpload(hash: string): void {
    this.sql.run("DELETE FROM uploads WHERE hash = ?", hash);
  }

  forgetUploads(): void {
    this.sql.run("DELETE FROM uploads");
  }

  notionUploads(): { hash: string; id: string; name: string }[] {
    return this.sql.all(
      `SELECT hash, record ->> 'id' AS id, record ->> 'name' AS name FROM uploads
       WHERE record ->> 'status' IN ('uploaded', 'attached')`,
    );
  }

  hashOfUpload(uploadId: string): string | undefined {
    return this.sql.value("SELECT hash FROM uploads WHERE record ->> 'id' = ?", uploadId);
  }
}

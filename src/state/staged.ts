import { Tables } from "./sql.ts";

/** A staged file is in the user's bucket, or may be, for Notion to import. */
export interface StagedFile {
  /** Anybody can read it here. */
  url: string;
  key: string;
  bucket: string;
  endpoint?: string;
  hash: string;
  name: string;
  size: number;
  /** Notion has begun this import of it. */
  upload?: { id: string; madeAt: number };
}

/** Notes each staged file from before it is stored until it is deleted, so that no kill leaves one unknown. */
export class Staged extends Tables {
  put(file: StagedFile): void {
    this.sql.put("staged", file.url, file);
  }

  get(url: string): StagedFile | undefined {
    return this.sql.json("SELECT record FROM staged WHERE url = ?", url);
  }

  all(): StagedFile[] {
    return this.sql.column("SELECT record FROM staged ORDER BY url").map((record) => JSON.parse(record));
  }

  remove(url: string): void {
    this.sql.run("DELETE FROM staged WHERE url = ?", url);
  }
}

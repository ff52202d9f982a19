import type { Filter, RowSettings } from "../core/config/schema.ts";
import type { Finding } from "../core/model/findings.ts";
import type { Sql } from "./sql.ts";

/** What a migration remembers from one run to the next. */
export interface Remembered {
  parent: string;
  layout: "pages" | "database";
  /** The row settings, under the key that they were released with. */
  mapping: RowSettings;
  /** By collection: the filters that it was migrated with. A new card has to pass one of them to follow in a sync. */
  filters: Record<string, Filter[]>;
  /** The advice on speed that has been given. */
  advised: string[];
  /** What the last whole run found about itself, for the report. */
  notices: (Finding & { itemId?: string })[];
  /** The collections whose extraction was begun and not finished. */
  extracting: string[];
  /** A rollback that was agreed to and is not finished. */
  trashing: { collections: string[]; pages: string[]; databases: string[] };
}

export class Settings {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  get<Key extends keyof Remembered>(key: Key): Remembered[Key] | undefined {
    return this.#sql.json("SELECT value FROM settings WHERE key = ?", key);
  }

  set<Key extends keyof Remembered>(key: Key, value: Remembered[Key] | undefined): void {
    if (value === undefined) this.#sql.run("DELETE FROM settings WHERE key = ?", key);
    else this.#sql.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", key, JSON.stringify(value));
  }
}

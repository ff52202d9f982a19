import type { Filter, RowSettings } from "../core/config/schema.ts";
import type { Finding } from "../core/model/findings.ts";
import type { Sql } from "./sql.ts";

export interface KnownAuthor {
  id: string;
  /** Writes with the token of this user are in the author's name. It is missing for a token that was never seen. */
  tokenUser?: string;
  /** The author is a connection, in whose name no person can edit. */
  isBot: boolean;
}

/** A migration remembers these from one run to the next. */
export interface Remembered {
  parent: string;
  layout: "pages" | "database";
  /** These are the row settings, under the key that they were released with. */
  mapping: RowSettings;
  /**
   * Each collection has the filters here that it was migrated with. A new card has to pass one of them to follow in a
   * sync.
   */
  filters: Record<string, Filter[]>;
  /** Notion names these users as the authors of this migration's pages. */
  authors: KnownAuthor[];
  /** This advice on speed has been given, and is not repeated. */
  advised: string[];
  /** The last whole run found these about itself. They are kept for the report. */
  notices: (Finding & { itemId?: string })[];
  /** These are the collections whose extraction was begun and not finished. */
  extracting: string[];
  /** This rollback was agreed to and is not finished. */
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

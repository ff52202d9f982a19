import Database from "better-sqlite3";
import { Sql } from "./sql.ts";

/** This many values are read at a time from a list. */
const BATCH = 20;

/**
 * Keeps lists of values on the disk, for work that is too large for memory. SQLite makes the file private and nameless,
 * so it is gone when it is closed or the process ends.
 */
export class Scratch<T> {
  readonly #database = new Database("");
  readonly #sql = new Sql(this.#database);

  constructor() {
    this.#database.exec(`
      PRAGMA journal_mode = OFF;
      PRAGMA cache_size = -2000;
      CREATE TABLE entries (list TEXT NOT NULL, value TEXT NOT NULL) STRICT;
      CREATE INDEX entries_by_list ON entries (list);
    `);
  }

  add(list: string, value: T): void {
    this.#sql.run("INSERT INTO entries VALUES (?, ?)", list, JSON.stringify(value));
  }

  /** Yields a list's values in the order in which they were added. */
  *valuesOf(list: string): Generator<T> {
    const query = "SELECT rowid, value FROM entries WHERE list = ? AND rowid > ? ORDER BY rowid LIMIT ?";
    for (let after: number | undefined = 0; after !== undefined; ) {
      const rows: { rowid: number; value: string }[] = this.#sql.all(query, list, after, BATCH);
      for (const { value } of rows) yield JSON.parse(value);
      after = rows[BATCH - 1]?.rowid;
    }
  }

  take(list: string): T[] {
    const values = [...this.valuesOf(list)];
    this.#sql.run("DELETE FROM entries WHERE list = ?", list);
    return values;
  }

  close(): void {
    this.#database.close();
  }
}

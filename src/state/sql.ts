import type { Database, Statement } from "better-sqlite3";

type Value = string | number | null;

/** Runs SQL, preparing each statement once. Rows are typed by the caller: only this package writes them. */
export class Sql {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement<Value[]>>();

  constructor(database: Database) {
    this.#database = database;
  }

  #prepared<Row>(sql: string): Statement<Value[], Row> {
    const statement = this.#statements.get(sql) ?? this.#database.prepare<Value[]>(sql);
    this.#statements.set(sql, statement);
    return statement as Statement<Value[], Row>;
  }

  run(sql: string, ...values: Value[]): void {
    this.#prepared(sql).run(...values);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.#prepared<Row>(sql).get(...values);
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#prepared<Row>(sql).all(...values);
  }

  column<T>(sql: string, ...values: Value[]): T[] {
    return this.#prepared<T>(sql)
      .pluck()
      .all(...values);
  }

  /** Returns the JSON in the first column of the first row. */
  json<T>(sql: string, ...values: Value[]): T | undefined {
    const text = this.#prepared<string | null>(sql)
      .pluck()
      .get(...values);
    return text ? JSON.parse(text) : undefined;
  }

  transaction<T>(work: () => T): T {
    return this.#database.transaction(work)();
  }
}

export class Tables {
  constructor(protected readonly sql: Sql) {}
}

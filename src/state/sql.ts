import type { Database, Statement } from "better-sqlite3";

/** An object is stored as JSON, and undefined as null. */
type Value = string | number | object | null | undefined;
type Stored = string | number | null;

function stored(values: readonly Value[]): Stored[] {
  return values.map((value) => (typeof value === "object" ? value && JSON.stringify(value) : (value ?? null)));
}

/** Runs SQL, preparing each statement once. Rows are typed by the caller: only this package writes them. */
export class Sql {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement<Stored[]>>();

  constructor(database: Database) {
    this.#database = database;
  }

  #prepared<Row>(sql: string): Statement<Stored[], Row> {
    const statement = this.#statements.get(sql) ?? this.#database.prepare<Stored[]>(sql);
    this.#statements.set(sql, statement);
    return statement as Statement<Stored[], Row>;
  }

  run(sql: string, ...values: Value[]): void {
    this.#prepared(sql).run(...stored(values));
  }

  /** Adds a whole row, in the place of one with the same key. */
  put(table: string, ...values: Value[]): void {
    this.run(`INSERT OR REPLACE INTO ${table} VALUES (${values.map(() => "?").join()})`, ...values);
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.#prepared<Row>(sql).get(...stored(values));
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.#prepared<Row>(sql).all(...stored(values));
  }

  column<T = string>(sql: string, ...values: Value[]): T[] {
    const statement = this.#prepared<T>(sql).pluck();
    return statement.all(...stored(values));
  }

  /** Returns the first column of the first row. */
  value<T = string>(sql: string, ...values: Value[]): T | undefined {
    const statement = this.#prepared<T>(sql).pluck();
    return statement.get(...stored(values));
  }

  json<T>(sql: string, ...values: Value[]): T | undefined {
    const text = this.value(sql, ...values);
    return text ? JSON.parse(text) : undefined;
  }

  transaction<T>(work: () => T): T {
    return this.#database.transaction(work)();
  }
}

export class Tables {
  constructor(protected readonly sql: Sql) {}
}

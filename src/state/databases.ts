import type { Value } from "../core/blocks/properties.ts";
import { Tables } from "./sql.ts";

export interface Field {
  id: string;
  type: Value["type"];
  /** Its name in Notion, which people may change. */
  name: string;
  /** The name that the config last gave it. */
  configured: string;
  /** A relation leads to this data source. */
  target?: string;
  /** The id of the relation's other side, in that data source, and the name that the config last gave it. */
  otherSide?: { id: string; configured?: string };
  /** A status has this first option, which Notion may show where a row has no value. */
  firstOption?: string;
}

export interface Database {
  key: string;
  title: string;
  databaseId: string;
  sourceId: string;
  fields: Record<string, Field>;
  views: string[];
  /** A person gave these fields another type, so they are not written. Each has the id of its property. */
  retyped?: Record<string, string>;
  /** The id of its formula for the next review, or null if Notion refused that. It is made only once. */
  formulaId?: string | null;
  /** The same for its formula for the live status. */
  statusId?: string | null;
  /** Its own views have been given their order and columns. */
  isArranged?: boolean;
  /** `--move` has given it this parent, and it has yet to go there. */
  movesTo?: string;
  /** `--move` has given all its rows another place, so it goes to the trash once it is empty. */
  isLeft?: true;
}

/** A linked view shows some of a database's rows on a folder's page. */
export interface LinkedView {
  databaseKey: string;
  blockId: string;
  /** The id is unknown for a view that was found in Notion, and not made by this state. */
  viewId?: string;
  /** The digest of its filter. */
  filter: string;
  /** It was last given this name. Without one, it is called as its database is, and has not been arranged. */
  name?: string;
}

/** Stores the databases in Notion, with their options, their views and the people that rows can name. */
export class Databases extends Tables {
  put(database: Database): void {
    this.sql.put("databases", database.key, database);
  }

  remove(key: string): void {
    for (const table of ["databases", "options", "views"])
      this.sql.run(`DELETE FROM ${table} WHERE table_key = ?`, key);
  }

  /** Gives a database another key, which no other may have. */
  rekey(from: string, to: string): void {
    this.sql.run("UPDATE databases SET record = json_set(record, '$.key', ?) WHERE table_key = ?", to, from);
    this.sql.run("UPDATE views SET record = json_set(record, '$.table', ?) WHERE table_key = ?", to, from);
    for (const table of ["databases", "options", "views", "card_rows"])
      this.sql.run(`UPDATE OR REPLACE ${table} SET table_key = ? WHERE table_key = ?`, to, from);
  }

  get(key: string): Database | undefined {
    return this.sql.json("SELECT record FROM databases WHERE table_key = ?", key);
  }

  require(key: string): Database {
    const database = this.get(key);
    if (!database) throw new Error(`The state has no database ${key}.`);
    return database;
  }

  bySource(sourceId: string): Database | undefined {
    return this.sql.json("SELECT record FROM databases WHERE record ->> 'sourceId' = ?", sourceId);
  }

  all(): Database[] {
    return this.sql
      .column<string>("SELECT record FROM databases ORDER BY table_key")
      .map((record) => JSON.parse(record));
  }

  /** Options that differ in case only are one. The first spelling stays, unless Notion has another. */
  addOption(databaseKey: string, field: string, name: string, inNotion = false): void {
    const sql = `INSERT OR ${inNotion ? "REPLACE" : "IGNORE"} INTO options VALUES (?, ?, ?, ?)`;
    this.sql.run(sql, databaseKey, field, name.toLowerCase(), name);
  }

  option(databaseKey: string, field: string, name: string): string {
    const query = "SELECT name FROM options WHERE table_key = ? AND field = ? AND folded = ?";
    return this.sql.value(query, databaseKey, field, name.toLowerCase()) ?? name;
  }

  options(databaseKey: string, field: string): string[] {
    return this.sql.column("SELECT name FROM options WHERE table_key = ? AND field = ?", databaseKey, field);
  }

  putView(itemId: string, { databaseKey, ...view }: LinkedView): void {
    // The stored JSON is released, and calls the database's key `table`.
    this.sql.put("views", itemId, databaseKey, { table: databaseKey, ...view });
  }

  removeView(itemId: string, databaseKey: string): void {
    this.sql.run("DELETE FROM views WHERE item_id = ? AND table_key = ?", itemId, databaseKey);
  }

  viewsOf(itemId: string): LinkedView[] {
    return this.sql.column("SELECT record FROM views WHERE item_id = ?", itemId).map((record) => {
      const { table, ...view } = JSON.parse(record);
      return { databaseKey: table, ...view };
    });
  }

  /** Replaces the known people by these user ids, whose keys are an e-mail address or a name in lower case. */
  setPeople(people: ReadonlyMap<string, string>): void {
    this.sql.run("DELETE FROM people");
    for (const [name, id] of people) this.sql.run("INSERT INTO people VALUES (?, ?)", name, id);
  }

  person(name: string): string | undefined {
    return this.sql.value("SELECT user_id FROM people WHERE name = ?", name);
  }

  people(): { name: string; id: string }[] {
    return this.sql.all("SELECT name, user_id AS id FROM people");
  }
}

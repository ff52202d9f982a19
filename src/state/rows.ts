import type { Plain } from "../core/blocks/properties.ts";
import { Tables } from "./sql.ts";

/** This value was read from a card. People are still names or addresses, and relations the ids of cards. */
export type FieldValue = Plain;

export interface CardRow {
  databaseKey: string;
  /** A structured record's own values, by the key of their field. */
  fields: Record<string, FieldValue>;
}

export class Rows extends Tables {
  put(itemId: string, row: CardRow | undefined): void {
    if (row) this.sql.put("card_rows", itemId, row.databaseKey, row.fields);
    else this.sql.run("DELETE FROM card_rows WHERE item_id = ?", itemId);
  }

  get(itemId: string): CardRow | undefined {
    const row = this.sql.get<{ key: string; fields: string }>(
      "SELECT table_key AS key, fields FROM card_rows WHERE item_id = ?",
      itemId,
    );
    return row && { databaseKey: row.key, fields: JSON.parse(row.fields) };
  }

  hasRelation(itemId: string): boolean {
    return Object.values(this.get(itemId)?.fields ?? {}).some(({ type }) => type === "relation");
  }

  databaseOf(itemId: string): string | undefined {
    return this.sql.value("SELECT table_key FROM card_rows WHERE item_id = ?", itemId);
  }

  hasAny(databaseKey: string): boolean {
    return this.sql.get("SELECT 1 FROM card_rows WHERE table_key = ?", databaseKey) !== undefined;
  }

  /** Returns the cards of a database that are not left out, in every collection. */
  cardsIn(databaseKey: string): { id: string; title: string }[] {
    return this.sql.all(
      "SELECT id, title FROM card_rows JOIN items ON id = item_id WHERE table_key = ? AND reason IS NULL",
      databaseKey,
    );
  }
}

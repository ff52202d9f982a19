import type { Lapse } from "../core/model/findings.ts";
import type { Person } from "../core/model/items.ts";
import { Tables } from "./sql.ts";

/** What one row of the sheet says about a card, folder or collection. */
export interface ItemDecision {
  id: string;
  drop?: true;
  /** It is merged into this item. */
  into?: string;
  /** Its page goes under this folder or collection, and no longer where Guru has it. */
  under?: string;
  title?: string;
  owner?: Person;
  /** Others than its readers in Guru may see it. */
  publish?: true;
  /** While this is set, `into` and `under` count for nothing. */
  lapse?: Lapse;
}

type Row = { id: string; into: string | null; under: string | null; record: string };

const SELECT = 'SELECT item_id AS id, into_id AS "into", under_id AS under, record FROM decisions';

function parse({ id, into, under, record }: Row): ItemDecision {
  return { id, ...(into && { into }), ...(under && { under }), ...JSON.parse(record) };
}

export class Decisions extends Tables {
  put({ id, into, under, ...record }: ItemDecision): void {
    const query = `INSERT INTO decisions VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET
      into_id = excluded.into_id, under_id = excluded.under_id, record = excluded.record`;
    this.sql.run(query, id, into, under, record);
  }

  remove(id: string): void {
    this.sql.run("DELETE FROM decisions WHERE item_id = ?", id);
  }

  get(id: string): ItemDecision | undefined {
    const row = this.sql.get<Row>(`${SELECT} WHERE item_id = ?`, id);
    return row && parse(row);
  }

  all(): ItemDecision[] {
    return this.sql.all<Row>(`${SELECT} ORDER BY rowid`).map(parse);
  }

  hasAny(): boolean {
    return this.sql.get("SELECT 1 FROM decisions") !== undefined;
  }

  /** Returns the decisions that merge an item into this one, or put one under it. */
  naming(id: string): ItemDecision[] {
    return this.sql.all<Row>(`${SELECT} WHERE into_id = ? OR under_id = ? ORDER BY rowid`, id, id).map(parse);
  }
}

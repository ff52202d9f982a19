import {
  type Dropped,
  type Item,
  type ItemSummary,
  isDropped,
  type LeftOut,
  type Reason,
} from "../core/model/items.ts";
import { Tables } from "./sql.ts";

const SUMMARY = "id, kind, collection_id AS collectionId, title, reason AS leftOut";

export interface Tally {
  folders: number;
  cards: number;
  migrated: number;
  leftOut: Partial<Record<Reason, number>>;
}

export type UnreadCard = Pick<Item, "title" | "details">;

export interface Watermark {
  /** The newest `lastModified` in the snapshot. */
  listed: string | null;
  /** Every card modified up to this time is in Notion. */
  landed: string | null;
}

type Row = ItemSummary & { details: string };

function parse(row: Row): Item {
  return { ...row, details: JSON.parse(row.details) };
}

/** Stores the collections, folders and cards, and where each stands. */
export class Items extends Tables {
  put({ id, kind, collectionId, title, leftOut, details }: Item): void {
    const query = `INSERT INTO items (id, kind, collection_id, title, left_out, details) VALUES (?, ?, ?, ?, ?, ?)
      ON CONFLICT (id) DO UPDATE SET
      collection_id = excluded.collection_id, title = excluded.title, left_out = excluded.left_out, details = excluded.details`;
    this.sql.run(query, id, kind, collectionId, title, isDropped(leftOut) ? null : leftOut, details);
  }

  get(id: string): Item | undefined {
    const row = this.sql.get<Row>(`SELECT ${SUMMARY}, details FROM items WHERE id = ?`, id);
    return row && parse(row);
  }

  /** Returns an item whose id came from this state, and so has to exist. */
  require(id: string): Item {
    const item = this.get(id);
    if (!item) throw new Error(`The state has no item ${id}.`);
    return item;
  }

  /** Returns the collections in the order in which they were first seen. */
  collections(): ItemSummary[] {
    return this.sql.all(`SELECT ${SUMMARY} FROM items WHERE kind = 'collection' ORDER BY rowid`);
  }

  /** Returns the collections themselves, their folders and their cards, also those that are left out. */
  within(...collectionIds: readonly string[]): ItemSummary[] {
    const query = `SELECT ${SUMMARY} FROM items WHERE collection_id = ? ORDER BY rowid`;
    return collectionIds.flatMap((id) => this.sql.all<ItemSummary>(query, id));
  }

  /** Returns every item, collection by collection. */
  all(): ItemSummary[] {
    return this.within(...this.collections().map(({ id }) => id));
  }

  /** Returns what `within` does, with the details, which take more time and memory. */
  detailedWithin(...collectionIds: readonly string[]): Item[] {
    const query = `SELECT ${SUMMARY}, details FROM items WHERE collection_id = ? ORDER BY rowid`;
    return collectionIds.flatMap((id) => this.sql.all<Row>(query, id).map(parse));
  }

  tally(collectionId: string): Tally {
    const rows = this.sql.all<Pick<ItemSummary, "kind" | "leftOut"> & { count: number; written: number }>(
      `SELECT kind, coalesce(reason, iif(status = 'deleted', 'deleted-in-notion', NULL)) AS leftOut, count(*) AS count,
       total(status = 'written' AND id NOT IN (SELECT item_id FROM findings WHERE kind = 'trashed')) AS written
       FROM items LEFT JOIN pages ON item_id = id WHERE collection_id = ? GROUP BY 1, 2`,
      collectionId,
    );
    const [folders, cards] = ["folder", "card"].map((kind) => rows.find((row) => row.kind === kind && !row.leftOut));
    const leftOut = Object.fromEntries(
      rows.filter((row) => row.kind === "card" && row.leftOut).map((row) => [row.leftOut, row.count]),
    );
    return { folders: folders?.count ?? 0, cards: cards?.count ?? 0, migrated: cards?.written ?? 0, leftOut };
  }

  leaveOut(id: string, reason: LeftOut | null): void {
    this.sql.run("UPDATE items SET left_out = ? WHERE id = ?", reason, id);
  }

  /** Tells what the user's decisions make of an item, even if its source leaves it out too. */
  droppedAs(id: string): Dropped | null {
    return this.sql.value<Dropped>("SELECT dropped FROM items WHERE id = ?", id) ?? null;
  }

  setDropped(id: string, dropped: Dropped | null): void {
    this.sql.run("UPDATE items SET dropped = ? WHERE id = ? AND dropped IS NOT ?", dropped, id, dropped);
  }

  hasDropped(): boolean {
    return this.sql.get("SELECT 1 FROM items WHERE dropped IS NOT NULL") !== undefined;
  }

  /** Tells whether the user has dropped a collection, and has taken nothing out of it. */
  isDroppedWhole(collectionId: string): boolean {
    const kept = "SELECT 1 FROM items WHERE collection_id = ? AND coalesce(reason, 'filter') = 'filter'";
    return !!this.droppedAs(collectionId) && this.sql.get(kept, collectionId) === undefined;
  }

  /** Gives an item from an export the id that Guru has for it. Links and pages that name the old id still find it. */
  rekey(from: string, to: string): void {
    const { kind } = this.require(from);
    this.sql.run("UPDATE items SET id = ? WHERE id = ?", to, from);
    this.sql.run("UPDATE OR REPLACE entries SET child_id = ? WHERE child_id = ?", to, from);
    this.sql.run("UPDATE names SET item_id = ? WHERE item_id = ?", to, from);
    this.alias(`${kind}:${from}`, to);
  }

  setEntries(parentId: string, childIds: readonly string[]): void {
    this.sql.run("DELETE FROM entries WHERE parent_id = ?", parentId);
    for (const [position, childId] of childIds.entries())
      this.sql.run("INSERT OR IGNORE INTO entries VALUES (?, ?, ?)", parentId, childId, position);
  }

  addEntry(parentId: string, childId: string): void {
    const query =
      "INSERT OR IGNORE INTO entries SELECT ?, ?, coalesce(max(position), -1) + 1 FROM entries WHERE parent_id = ?";
    this.sql.run(query, parentId, childId, parentId);
  }

  removeEntry(parentId: string, childId: string): void {
    this.sql.run("DELETE FROM entries WHERE parent_id = ? AND child_id = ?", parentId, childId);
  }

  /** Returns the ids of the items in a folder or collection, in display order. */
  childrenOf(parentId: string): string[] {
    return this.sql.column("SELECT child_id FROM entries WHERE parent_id = ? ORDER BY position", parentId);
  }

  parentsOf(childId: string): string[] {
    return this.sql.column("SELECT parent_id FROM entries WHERE child_id = ? ORDER BY parent_id", childId);
  }

  alias(ref: string, itemId: string): void {
    this.sql.put("names", ref, itemId);
  }

  /** Returns the id of the item that a link names. The item itself may be in a collection that was never extracted. */
  byRef(ref: string): string | undefined {
    return this.sql.value("SELECT item_id FROM names WHERE ref = ?", ref);
  }

  /** Returns each name by which a Guru address can mean an item. */
  linkNames(): { ref: string; itemId: string }[] {
    return this.sql.all(
      "SELECT ref, item_id AS itemId FROM names WHERE ref GLOB 'card:*' OR ref GLOB 'folder:*' OR ref GLOB 'collection:*'",
    );
  }

  /** Notes where Guru has an item that was not read. `card` is for mapping.csv. */
  putUnread(id: string, collectionId: string, card?: UnreadCard): void {
    this.sql.put("unread", id, collectionId, card);
  }

  unreadHomeOf(id: string): string | undefined {
    return this.sql.value("SELECT collection_id FROM unread WHERE id = ?", id);
  }

  /** Returns the cards that Guru last listed in a collection, and that the state has no item for. */
  unreadCards(collectionId: string): (UnreadCard & { id: string })[] {
    const query = `SELECT id, card FROM unread WHERE collection_id = ? AND card IS NOT NULL
      AND NOT EXISTS (SELECT 1 FROM items WHERE items.id = unread.id) ORDER BY rowid`;
    return this.sql
      .all<{ id: string; card: string }>(query, collectionId)
      .map(({ id, card }) => ({ ...JSON.parse(card), id }));
  }

  forgetUnreadCards(collectionId: string): void {
    this.sql.run("UPDATE unread SET card = NULL WHERE collection_id = ?", collectionId);
  }

  watermark(collectionId: string): Watermark {
    const row = this.sql.get<Watermark>("SELECT listed, landed FROM watermarks WHERE collection_id = ?", collectionId);
    return row ?? { listed: null, landed: null };
  }

  setWatermark(collectionId: string, change: Partial<Watermark>): void {
    const { listed, landed } = { ...this.watermark(collectionId), ...change };
    this.sql.put("watermarks", collectionId, listed, landed);
  }
}

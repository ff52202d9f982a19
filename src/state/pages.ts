import type { Block } from "../core/blocks/model.ts";
import type { Properties } from "../core/blocks/properties.ts";
import { Tables } from "./sql.ts";

/**
 * - `creating`: the request to make the page may or may not have been saved.
 * - `adopted`: the page was found in Notion, and nothing is known about what it holds.
 * - `writing`: it holds a mix of what was there and what should be.
 * - `written`: it holds the blocks with this digest.
 * - `trashing`, `trashed`: this tool is moving, or has moved, it to the trash. A collection that was dropped or merged
 *   before it had a page has such a record too, with no id, as the sign that its cards have moved.
 * - `deleted`: people have moved it there, and the user has accepted that.
 */
export type PageStatus = "creating" | "adopted" | "writing" | "written" | "trashing" | "trashed" | "deleted";

export interface PageRecord {
  itemId: string;
  pageId: string | null;
  /** This page or data source holds it. It is null while the page is being moved, or where its place is unknown. */
  parentId: string | null;
  status: PageStatus;
  digest: string | null;
  properties: Properties;
  /** A write last had an unclear outcome at this time. It is null once that write can no longer be saved late. */
  unclearWriteAt: number | null;
  /**
   * What validation has done since the page was last written: nothing, found it in its place, or read it back. With
   * `differs`, the check that a write is owed has failed, so the next `migrate` or `sync` makes it again.
   */
  checked: "not" | "counted" | "read" | "differs";
}

/** A live page is in Notion and not in its trash. */
export type LivePage = PageRecord & { pageId: string };

/** One place on a folder's page: a child page, or a link to a card that has its page elsewhere. */
export interface Placed {
  pageId: string;
  link: boolean;
}

export interface Refusal {
  /** The digest of the refused block's signature. */
  block: string;
  /** What stands in the block's place: `plain`, `note`, `unlinked <address>`, or for a spared layout `kept`. */
  substitute: string;
  reason: string;
}

type Row = Omit<PageRecord, "properties"> & { properties: string };

// The released column `parent_id` cannot be null, and has an empty text in its place.
const SELECT =
  "SELECT item_id AS itemId, page_id AS pageId, nullif(parent_id, '') AS parentId, status, digest, properties, doubt_since AS unclearWriteAt, checked FROM pages";
const LIVE = "page_id IS NOT NULL AND status NOT IN ('trashing', 'trashed', 'deleted')";

function parse(row: Row): PageRecord {
  return { ...row, properties: JSON.parse(row.properties) };
}

/** Stores the mapping from Guru ids to Notion ids, and what was last written to each page. */
export class Pages extends Tables {
  put({ itemId, pageId, parentId, status, digest, properties, unclearWriteAt, checked }: PageRecord): void {
    const query = `INSERT INTO pages VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (item_id) DO UPDATE SET page_id = excluded.page_id,
      parent_id = excluded.parent_id, status = excluded.status, digest = excluded.digest, properties = excluded.properties,
      doubt_since = excluded.doubt_since, checked = excluded.checked`;
    this.sql.run(query, itemId, pageId, parentId ?? "", status, digest, properties, unclearWriteAt, checked);
  }

  update(itemId: string, change: Partial<PageRecord>): void {
    const page = this.get(itemId);
    if (page) this.put({ ...page, ...change });
  }

  /** Forgets that the rows of a data source were given a value for this property. */
  forgetProperty(sourceId: string, propertyId: string): void {
    this.sql.run(
      "UPDATE pages SET properties = json_remove(properties, ?) WHERE parent_id = ?",
      `$."${propertyId}"`,
      sourceId,
    );
  }

  remove(itemId: string): void {
    this.sql.run("DELETE FROM pages WHERE item_id = ?", itemId);
  }

  get(itemId: string): PageRecord | undefined {
    const row = this.sql.get<Row>(`${SELECT} WHERE item_id = ?`, itemId);
    return row && parse(row);
  }

  live(itemId: string): LivePage | undefined {
    const row = this.sql.get<Row>(`${SELECT} WHERE item_id = ? AND ${LIVE}`, itemId);
    return row?.pageId ? { ...parse(row), pageId: row.pageId } : undefined;
  }

  isDeleted(itemId: string): boolean {
    return this.sql.get("SELECT 1 FROM pages WHERE item_id = ? AND status = 'deleted'", itemId) !== undefined;
  }

  liveId(itemId: string): string | undefined {
    return this.sql.value(`SELECT page_id FROM pages WHERE item_id = ? AND ${LIVE}`, itemId);
  }

  requireLiveId(itemId: string): string {
    const pageId = this.liveId(itemId);
    if (!pageId) throw new Error(`The state has no page for the item ${itemId}.`);
    return pageId;
  }

  /** Returns the id of the item whose page holds this item's page, if one of ours does. */
  holderOf(itemId: string): string | undefined {
    return this.sql.value(
      "SELECT above.item_id FROM pages JOIN pages AS above ON above.page_id = pages.parent_id WHERE pages.item_id = ?",
      itemId,
    );
  }

  /** Returns the live pages of ours that were last known to stand in this one. */
  heldBy(pageId: string): { itemId: string; pageId: string }[] {
    return this.sql.all(
      `SELECT item_id AS itemId, page_id AS pageId FROM pages WHERE parent_id = ? AND ${LIVE}`,
      pageId,
    );
  }

  /** Returns the items whose pages stand below this item's, at any depth, each after the one that holds it. */
  below(itemId: string): string[] {
    const ids = new Set([itemId]);
    const query =
      "SELECT item_id FROM pages WHERE parent_id = (SELECT page_id FROM pages WHERE item_id = ?) AND status NOT IN ('trashing', 'trashed')";
    for (const id of ids) for (const held of this.sql.column(query, id)) ids.add(held);
    return [...ids].slice(1);
  }

  itemOf(pageId: string): string | undefined {
    return this.sql.value("SELECT item_id FROM pages WHERE page_id = ?", pageId);
  }

  hasAny(): boolean {
    return this.sql.get("SELECT 1 FROM pages") !== undefined;
  }

  itemIds(): string[] {
    return this.sql.column("SELECT item_id FROM pages ORDER BY rowid");
  }

  withStatus(status: PageStatus): PageRecord[] {
    return this.sql.all<Row>(`${SELECT} WHERE status = ?`, status).map(parse);
  }

  withUnclearWrites(): PageRecord[] {
    return this.sql.all<Row>(`${SELECT} WHERE doubt_since IS NOT NULL AND ${LIVE}`).map(parse);
  }

  /**
   * Returns the fingerprints of what this tool may have put on a page that it has not finished. All else there is a
   * person's.
   */
  sentFingerprints(itemId: string): string[] {
    return this.sql.json("SELECT ours FROM bodies WHERE item_id = ?", itemId) ?? [];
  }

  addSentFingerprints(itemId: string, fingerprints: readonly string[]): void {
    const query = "INSERT INTO bodies (item_id, ours) VALUES (?, ?) ON CONFLICT DO UPDATE SET ours = excluded.ours";
    this.sql.run(query, itemId, [...new Set([...this.sentFingerprints(itemId), ...fingerprints])]);
  }

  /** Returns the blocks as they stood when the page was last finished. */
  body(itemId: string): Block[] {
    return this.sql.json("SELECT blocks FROM bodies WHERE item_id = ?", itemId) ?? [];
  }

  putBody(itemId: string, blocks: readonly Block[]): void {
    this.sql.run("INSERT OR REPLACE INTO bodies (item_id, blocks) VALUES (?, ?)", itemId, blocks);
  }

  /** Returns the blocks as validation found them, or undefined if they did not differ. */
  observed(itemId: string): Block[] | undefined {
    return this.sql.json("SELECT observed FROM bodies WHERE item_id = ?", itemId);
  }

  putObserved(itemId: string, blocks: readonly Block[] | undefined): void {
    this.sql.run("UPDATE bodies SET observed = ? WHERE item_id = ?", blocks, itemId);
  }

  arrangement(itemId: string): Placed[] {
    return this.sql.json("SELECT entries FROM arrangements WHERE item_id = ?", itemId) ?? [];
  }

  putArrangement(itemId: string, entries: readonly Placed[]): void {
    this.sql.put("arrangements", itemId, entries);
  }

  /** `blockId` is null where the card has no such section. */
  anchor(itemId: string, anchor: string): { blockId: string | null; stale: 0 | 1 } | undefined {
    return this.sql.get(
      "SELECT block_id AS blockId, stale FROM anchors WHERE item_id = ? AND anchor = ?",
      itemId,
      anchor,
    );
  }

  putAnchor(itemId: string, anchor: string, blockId: string | null): void {
    this.sql.put("anchors", itemId, anchor, blockId, 0);
  }

  markAnchorsStale(itemId: string): void {
    this.sql.run("UPDATE anchors SET stale = 1 WHERE item_id = ?", itemId);
  }

  refusals(itemId: string): Refusal[] {
    return this.sql.all("SELECT block, form AS substitute, reason FROM substitutes WHERE item_id = ?", itemId);
  }

  putRefusal(itemId: string, { block, substitute, reason }: Refusal): void {
    this.sql.put("substitutes", itemId, block, substitute, reason);
  }

  forgetRefusals(itemId: string): void {
    this.sql.run("DELETE FROM substitutes WHERE item_id = ?", itemId);
  }
}

import type { Finding, ItemFinding } from "../core/model/findings.ts";
import type { Sql } from "./sql.ts";

/** These steps find things out about a page in Notion, so their findings end with the page. */
export const PAGE_SOURCES = [
  "people",
  "schema",
  "load",
  "edits",
  "arrange",
  "comments",
  "gone",
  "handover",
  "structure",
  "validate",
] as const;
export const ALL_SOURCES = ["extract", "transform", "fields", ...PAGE_SOURCES] as const;

/**
 * A source is the step that made a finding. Each replaces its own earlier findings about an item when it looks at the
 * item again.
 */
export type FindingSource = (typeof ALL_SOURCES)[number];

export interface StoredFinding extends Finding {
  itemId: string;
  stage: FindingSource;
}

const COLUMNS = "severity, findings.kind, message, item_id AS itemId, stage";

/** For an item that is left out, only the findings count that say that its page is still there. */
const WITHIN =
  "FROM items JOIN findings ON item_id = items.id WHERE collection_id = ? AND (left_out IS NULL OR stage = 'gone')";

export class Findings {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  replace(itemId: string, stage: FindingSource, findings: readonly Finding[]): void {
    const key = (list: readonly Finding[]): string => list.map(({ kind, message }) => kind + message).join();
    // Most calls change nothing, and are spared a commit, which waits for the disk.
    if (key(this.of(itemId).filter((finding) => finding.stage === stage)) === key(findings)) return;
    this.#sql.transaction(() => {
      this.#sql.run("DELETE FROM findings WHERE item_id = ? AND stage = ?", itemId, stage);
      for (const finding of findings) this.add(itemId, stage, finding);
    });
  }

  add(itemId: string, stage: FindingSource, { severity, kind, message }: Finding): void {
    this.#sql.run("INSERT INTO findings VALUES (?, ?, ?, ?, ?)", itemId, stage, severity, kind, message);
  }

  clear(collectionId: string, stage: FindingSource): void {
    this.#sql.run(
      "DELETE FROM findings WHERE stage = ? AND item_id IN (SELECT id FROM items WHERE collection_id = ?)",
      stage,
      collectionId,
    );
  }

  /** Makes a decision of a finding. It stays one for as long as it reads the same, and its card does not change. */
  accept({ itemId = "", kind, message }: ItemFinding): void {
    this.#sql.run("INSERT OR IGNORE INTO accepted VALUES (?, ?, ?)", itemId, kind, message);
  }

  isAccepted({ itemId = "", kind, message }: ItemFinding): boolean {
    const sql = "SELECT 1 FROM accepted WHERE item_id = ? AND kind = ? AND message = ?";
    return this.#sql.get(sql, itemId, kind, message) !== undefined;
  }

  forgetAccepted(itemId: string): void {
    this.#sql.run("DELETE FROM accepted WHERE item_id = ?", itemId);
  }

  /** Returns a problem that was accepted as a warning, and any other finding as it is. */
  weigh<T extends ItemFinding>(finding: T): T {
    return finding.severity === "problem" && this.isAccepted(finding) ? { ...finding, severity: "warning" } : finding;
  }

  #read(condition: string, id: string): StoredFinding[] {
    return this.#sql.all<StoredFinding>(`SELECT ${COLUMNS} ${condition}`, id).map((finding) => this.weigh(finding));
  }

  of(itemId: string): StoredFinding[] {
    return this.#read("FROM findings WHERE item_id = ? ORDER BY rowid", itemId);
  }

  within(collectionId: string): StoredFinding[] {
    return this.#read(`${WITHIN} ORDER BY items.rowid, findings.rowid`, collectionId);
  }

  problemsWithin(collectionId: string): StoredFinding[] {
    const stored = this.#read(`${WITHIN} AND severity = 'problem' ORDER BY items.rowid, findings.rowid`, collectionId);
    return stored.filter(({ severity }) => severity === "problem");
  }
}

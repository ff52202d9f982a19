import type { Finding } from "../core/model/findings.ts";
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

  of(itemId: string): StoredFinding[] {
    return this.#sql.all(`SELECT ${COLUMNS} FROM findings WHERE item_id = ? ORDER BY rowid`, itemId);
  }

  within(collectionId: string): StoredFinding[] {
    return this.#sql.all(`SELECT ${COLUMNS} ${WITHIN} ORDER BY items.rowid, findings.rowid`, collectionId);
  }

  problemsWithin(collectionId: string): StoredFinding[] {
    return this.#sql.all(
      `SELECT ${COLUMNS} ${WITHIN} AND severity = 'problem' ORDER BY items.rowid, findings.rowid`,
      collectionId,
    );
  }
}

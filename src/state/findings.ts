import type { Kind } from "../core/kinds.ts";
import { type Finding, findingKey, type ItemFinding } from "../core/model/findings.ts";
import { Tables } from "./sql.ts";

/** These steps find things out about a page in Notion, so their findings end with the page. */
export const PAGE_SOURCES = [
  "people",
  "schema",
  "load",
  "edits",
  "arrange",
  "comments",
  "prune",
  "handover",
  "structure",
  "values",
  "validate",
] as const;

export const ALL_SOURCES = ["extract", "transform", "fields", ...PAGE_SOURCES] as const;

/** The step that made a finding. Each replaces its own earlier findings about an item when it looks at it again. */
export type FindingSource = (typeof ALL_SOURCES)[number];

export interface StoredFinding extends Finding {
  itemId: string;
  source: FindingSource;
}

type Row = Omit<StoredFinding, "key" | "data"> & { key: string | null; data: string | null };

const COLUMNS = "severity, findings.kind, message, key, data, item_id AS itemId, stage AS source";
/** Of an item that is left out, only a failure to trash its page counts. */
const WITHIN = `FROM items JOIN findings ON item_id = items.id WHERE collection_id = ?
  AND (reason IS NULL OR stage = 'prune') AND NOT EXISTS (SELECT 1 FROM pages WHERE pages.item_id = id AND status = 'deleted')`;

export class Findings extends Tables {
  replace(itemId: string, source: FindingSource, findings: readonly Finding[]): void {
    const text = (list: readonly Finding[]): string =>
      JSON.stringify(list.map(({ kind, message, key, data }) => [kind, message, key, data]));
    // Most calls change nothing, and are spared a commit, which waits for the disk.
    if (text(this.of(itemId).filter((finding) => finding.source === source)) === text(findings)) return;
    this.sql.transaction(() => {
      this.sql.run("DELETE FROM findings WHERE item_id = ? AND stage = ?", itemId, source);
      for (const finding of findings) this.add(itemId, source, finding);
    });
  }

  add(itemId: string, source: FindingSource, { severity, kind, message, key, data }: Finding): void {
    this.sql.run(
      "INSERT INTO findings VALUES (?, ?, ?, ?, ?, ?, ?)",
      itemId,
      source,
      severity,
      kind,
      message,
      key,
      data,
    );
  }

  addOnce(itemId: string, source: FindingSource, finding: Finding): void {
    const known = this.of(itemId).map(findingKey);
    if (!known.includes(findingKey({ ...finding, itemId }))) this.add(itemId, source, finding);
  }

  remove(itemId: string, kind: Kind): void {
    this.sql.run("DELETE FROM findings WHERE item_id = ? AND kind = ?", itemId, kind);
  }

  clear(collectionIds: readonly string[], source: FindingSource): void {
    const query = "DELETE FROM findings WHERE stage = ? AND item_id IN (SELECT id FROM items WHERE collection_id = ?)";
    for (const id of collectionIds) this.sql.run(query, source, id);
  }

  /** Makes a decision of a finding. It stays one for as long as its key is the same, and its card does not change. */
  accept({ itemId = "", kind, message, key = message }: ItemFinding): void {
    this.sql.run("INSERT OR IGNORE INTO accepted VALUES (?, ?, ?)", itemId, kind, key);
  }

  /** What a released version accepted has its whole sentence for a key, and that begins with the message. */
  isAccepted({ itemId = "", kind, message, key = message }: ItemFinding): boolean {
    const keys = this.sql.column("SELECT key FROM accepted WHERE item_id = ? AND kind = ?", itemId, kind);
    return keys.some((each) => each === key || (message !== "" && each.startsWith(message)));
  }

  acceptedKinds(): string[] {
    return this.sql.column("SELECT DISTINCT kind FROM accepted");
  }

  forgetAccepted(itemId: string): void {
    this.sql.run("DELETE FROM accepted WHERE item_id = ?", itemId);
  }

  /** Returns a problem that was accepted as a warning, and any other finding as it is. */
  weigh<T extends ItemFinding>(finding: T): T {
    return finding.severity === "problem" && this.isAccepted(finding) ? { ...finding, severity: "warning" } : finding;
  }

  #read(condition: string, id: string): StoredFinding[] {
    return this.sql
      .all<Row>(`SELECT ${COLUMNS} ${condition}`, id)
      .map(({ key, data, ...row }) =>
        this.weigh({ ...row, key: key ?? undefined, data: data ? JSON.parse(data) : undefined }),
      );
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

import { ItemFailure } from "../errors.ts";
import { groupBy } from "../group.ts";
import type { Kind, ProblemKind, WarningKind } from "../kinds.ts";

/** The facts of a finding that decide how it is worded, and what clears it. */
export interface FindingData {
  cause?: Cause;
  lapse?: Lapse;
  count?: number;
  /** The cap that `count` has passed. */
  most?: number;
  /** The run that counted was limited to these. */
  collectionIds?: string[];
  /** A service's own words, or a list of places or of people's work. */
  detail?: string;
  /** The message has its own advice, as each that a released version stored has. */
  hasAdvice?: true;
}

/** Why a merge or a new place cannot be carried out. */
export type Lapse = "circle" | "gone" | "dropped" | "excluded" | "readers";

export type Cause =
  // Why a page is behind.
  | "create"
  | "move"
  | "write"
  | "order"
  // Why cards are unseen or uncounted.
  | "hidden"
  | "strays"
  | "refused"
  | "never-asked"
  | "partial-source"
  // Whose doing a difference is, if that is known.
  | "people"
  | "schema"
  | "bucket"
  // What a conflict is about, if not an edit on both sides.
  | "prune"
  | "row-values"
  | "hand-over"
  // What is in the trash, if not the page.
  | "home"
  | "database"
  | "rollback"
  | "kept"
  // Why pages are to go, if not for `--prune`.
  | "dropped";

/**
 * A problem is something that did not arrive, and makes the command exit with 1. A warning is something that Notion
 * cannot express, or that was broken in Guru already. `report/wording.ts` makes a sentence of either, with its advice.
 */
export interface Finding {
  severity: "problem" | "warning";
  kind: Kind;
  /** What only the finder can say, such as the text that differs. Empty where the kind and the data say it all. */
  message: string;
  /** Tells it from others of its kind on one item. Accepting it covers this key alone. Without one, the message is it. */
  key?: string;
  data?: FindingData;
}

/** A finding of a run may be about a card, folder or collection. */
export type ItemFinding = Finding & { itemId?: string };

type Extras = Pick<ItemFinding, "key" | "data" | "itemId">;

export function problem(kind: ProblemKind, message = "", extras?: Extras): ItemFinding {
  return { severity: "problem", kind, message, ...extras };
}

export function warning(kind: WarningKind, message = "", extras?: Extras): ItemFinding {
  return { severity: "warning", kind, message, ...extras };
}

/** Keeps one of each repeated finding, and says how often it came. */
export function condense(findings: Finding[]): Finding[] {
  return [...groupBy(findings, findingKey).values()].flatMap(([first, ...more]) =>
    first && more.length > 0 ? { ...first, message: `${first.message} (${more.length + 1} times)` } : (first ?? []),
  );
}

/** Returns a text that two findings share if they are the same one. */
export function findingKey({ itemId, kind, message, key = message }: ItemFinding): string {
  return `${itemId} ${kind} ${key}`;
}

/** Ends the work on one item with a problem that has data. */
export class FindingFailure extends ItemFailure {
  readonly finding: Finding;

  constructor(kind: ProblemKind, message = "", data?: FindingData) {
    super(kind, message || kind);
    this.finding = problem(kind, message, { key: "", data });
  }
}

export interface PlannedObstacle {
  finding: ItemFinding;
  /** The other items whose findings follow from this one, such as the cards of a trashed folder. */
  parts: string[];
  next: string[] | null;
}

/** `cause` says what is in the trash, if that is not the item's own page or one above it. */
export function trashed(cause?: "home" | "database"): FindingFailure {
  return new FindingFailure("trashed", "", cause && { cause });
}

/** Two steps may find the same, as when a write and the validation after it both meet a trashed page. */
export function distinct<T extends ItemFinding>(findings: readonly T[]): T[] {
  return [...new Map(findings.map((finding) => [`${finding.severity} ${findingKey(finding)}`, finding])).values()];
}

import type { ConflictVersions } from "../core/model/conflict.ts";
import type { Decision } from "../core/model/decision.ts";
import type { Assessment } from "../core/model/notice.ts";

/** What `report.json` holds, and `report.html` shows. */
export interface Report {
  generatedAt: string;
  version: string;
  dryRun: boolean;
  verdict: Verdict;
  assessment: Assessment;
  collections: ReportCollection[];
  /** These are left behind on purpose, and gone when Guru is. */
  decisions: Decision[];
  sharing: SharedParent[];
  /** These are about the run, a collection or a folder. Those about a card are with the card. */
  problems: ReportNotice[];
  warnings: ReportNotice[];
  cards: ReportCard[];
}

export interface Verdict {
  level: "proven" | "sampled" | "unchecked" | "incomplete" | "problems";
  headline: string;
  /** One sentence on whether it is safe to go on. */
  answer: string;
  /** What was checked, and what was only sampled. */
  checks: { done: "all" | "some" | "none"; text: string }[];
  /** No collection in Notion was last read from its source before this time. */
  guruReadAt: string | null;
}

export interface SharedGroup {
  name: string;
  /** Null where Guru does not tell. */
  members: string[] | null;
}

/** One entry of the sharing checklist: a parent page, and who could read in Guru what stands under it. */
export interface SharedParent {
  notionUrl: string | null;
  /** It is the parent of all collections that have none of their own. */
  isCommon: boolean;
  /** Its collections had different readers. */
  isMixed: boolean;
  /** The entry is no page. It gathers the restricted collections that wait for one, or are excluded. */
  withoutPages?: "held" | "excluded";
  collections: {
    id: string;
    name: string;
    restricted: boolean;
    /** It is restricted, and the user has neither named a parent for it nor published it. */
    needsParent: boolean;
    /** Its pages stand under the common parent all the same. */
    isExposed: boolean;
    groups: SharedGroup[] | null;
    /** These folders were open to further groups. */
    folders: { id: string; path: string; notionUrl: string | null; groups: SharedGroup[] }[];
    hasUnreadGrants: boolean;
    /** This many of its pages are of cards that are private in Guru. */
    privateCards: number;
    /** These have come into it from collections with other readers. */
    guests: { id: string; name: string; cards: number; groups: SharedGroup[] | null }[];
  }[];
}

/**
 * - `verified`: its page was read back and equals the card.
 * - `migrated`: its page was written, and not read back.
 * - `pending`: its page is missing, unfinished or behind, or lacks comments.
 * - `problem`: something of it did not arrive, or differs.
 * - `left out`: by a decision, which `leftOut` names.
 */
export type CardStatus = "verified" | "migrated" | "pending" | "problem" | "left out";

export interface ReportCollection {
  id: string;
  name: string;
  standing: "migrated" | "handed-over" | "excluded" | "held" | "not-migrated";
  notionUrl: string | null;
  counts: Record<CardStatus, number>;
  withWarnings: number;
}

export interface ReportNotice {
  kind: string;
  message: string;
}

export interface ReportCard {
  id: string;
  /** The title, the folders and the owner are those that the user has decided on. */
  title: string;
  /** Its title in Guru, if that is another. */
  guruTitle?: string;
  /** Its collection in Guru. */
  collectionId: string;
  /** The collection that its page is in, if that is another. */
  movedTo?: string;
  /** The card that stays in its place. `notionUrl` then leads to that one's page. */
  mergedInto?: string;
  folders: string[];
  owner?: string;
  /** Anybody who has its Guru address may read it. */
  public?: boolean;
  status: CardStatus;
  leftOut?: string;
  guruUrl: string;
  notionUrl: string | null;
  problems: ReportNotice[];
  warnings: ReportNotice[];
  conflicts?: ConflictVersions[];
  /** The path of its side-by-side preview, from the report's folder. */
  preview?: string;
}

/** What the script of `report.html` is handed. */
export interface ListData extends Pick<Report, "cards" | "collections"> {
  labels: Record<string, string>;
  decisionColumns: string[];
  /** The cells under those columns, for each card that has a decision. */
  decisions: Record<string, string[]>;
}

/** What `finder.html` knows of a card, folder or collection. */
export interface Whereabouts {
  title: string;
  guruTitle?: string;
  place: string;
  /** What became of it, if it has no page of its own. */
  note?: string;
  notionUrl?: string;
  /** The names that its addresses in Guru had for it. */
  refs: string[];
}

import type { ConflictVersions } from "../core/model/conflict.ts";

/** This is what `report.json` holds, and `report.html` shows. */
export interface Report {
  generatedAt: string;
  version: string;
  dryRun: boolean;
  verdict: Verdict;
  collections: ReportCollection[];
  /** These are about the run, a collection or a folder. Those about a card are with the card. */
  problems: ReportNotice[];
  warnings: ReportNotice[];
  cards: ReportCard[];
}

export interface Verdict {
  level: "proven" | "sampled" | "unchecked" | "incomplete" | "problems";
  headline: string;
  /** This says what was checked, and what was only sampled. */
  checks: { done: "all" | "some" | "none"; text: string }[];
}

/**
 * - `verified`: its page was read back and equals the card.
 * - `migrated`: its page was written, and not read back.
 * - `pending`: its page is missing, unfinished or behind.
 * - `problem`: something of it did not arrive, or differs.
 * - `left out`: by a decision, which `leftOut` names.
 */
export type CardStatus = "verified" | "migrated" | "pending" | "problem" | "left out";

export interface ReportCollection {
  id: string;
  name: string;
  notionUrl: string | null;
  counts: Record<CardStatus, number>;
  /** This many cards have a warning. */
  withWarnings: number;
}

export interface ReportNotice {
  kind: string;
  message: string;
}

export interface ReportCard {
  id: string;
  title: string;
  collectionId: string;
  folders: string[];
  status: CardStatus;
  leftOut?: string;
  guruUrl: string;
  notionUrl: string | null;
  problems: ReportNotice[];
  warnings: ReportNotice[];
  /** These are the three versions of each block or value that is in conflict. */
  conflicts?: ConflictVersions[];
  /** This is the path of its side-by-side preview, from the report's folder. */
  preview?: string;
}

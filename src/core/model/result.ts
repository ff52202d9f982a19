import type { CleanupRule } from "../blocks/cleanup.ts";
import type { Decision, Unarchived } from "./decision.ts";
import type { ItemKind } from "./guru-urls.ts";
import type { Reason } from "./items.ts";
import type { Assessment, Notice } from "./notice.ts";

export type Action =
  "create" | "update" | "restyle" | "rename" | "move" | "restore" | "adopt" | "relink" | "comment" | "trash";

/** A count is of the cards directly in one folder or collection. */
export interface Count {
  id: string;
  path: string[];
  guru: number;
  notion: number;
}

export interface Validation {
  cards: number;
  present: number;
  /** The cards whose page was read back, with its files. */
  read: string[];
  /** This many of those pages were confirmed by their Markdown. The others were read block by block. */
  readAsMarkdown: number;
  counts: Count[];
}

export interface ReportFiles {
  html: string;
  json: string;
  csv: string;
  /** This maps folders and collections, as `csv` does cards. */
  foldersCsv: string;
  /** This page tells colleagues where a card went. */
  finder: string;
}

export interface CollectionStatus {
  id: string;
  name: string;
  notionUrl: string | null;
  folders: number;
  /** This many cards are to be in Notion. */
  cards: number;
  /** This many of them have a finished page. */
  migrated: number;
  leftOut: Partial<Record<Reason, number>>;
  problems: number;
  /** The newest `lastModified` that was read from Guru. */
  watermark: string | null;
  /** Every card that was modified up to this time is in Notion. */
  landedUpTo: string | null;
  /** The collection was last read from Guru, or from an export, at this time. */
  guruReadAt: string | null;
  /** Notion has all that the collection held at this time. It is behind if that is earlier than `guruReadAt`. */
  inStepAt: string | null;
  /** Notion has been the collection's source since this time. */
  handedOverAt: string | null;
}

export interface Change {
  id: string;
  kind: ItemKind;
  title: string;
  actions: Action[];
}

export interface WrittenSheet {
  path: string;
  rows: number;
  suggestions: number;
  /** The file that stood at the path had decisions in it, and is now here. */
  backup?: string;
}

export interface Imported {
  /** This many rows held a decision. */
  rows: number;
  /** Of those, this many differ from what was stored, and this many more take a decision back. */
  changed: number;
  takenBack: number;
  /** The paths of the folders that Guru lacks, and that this import is the first to name. */
  newFolders: string[];
}

/** Every command answers with this much, also when it fails. */
export interface Outcome {
  problems: Notice[];
  warnings: Notice[];
  /** This many requests were made, or in a dry run are expected. */
  notionRequests: number;
}

export interface Result extends Outcome {
  dryRun: boolean;
  /** Those requests take this long at the configured rate. */
  estimatedSeconds: number;
  collections: CollectionStatus[];
  changes: Change[];
  /** Missing only where the command could not come to its end. */
  assessment?: Assessment;
  validation?: Validation;
  /** The clean-up rules in their order, each with the number of places that it changes in the run's collections. */
  cleanup?: (CleanupRule & { hits: number })[];
  /** What `plan --out` has written, and what `plan --import` has stored. */
  sheets?: WrittenSheet[];
  imported?: Imported;
  report?: ReportFiles;
  /** Why the migration does not cover all of Guru, as in a pilot. It is missing if nothing speaks against it. */
  incomplete?: string;
  /** These are those of the `warnings` of a sync that no earlier run has given. */
  newWarnings?: Notice[];
  /** `cutover` lists what will be gone with Guru, and says whether it has cut the ties. */
  decisions?: Decision[];
  finished?: boolean;
  /**
   * It also names the archives that it has checked, and what is in neither them nor Notion. Only Guru's API tells that.
   */
  archives?: string[];
  unarchived?: Unarchived[];
}

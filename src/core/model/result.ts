import type { ItemKind } from "./guru-urls.ts";
import type { LeftOut } from "./items.ts";

export type Action = "create" | "update" | "rename" | "move" | "restore" | "adopt" | "relink" | "comment" | "trash";

/** The cards directly in one folder or collection. */
export interface Count {
  id: string;
  path: string[];
  guru: number;
  notion: number;
}

export interface Validation {
  cards: number;
  /** The cards whose page is in Notion. */
  present: number;
  /** The cards whose page was read back, block by block and file by file. */
  read: string[];
  counts: Count[];
}

export interface ReportFiles {
  html: string;
  json: string;
  csv: string;
}

/** A problem or a warning. Its message names the card. */
export interface Notice {
  cardId?: string;
  folderId?: string;
  collectionId?: string;
  kind: string;
  message: string;
}

export interface CollectionStatus {
  id: string;
  name: string;
  notionUrl: string | null;
  folders: number;
  /** The cards that are to be in Notion. */
  cards: number;
  /** Those whose page is finished. */
  migrated: number;
  leftOut: Partial<Record<LeftOut, number>>;
  problems: number;
  /** The newest `lastModified` that was read from Guru. */
  watermark: string | null;
  /** Every card that was modified up to this time is in Notion. */
  landedUpTo: string | null;
}

export interface Change {
  id: string;
  kind: ItemKind;
  title: string;
  actions: Action[];
}

/** What every command answers with, also when it fails. */
export interface Outcome {
  problems: Notice[];
  warnings: Notice[];
  /** Those made, or in a dry run those expected. */
  notionRequests: number;
}

export interface Result extends Outcome {
  dryRun: boolean;
  /** What those requests take at the configured rate. */
  estimatedSeconds: number;
  collections: CollectionStatus[];
  changes: Change[];
  validation?: Validation;
  report?: ReportFiles;
}

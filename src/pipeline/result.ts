import { notionUrl } from "../blocks/links.ts";
import type { Finding } from "../findings.ts";
import type { ItemKind } from "../guru-urls.ts";
import type { LeftOut } from "../items.ts";
import type { Action } from "../run.ts";
import type { State } from "../state/index.ts";
import { quote } from "../text.ts";
import type { Validation } from "../validate/index.ts";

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
}

const NOUNS: Record<ItemKind, string> = { card: "Card", folder: "Folder", collection: "Collection" };

export function toNotice(state: State, { itemId, kind, message }: Finding & { itemId?: string }): Notice {
  const item = itemId === undefined ? undefined : state.items.get(itemId);
  if (!item) return { kind, message };
  return {
    [`${item.kind}Id`]: item.id,
    kind,
    message: `${NOUNS[item.kind]} ${item.title ? quote(item.title, 80) : item.id}: ${message}`,
  };
}

export function toNotices(
  state: State,
  findings: readonly (Finding & { itemId?: string })[],
): Pick<Outcome, "problems" | "warnings"> {
  const of = (severity: Finding["severity"]): Notice[] =>
    findings.filter((each) => each.severity === severity).map((each) => toNotice(state, each));
  return { problems: of("problem"), warnings: of("warning") };
}

/** `inNotion` is false for a dry run, whose page ids lead nowhere. */
export function collectionStatus(state: State, id: string, inNotion = true): CollectionStatus {
  const { folders, cards, migrated, leftOut } = state.items.tally(id);
  const pageId = inNotion ? state.pages.liveId(id) : undefined;
  const { listed, landed } = state.items.watermark(id);
  return {
    id,
    name: state.items.require(id).title,
    notionUrl: pageId ? notionUrl(pageId) : null,
    folders,
    cards,
    migrated,
    leftOut,
    problems: state.findings.problemsWithin(id).length,
    watermark: listed,
    landedUpTo: landed,
  };
}

import { notionUrl } from "../core/blocks/links.ts";
import type { Finding } from "../core/model/findings.ts";
import type { ItemKind } from "../core/model/guru-urls.ts";
import type { CollectionStatus, Notice, Outcome } from "../core/model/result.ts";
import { quote } from "../core/text/text.ts";
import type { State } from "../state/index.ts";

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

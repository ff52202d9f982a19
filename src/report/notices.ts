import { notionUrl } from "../core/blocks/links.ts";
import type { Kind } from "../core/kinds.ts";
import { hasTrait } from "../core/kinds.ts";
import type { Finding, ItemFinding } from "../core/model/findings.ts";
import type { ItemKind } from "../core/model/guru-urls.ts";
import type { ItemSummary } from "../core/model/items.ts";
import type { CollectionStatus, Notice, Outcome } from "../core/model/result.ts";
import { plural, quote } from "../core/text/text.ts";
import { isHeldAfterMoving, ledgerOf, unseenCards } from "../plan/ledger.ts";
import type { State } from "../state/index.ts";

const NOUNS: Record<ItemKind, string> = { card: "Card", folder: "Folder", collection: "Collection" };

/** A collection that was never extracted is known to the ledger alone. */
function subjectOf(state: State, id: string): Pick<ItemSummary, "id" | "kind" | "title"> | undefined {
  const item = state.items.get(id);
  if (item) return item;
  const listed = state.ledger.get(id);
  return listed && { id: listed.id, kind: "collection", title: listed.title };
}

/** No sync reaches a collection that is held back, so the advice of its problems works only once it is released. */
function waitsForRelease(state: State, { itemId = "", kind, severity }: ItemFinding): boolean {
  if (severity !== "problem" || kind === "newly-restricted") return false;
  return isHeldAfterMoving(state, state.items.get(itemId)?.collectionId ?? "");
}

export function toNotice(state: State, finding: ItemFinding): Notice {
  const { itemId, kind, message } = finding;
  const item = itemId === undefined ? undefined : subjectOf(state, itemId);
  if (!item) return { kind, message };
  const hold = waitsForRelease(state, finding)
    ? ' The collection is held back, so clear "newly-restricted" first.'
    : "";
  return {
    [`${item.kind}Id`]: item.id,
    kind,
    message: `${NOUNS[item.kind]} ${item.title ? quote(item.title, 80) : item.id}: ${message}${hold}`,
  };
}

export function toNotices(state: State, findings: readonly ItemFinding[]): Pick<Outcome, "problems" | "warnings"> {
  const of = (severity: Finding["severity"]): Notice[] =>
    findings.filter((each) => each.severity === severity).map((each) => toNotice(state, each));
  return { problems: of("problem"), warnings: of("warning") };
}

/** `inNotion` is false for a dry run, whose page ids lead nowhere. */
export function collectionStatus(state: State, id: string, inNotion = true): CollectionStatus {
  const { folders, cards, migrated, leftOut } = state.items.tally(id);
  const pageId = inNotion ? state.pages.liveId(id) : undefined;
  const { listed, landed } = state.items.watermark(id);
  const { readAt = null, inStepAt = null } = state.ledger.get(id) ?? {};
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
    guruReadAt: readAt,
    inStepAt,
    handedOverAt: state.merges.get(id, "handover")?.at ?? null,
  };
}

/** Tells whether a finding is about something of Guru that may not be in Notion, and that no decision covers. */
export function isOpenGap(state: State, finding: ItemFinding): boolean {
  return hasTrait(finding.kind, "leavesGap") && !state.findings.isAccepted(finding);
}

/** Returns a few words on why a migration with these gaps does not cover Guru, or undefined if there are none. */
export function describeGaps(state: State, gaps: readonly ItemFinding[]): string | undefined {
  const open = gaps.filter((gap) => isOpenGap(state, gap));
  const count = (kind: Kind): number => open.filter((gap) => gap.kind === kind).length;
  const [lines, census] = [ledgerOf(state), state.settings.get("census")];
  const waiting = count("not-migrated");
  if (count("run-unfinished") > 0) return "The last run did not finish, so Notion may be behind Guru";
  if (waiting > 0) {
    const share = `${waiting} of ${plural(lines.length, "collection")} ${waiting === 1 ? "is" : "are"} not in Notion`;
    return lines.some(({ id }) => state.pages.get(id)) ? `This is a pilot: ${share}` : share;
  }
  if (count("cards-unseen") > 0 && census)
    return `Guru holds ${plural(unseenCards(census, lines) + census.strays, "card")} that this migration cannot reach`;
  if (count("cards-uncounted") > 0) return "Nobody knows whether the token sees all of Guru";
  const kinds = [...new Set(open.map(({ kind }) => kind))];
  return kinds.length > 0 ? `Not all of Guru is known to be in Notion (${kinds.join(", ")})` : undefined;
}

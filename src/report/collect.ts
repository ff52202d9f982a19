import { notionUrl } from "../core/blocks/links.ts";
import { changedProperties } from "../core/blocks/properties.ts";
import { treeDigest } from "../core/blocks/signature.ts";
import { hasTrait } from "../core/kinds.ts";
import type { Finding } from "../core/model/findings.ts";
import type { Item } from "../core/model/items.ts";
import { VERSION } from "../core/version.ts";
import { type ExpectedPage, expectedPage } from "../pages/plan/expected-page.ts";
import { usualUrl } from "../pages/plan/header.ts";
import { folderChainsOf } from "../pages/plan/outline.ts";
import type { State } from "../state/index.ts";
import type { CardStatus, Report, ReportCard, ReportCollection, ReportNotice } from "./model.ts";
import { toNotices } from "./notices.ts";
import type { Previews } from "./previews.ts";
import { verdictOf } from "./verdict.ts";

function statusOf(state: State, expected: ExpectedPage): CardStatus {
  const { id } = expected.item;
  const record = state.pages.live(id);
  const isCurrent =
    record?.status === "written" &&
    state.contents.isConverted(id) &&
    record.digest === treeDigest(expected.body) &&
    Object.keys(changedProperties(record.properties, expected.properties)).length === 0;
  return !isCurrent ? "pending" : record.checked === "read" ? "verified" : "migrated";
}

export function reportCard(state: State, item: Item, previews: Previews, dryRun: boolean): ReportCard {
  const { id, title, collectionId, leftOut } = item;
  const findings = state.findings.of(id).filter(({ stage }) => !leftOut || stage === "gone");
  const of = (severity: Finding["severity"]): ReportNotice[] =>
    findings.filter((each) => each.severity === severity).map(({ kind, message }) => ({ kind, message }));
  const expected = leftOut ? undefined : expectedPage(state, id);
  const pageId = dryRun ? undefined : state.pages.liveId(id);
  const conflicts =
    findings.some(({ kind }) => kind === "conflict") && !leftOut ? state.merges.get(id, "conflicts") : undefined;
  return {
    id,
    title,
    collectionId,
    folders:
      leftOut === "private"
        ? []
        : folderChainsOf(state, item).map((chain) => chain.map((folder) => folder.title).join(" / ")),
    status: of("problem").length > 0 ? "problem" : expected ? statusOf(state, expected) : "left out",
    leftOut: leftOut ?? undefined,
    guruUrl: usualUrl(item),
    notionUrl: pageId ? notionUrl(pageId) : null,
    problems: of("problem"),
    warnings: of("warning"),
    conflicts,
    preview: expected && state.contents.isConverted(id) ? previews.write(expected, conflicts) : undefined,
  };
}

function reportCollection(state: State, id: string, cards: readonly ReportCard[], dryRun: boolean): ReportCollection {
  const own = cards.filter(({ collectionId }) => collectionId === id);
  const counts = { verified: 0, migrated: 0, pending: 0, problem: 0, "left out": 0 };
  for (const { status } of own) counts[status]++;
  const pageId = dryRun ? undefined : state.pages.liveId(id);
  const withWarnings = own.filter(({ warnings }) => warnings.length > 0).length;
  return {
    id,
    name: state.items.require(id).title,
    notionUrl: pageId ? notionUrl(pageId) : null,
    counts,
    withWarnings,
  };
}

export function assemble(state: State, cards: ReportCard[], dryRun: boolean): Report {
  const collectionIds = state.items.collections().map(({ id }) => id);
  const cardIds = new Set(cards.map(({ id }) => id));
  const others = collectionIds.flatMap((id) => state.findings.within(id).filter(({ itemId }) => !cardIds.has(itemId)));
  const notices = toNotices(state, [...(state.settings.get("notices") ?? []), ...others]);
  const absent = (card: ReportCard): boolean => card.problems.some(({ kind }) => hasTrait(kind, "pageAbsent"));
  const checked = cards
    .filter((card) => !card.leftOut && card.status !== "pending" && !absent(card))
    .map(({ id }) => state.pages.live(id)?.checked ?? "not");
  const [counted, read] = [
    checked.filter((each) => each !== "not").length,
    checked.filter((each) => each === "read").length,
  ];
  return {
    generatedAt: new Date().toISOString(),
    version: VERSION,
    dryRun,
    verdict: verdictOf({ dryRun, cards, otherProblems: notices.problems.length, counted, read }),
    collections: collectionIds.map((id) => reportCollection(state, id, cards, dryRun)),
    ...notices,
    cards,
  };
}

import { notionUrl } from "../core/blocks/links.ts";
import { hasTrait } from "../core/kinds.ts";
import type { Finding, ItemFinding } from "../core/model/findings.ts";
import type { Item } from "../core/model/items.ts";
import { describePerson } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import { VERSION } from "../core/version.ts";
import { type ExpectedPage, expectedPage } from "../plan/expected-page.ts";
import { isHandedOver } from "../plan/handover.ts";
import { usualUrl } from "../plan/header.ts";
import type { LedgerLine } from "../plan/ledger.ts";
import { gapsOf } from "../plan/ledger.ts";
import type { Outline } from "../plan/outline.ts";
import { folderChainsOf } from "../plan/outline.ts";
import type { State } from "../state/index.ts";
import { behindProblem, commentWarnings, isMisplaced, isWrittenAs, pagesBehind } from "../validate/index.ts";
import { decisionsOf } from "./decisions.ts";
import type { CardStatus, Report, ReportCard, ReportCollection, ReportNotice } from "./model.ts";
import { describeGaps, isOpenGap, toNotices } from "./notices.ts";
import type { Previews } from "./previews.ts";
import { sharingChecklist } from "./sharing.ts";
import { verdictOf } from "./verdict.ts";

/** This is what the report needs to know of all cards, and works out once. */
export interface Collecting {
  state: State;
  previews: Previews;
  dryRun: boolean;
  outline: Outline;
  /** These are the collections that the report is about. */
  lines: readonly LedgerLine[];
}

function statusOf(
  { state, outline }: Collecting,
  expected: ExpectedPage,
  warnings: readonly ItemFinding[],
): CardStatus {
  const { id } = expected.item;
  const isInPlace = isHandedOver(state, id) || !isMisplaced(state, outline, id);
  const lacksComments = warnings.some((finding) => finding.kind === "comments-missing" && isOpenGap(state, finding));
  if (!isWrittenAs(state, expected) || !isInPlace || lacksComments) return "pending";
  return state.pages.live(id)?.checked === "read" ? "verified" : "migrated";
}

export function reportCard(collecting: Collecting, item: Item): ReportCard {
  const { state, previews, dryRun, lines } = collecting;
  const { id, title, collectionId, details } = item;
  const { standing, newlyRestricted } = lines.find((line) => line.id === collectionId) ?? {};
  const leftOut = item.leftOut ?? (standing === "excluded" ? standing : undefined);
  const findings = leftOut
    ? state.findings.of(id).filter(({ stage }) => stage === "gone")
    : [...state.findings.of(id), ...commentWarnings(state, [item])];
  const of = (severity: Finding["severity"]): ReportNotice[] =>
    findings.filter((each) => each.severity === severity).map(({ kind, message }) => ({ kind, message }));
  const expected = leftOut ? undefined : expectedPage(state, id);
  const pageId = dryRun ? undefined : state.pages.liveId(id);
  const conflicts =
    findings.some(({ kind }) => kind === "conflict") && !leftOut ? state.merges.get(id, "conflicts") : undefined;
  // The report is handed around, so it shows no text of a collection that is held back.
  const isShown = expected && standing !== "held" && !newlyRestricted && state.contents.isConverted(id);
  return {
    id,
    title,
    collectionId,
    folders:
      leftOut === "private"
        ? []
        : folderChainsOf(state, item).map((chain) => chain.map((folder) => folder.title).join(" / ")),
    owner: details.owner && describePerson(details.owner),
    public: details.public || undefined,
    status: of("problem").length > 0 ? "problem" : expected ? statusOf(collecting, expected, findings) : "left out",
    leftOut,
    guruUrl: usualUrl(item),
    notionUrl: pageId ? notionUrl(pageId) : null,
    problems: of("problem"),
    warnings: of("warning"),
    conflicts,
    preview: isShown ? previews.write(expected, conflicts) : undefined,
  };
}

function reportCollection(
  { state, dryRun }: Collecting,
  line: LedgerLine,
  cards: readonly ReportCard[],
): ReportCollection {
  const { id, title, standing, cardCount = 0 } = line;
  const own = cards.filter(({ collectionId }) => collectionId === id);
  const counts = { verified: 0, migrated: 0, pending: 0, problem: 0, "left out": 0 };
  for (const { status } of own) counts[status]++;
  // Of a collection that was never read, Guru's count is all that is known.
  if (!state.items.get(id)) counts[standing === "excluded" ? "left out" : "pending"] = cardCount;
  const pageId = dryRun ? undefined : state.pages.liveId(id);
  const withWarnings = own.filter(({ warnings }) => warnings.length > 0).length;
  return { id, name: title, standing, notionUrl: pageId ? notionUrl(pageId) : null, counts, withWarnings };
}

function describeFoldersBehind({ state, outline }: Collecting): string | undefined {
  const behind = [...pagesBehind(state, { ...outline, items: outline.items.filter(({ kind }) => kind !== "card") })];
  const count = behind.filter(([id, reason]) => !state.findings.isAccepted(behindProblem(id, reason))).length;
  return count > 0
    ? `${plural(count, "folder or collection", "folders or collections")} still to be brought up to date`
    : undefined;
}

export function assemble(collecting: Collecting, cards: ReportCard[]): Report {
  const { state, dryRun, lines } = collecting;
  const cardIds = new Set(cards.map(({ id }) => id));
  const stored = lines.filter(({ standing }) => standing !== "excluded").flatMap(({ id }) => state.findings.within(id));
  const ofRun = [...gapsOf(state), ...(state.settings.get("notices") ?? [])];
  const isAboutOthers = ({ itemId = "" }: ItemFinding): boolean => {
    const collectionId = state.items.get(itemId)?.collectionId ?? state.ledger.get(itemId)?.id;
    return collectionId !== undefined && !lines.some(({ id }) => id === collectionId);
  };
  const ofLines = ofRun.filter((finding) => !isAboutOthers(finding));
  const notices = toNotices(state, [...ofLines, ...stored.filter(({ itemId }) => !cardIds.has(itemId))]);
  const absent = (card: ReportCard): boolean =>
    [...card.problems, ...card.warnings].some(({ kind }) => hasTrait(kind, "pageAbsent"));
  const written = cards.filter((card) => !card.leftOut && card.status !== "pending" && !absent(card));
  const counted = written.filter(({ id }) => (state.pages.live(id)?.checked ?? "not") !== "not");
  const read = counted.filter(({ id }) => state.pages.live(id)?.checked === "read");
  const all = [...ofRun, ...stored];
  const decisions = decisionsOf(state, lines, [
    ...ofLines,
    ...stored,
    ...commentWarnings(state, collecting.outline.items),
  ]);
  const verdict = verdictOf({
    dryRun,
    cards,
    otherProblems: notices.problems.length,
    counted: counted.length,
    read: read.length,
    readAsMarkdown: read.filter(({ id }) => state.merges.get(id, "readAsMarkdown")).length,
    lines,
    gap: describeGaps(state, all) ?? describeFoldersBehind(collecting),
    unseen: all.filter((gap) => gap.kind.startsWith("cards-") && isOpenGap(state, gap)).map(({ message }) => message),
    decisions,
  });
  return {
    generatedAt: new Date().toISOString(),
    version: VERSION,
    dryRun,
    verdict,
    collections: lines.map((line) => reportCollection(collecting, line, cards)),
    decisions,
    sharing: sharingChecklist(state, lines, dryRun),
    ...notices,
    cards,
  };
}

import { notionUrl } from "../core/blocks/links.ts";
import { hasTrait } from "../core/kinds.ts";
import type { Finding, ItemFinding, PlannedObstacle } from "../core/model/findings.ts";
import { describePerson, type Item } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import { VERSION } from "../core/version.ts";
import type { Review } from "../plan/assess.ts";
import { reachablePage } from "../plan/condition.ts";
import { asDecided, folderPathsOf, rootOf, survivorOf, titleOf } from "../plan/decided.ts";
import { includes } from "../plan/due.ts";
import { expectedPage } from "../plan/expected-page.ts";
import type { Known } from "../plan/findings.ts";
import { usualUrl } from "../plan/header.ts";
import { type LedgerLine, unitOf } from "../plan/ledger.ts";
import type { State } from "../state/index.ts";
import { describeGaps, isOpenGap } from "./coverage.ts";
import { decisionsOf } from "./decisions.ts";
import type { CardStatus, Report, ReportCard, ReportCollection, ReportNotice } from "./model.ts";
import type { Notices } from "./notices.ts";
import type { Previews } from "./previews.ts";
import { exposedIn, sharingChecklist } from "./sharing.ts";
import { verdictOf } from "./verdict.ts";
import { counted } from "./wording.ts";

/** What the report needs to know of all cards, and works out once. */
export interface Collecting {
  state: State;
  previews: Previews;
  dryRun: boolean;
  notices: Notices;
  review: Review;
  byItem: ReadonlyMap<string | undefined, Known[]>;
  lines: readonly LedgerLine[];
}

function statusOf({ state, review, byItem }: Collecting, id: string): CardStatus {
  const lacksComments = byItem
    .get(id)
    ?.some((finding) => finding.kind === "comments-missing" && isOpenGap(state, finding));
  if (lacksComments || includes(review.plan.due.get(id), "create", "move", "write", "links")) return "pending";
  return state.pages.live(id)?.checked === "read" ? "verified" : "migrated";
}

/** Returns the cards of an excluded collection that were never read, and of which Guru has told little but the id. */
export function unreadCards({ items }: State, { id: collectionId, standing }: LedgerLine): ReportCard[] {
  return (standing === "excluded" ? items.unreadCards(collectionId) : []).map(({ id, title, details }) => ({
    id,
    title,
    collectionId,
    folders: [],
    public: details.public || undefined,
    status: "left out",
    leftOut: standing,
    guruUrl: usualUrl({ kind: "card", id, details }),
    notionUrl: null,
    problems: [],
    warnings: [],
  }));
}

export function reportCard(collecting: Collecting, item: Item): ReportCard {
  const { state, previews, dryRun, lines, notices, review, byItem } = collecting;
  const { id, title, collectionId, details } = asDecided(state, item);
  const { standing, newlyRestricted } = lines.find((line) => line.id === collectionId) ?? {};
  const target = review.plan.targets.get(id);
  const leftOut =
    item.leftOut ?? (target?.fate === "leave" ? target.why : standing === "excluded" ? standing : undefined);
  // That its page is behind shows in its status.
  const findings = (byItem.get(id) ?? []).filter(({ kind, source }) => kind !== "behind" && source !== "run");
  const of = (severity: Finding["severity"]): ReportNotice[] =>
    findings
      .filter((each) => each.severity === severity)
      .map((each) => ({ kind: each.kind, message: notices.sentence(each) }));
  const expected = leftOut ? undefined : expectedPage(state, id);
  const [survivor, root] = [survivorOf(state, id), rootOf(state, item)];
  const pageId = dryRun ? undefined : reachablePage(state, survivor);
  const conflicts =
    findings.some(({ kind }) => kind === "conflict") && !leftOut ? state.facts.get(id, "conflicts") : undefined;
  // The report is handed around, so it shows no text of a collection that is held back.
  const isShown = expected && standing !== "held" && !newlyRestricted && state.contents.isConverted(id);
  return {
    id,
    title,
    guruTitle: title === item.title ? undefined : item.title,
    collectionId,
    movedTo: root === collectionId || leftOut ? undefined : root,
    mergedInto: survivor === id ? undefined : survivor,
    folders: leftOut === "private" ? [] : folderPathsOf(state, item),
    owner: details.owner && describePerson(details.owner),
    public: details.public || undefined,
    status: of("problem").length > 0 ? "problem" : expected ? statusOf(collecting, id) : "left out",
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
  const item = state.items.get(id);
  if ((!item || line.isOnlyPlanned) && own.length === 0)
    counts[standing === "excluded" ? "left out" : "pending"] = cardCount;
  const pageId = dryRun ? undefined : reachablePage(state, survivorOf(state, id));
  const withWarnings = own.filter(({ warnings }) => warnings.length > 0).length;
  return {
    id,
    name: item ? titleOf(state, item) : title,
    standing,
    notionUrl: pageId ? notionUrl(pageId) : null,
    counts,
    withWarnings,
  };
}

function summaryOf(obstacles: readonly PlannedObstacle[]): string {
  const [kind, ...otherKinds] = new Set(obstacles.map(({ finding }) => finding.kind));
  return (
    (kind && otherKinds.length === 0 && counted(kind, obstacles.length)) ||
    `${plural(obstacles.length, "obstacle")} to clear before Guru can be cancelled`
  );
}

/** Returns the findings and the obstacles that are about the report's collections, or about none. */
export function reported({ state, lines, review }: Collecting): Pick<Review, "findings" | "obstacles"> {
  const units = new Set<string | undefined>([undefined, ...lines.map(({ id }) => id)]);
  const isReported = (finding: ItemFinding): boolean => units.has(unitOf(state, finding));
  return {
    findings: review.findings.filter(isReported),
    obstacles: review.obstacles.filter(({ finding }) => isReported(finding)),
  };
}

export function assemble(collecting: Collecting, cards: ReportCard[]): Report {
  const { state, dryRun, lines, review, notices } = collecting;
  const cardIds = new Set(cards.map(({ id }) => id));
  const { findings, obstacles } = reported(collecting);
  const ofOthers = findings.filter(
    ({ itemId = "", source }) => source === "run" || (!cardIds.has(itemId) && source !== "due" && source !== "cutover"),
  );
  const others = notices.list(ofOthers);
  // Until `cutover` is asked, the verdict on an export is about that export, and says so.
  const isAboutSource = state.settings.get("partialReading") !== "cutover";
  const open = obstacles.filter(({ finding }) => !(isAboutSource && finding.data?.cause === "partial-source"));
  const absent = (card: ReportCard): boolean =>
    [...card.problems, ...card.warnings].some(({ kind }) => hasTrait(kind, "pageAbsent"));
  const written = cards.filter((card) => !card.leftOut && card.status !== "pending" && !absent(card));
  const found = written.filter(({ id }) => (state.pages.live(id)?.checked ?? "not") !== "not");
  const read = found.filter(({ id }) => state.pages.live(id)?.checked === "read");
  const all = review.findings.filter(({ source }) => source !== "cutover");
  const decisions = decisionsOf(state, lines, findings);
  const sharing = sharingChecklist(state, lines, dryRun);
  const verdict = verdictOf({
    dryRun,
    isReady: review.obstacles.length === 0,
    exposed: exposedIn(sharing).length,
    cards,
    otherProblems: others.problems.length,
    counted: found.length,
    read: read.length,
    readAsMarkdown: read.filter(({ id }) => state.facts.get(id, "readAsMarkdown")).length,
    lines,
    gap: describeGaps(state, all),
    obstacle: open[0] && summaryOf(open),
    unseen: all
      .filter((gap) => gap.kind.startsWith("cards-") && isOpenGap(state, gap))
      .map((gap) => notices.sentence(gap)),
    decisions,
  });
  return {
    generatedAt: new Date().toISOString(),
    version: VERSION,
    dryRun,
    verdict,
    assessment: { ...notices.assessment(obstacles), ready: review.obstacles.length === 0 },
    collections: lines.map((line) => reportCollection(collecting, line, cards)),
    decisions,
    sharing,
    ...others,
    cards,
  };
}

// An obstacle is anything that Guru holds and Notion may not, and that no decision covers.

import { hasTrait } from "../../core/kinds.ts";
import type { ItemFinding } from "../../core/model/findings.ts";
import { problem, warning } from "../../core/model/findings.ts";
import { isPresenceKept } from "../../pages/reconcile/index.ts";
import { isHandedOver } from "../../plan/handover.ts";
import type { LedgerLine } from "../../plan/ledger.ts";
import { gapsOf, hiddenCardsGap, isInNotion, isOpen } from "../../plan/ledger.ts";
import type { Outline } from "../../plan/outline.ts";
import type { Run, StateAndOptions } from "../../run.ts";
import type { State, StoredFinding } from "../../state/index.ts";
import { behindProblem, commentWarnings } from "../../validate/index.ts";

/** These warnings say that a page is still in Notion although its card has left. The user has yet to decide about it. */
function isLeftBehind(state: State, { stage, kind, itemId }: StoredFinding): boolean {
  const pageId = state.pages.liveId(itemId);
  const isKept = pageId !== undefined && isPresenceKept(state, itemId, pageId);
  return stage === "gone" && kind !== "changed-after-handover" && !isKept;
}

/** A collection token or an export cannot tell what else Guru holds, whatever an earlier run has counted. */
function isPartialSource({ state, options }: StateAndOptions, readIds: readonly string[]): boolean {
  return options.from.length > 0 || readIds.some((id) => state.ledger.get(id)?.source === "collection-token");
}

const UNCOUNTED = warning(
  "cards-uncounted",
  'An export or a collection token does not tell what else Guru holds. Run "cutover" with the user token of an admin.',
);

/** This is what `cutover` has read and found. */
export interface Survey {
  /** These are the collections that it answers for. */
  lines: readonly LedgerLine[];
  /** These of them were read from the source just now. */
  readIds: readonly string[];
  outline: Outline;
  behind: ReadonlyMap<string, string>;
}

/** Returns the gaps that the question is about: those of all Guru, or of the collections that it names. */
function gapsAskedAbout({ state, options }: StateAndOptions, lines: readonly LedgerLine[]): ItemFinding[] {
  if (options.collections.length === 0) return gapsOf(state);
  const isAboutLines = ({ itemId }: ItemFinding): boolean => lines.some(({ id }) => id === itemId);
  return [...gapsOf(state).filter(isAboutLines), ...lines.flatMap(hiddenCardsGap)];
}

function asObstacle(finding: ItemFinding): ItemFinding {
  return hasTrait(finding.kind, "leavesGap") ? { ...finding, severity: "problem" } : finding;
}

/** Returns what stands in the way of a finish that goes on without Guru. The agreement may have been about less. */
export function obstaclesWithoutGuru(run: StateAndOptions, lines: readonly LedgerLine[]): ItemFinding[] {
  const { state, options } = run;
  const wasAgreed = options.collections.length === 0 ? state.settings.get("guruIsClosed") : !lines.some(isOpen);
  const message =
    'Only some collections were agreed to be handed over, and Guru was not asked about the others. Give its token, and run "cutover".';
  return [...gapsAskedAbout(run, lines).map(asObstacle), ...(wasAgreed ? [] : [problem("guru-unread", message)])];
}

/** Returns all that is amiss, with each obstacle as a problem. Those that were accepted are still among them. */
export function findingsOf(run: Pick<Run, "state" | "options" | "findings">, survey: Survey): ItemFinding[] {
  const { state, options } = run;
  const { lines, readIds, outline, behind } = survey;
  const ofGuru = gapsAskedAbout(run, lines);
  if (
    options.collections.length === 0 &&
    isPartialSource(run, readIds) &&
    !ofGuru.some(({ kind }) => kind === UNCOUNTED.kind)
  )
    ofGuru.push(UNCOUNTED);
  const stored = lines.filter(isInNotion).flatMap(({ id }) => state.findings.within(id));
  const isInConflict = (id: string): boolean =>
    state.findings.of(id).some(({ kind }) => kind === "conflict" || kind === "trashed");
  const all = [
    ...ofGuru,
    ...run.findings,
    ...[...behind].flatMap(([id, reason]) => (isInConflict(id) ? [] : [behindProblem(id, reason)])),
    ...commentWarnings(
      state,
      outline.items.filter(({ id }) => !behind.has(id)),
    ),
    ...stored.map(
      (finding): ItemFinding => (isLeftBehind(state, finding) ? { ...finding, severity: "problem" } : finding),
    ),
  ];
  return all.map(asObstacle);
}

function adviceFor(state: State, { itemId, kind, message }: ItemFinding): string {
  const stage = itemId && state.findings.of(itemId).find((stored) => stored.kind === kind)?.stage;
  const accept = `"cutover --accept ${kind}"`;
  if (kind === "cards-unseen" || kind === "cards-uncounted") return `To do without those cards, run ${accept}.`;
  if (stage === "gone" && !message.includes("--keep")) return `"sync --keep ${itemId}" leaves the page where it is.`;
  if (/"(sync|migrate|cutover)\b/.test(message)) return "";
  if (kind === "page-doubled" || (itemId && isHandedOver(state, itemId)))
    return `Mend that in Notion, or run ${accept}.`;
  if (stage === "validate" || stage === "structure")
    return `Mend it with "sync --force ${itemId}", or keep the page as it is with "sync --keep ${itemId}".`;
  const isRefusal = kind.endsWith("-refused") && stage === "load";
  return `Once the cause is gone, run "sync${isRefusal ? ` --force ${itemId}` : ""}". To do without, run ${accept}.`;
}

/** Returns an obstacle with the command that clears it, where its message does not name one already. */
export function withAdvice(state: State, finding: ItemFinding): ItemFinding {
  return { ...finding, message: `${finding.message} ${adviceFor(state, finding)}`.trim() };
}

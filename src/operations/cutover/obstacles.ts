import { type ItemFinding, problem } from "../../core/model/findings.ts";
import { blockingOf } from "../../plan/assess.ts";
import type { Plan } from "../../plan/due.ts";
import { findingsOf, type Known } from "../../plan/findings.ts";
import { hiddenCardsGap, isInNotion, isOpen, type LedgerLine, unitOf } from "../../plan/ledger.ts";
import type { StateAndOptions } from "../../run.ts";

/** Returns the findings that the question is about: those of all Guru, or of the collections that it names. */
function askedAbout({ state, options }: StateAndOptions, lines: readonly LedgerLine[], all: readonly Known[]): Known[] {
  const inNotion = new Set(lines.flatMap((line) => (isInNotion(line) ? line.id : [])));
  const isWhole = options.collections.length === 0;
  const asked = all.filter((finding) => {
    const { source, kind } = finding;
    const unit = unitOf(state, finding);
    if (source === "prune") return false;
    if (!unit) return isWhole || source === "run" || kind === "finish-unfinished";
    return source === "ledger" ? lines.some(({ id }) => id === unit) : inNotion.has(unit);
  });
  return isWhole
    ? asked
    : [...asked, ...lines.flatMap(hiddenCardsGap).map((gap) => ({ ...gap, source: "ledger" as const }))];
}

/** Returns all that is amiss in these collections. What stands in the way is a problem, and all else a warning. */
export function cutoverFindings(context: StateAndOptions, lines: readonly LedgerLine[], plan: Plan): Known[] {
  const findings = askedAbout(context, lines, findingsOf(context.state, plan));
  const blocking = new Set(blockingOf(context.state, findings));
  return findings
    .filter((finding) => blocking.has(finding) || finding.kind !== "edit-merged")
    .map((finding) => ({ ...finding, severity: blocking.has(finding) ? "problem" : "warning" }));
}

/** A finish that goes on without Guru answers only for what was agreed to. */
export function beyondAgreement({ state, options }: StateAndOptions, lines: readonly LedgerLine[]): ItemFinding[] {
  const wasAgreed = options.collections.length === 0 ? state.settings.get("guruIsClosed") : !lines.some(isOpen);
  const message =
    'Only some collections were agreed to be handed over, and Guru was not asked about the others. Give its token, and run "cutover".';
  return wasAgreed ? [] : [problem("guru-unread", message, { key: "", data: { hasAdvice: true } })];
}

// The one answer to "can Guru be cancelled?". Every command prints it, and none works it out again.

import { groupBy } from "../core/group.ts";
import { hasTrait, type Kind } from "../core/kinds.ts";
import { type PlannedObstacle, problem, warning } from "../core/model/findings.ts";
import type { State } from "../state/index.ts";
import { Advice, failureKey, type Invocation } from "./advice.ts";
import { decisionOn } from "./decided.ts";
import { type Plan, planOf } from "./due.ts";
import { findingsOf, type Known } from "./findings.ts";
import { isInNotion, isUnfinished, ledgerOf, unitOf } from "./ledger.ts";

/** Tells whether a finding stands in the way, unless the user has accepted it. */
function isBlocking({ kind, severity, data, source }: Known): boolean {
  // Why pruning failed is part of the finding that the page is still there.
  if (source === "prune" || kind === "too-many-to-prune") return false;
  if (hasTrait(kind, "leftBehind")) return source === "gone" && data?.cause !== "kept";
  const isPeoplesWork = kind === "edit-merged" || (kind === "page-moved" && data?.cause === "people");
  return severity === "problem" || isPeoplesWork || hasTrait(kind, "leavesGap");
}

/** Returns the findings that stand in the way. Of a collection that is not in Notion, only that does. */
export function blockingOf(state: State, findings: readonly Known[]): Known[] {
  const absent = new Set(ledgerOf(state).flatMap((line) => (isInNotion(line) ? [] : line.id)));
  // A merged edit is an obstacle only until its page is read back, or has to be written again.
  const examined = new Set(
    findings.flatMap(({ itemId, kind, source }) =>
      hasTrait(kind, "difference") || source === "due" || kind === "conflict" ? itemId : [],
    ),
  );
  return findings.filter(
    (finding) =>
      isBlocking(finding) &&
      !(finding.kind === "edit-merged" && examined.has(finding.itemId)) &&
      (finding.source === "ledger" || !absent.has(unitOf(state, finding) ?? "")) &&
      !state.findings.isAccepted(finding),
  );
}

/** Returns a function that gives the obstacle which a finding follows from, or else the finding itself. */
function causes(state: State, blocking: readonly Known[]): (finding: Known) => Known {
  const firsts = new Map(blocking.toReversed().map((finding) => [`${finding.itemId} ${finding.kind}`, finding]));
  const on = (itemId: string | undefined, kind: Kind): Known | undefined => firsts.get(`${itemId} ${kind}`);
  const onItem = groupBy(blocking, ({ itemId }) => itemId);
  const ofDatabase = blocking.find(({ kind, data }) => kind === "trashed" && data?.cause === "database");

  const topOfTrash = (finding: Known, seen = new Set<Known>()): Known => {
    if (finding.data?.cause === "database") return ofDatabase ?? finding;
    const { itemId = "" } = finding;
    const holders = state.pages.get(itemId)?.pageId
      ? [state.pages.holderOf(itemId)]
      : [...state.items.parentsOf(itemId), decisionOn(state, itemId)?.under, unitOf(state, finding)];
    const above = holders.map((id) => on(id, "trashed")).find((each) => each && each !== finding && !seen.has(each));
    return above ? topOfTrash(above, seen.add(finding)) : finding;
  };
  const causeOf = (finding: Known): Known | undefined => {
    const { itemId, kind, source } = finding;
    const unit = unitOf(state, finding);
    const [unfinished, held, trashed] = [
      on(unit, "run-unfinished"),
      on(unit, "newly-restricted"),
      on(itemId, "trashed"),
    ];
    if (unfinished?.data?.cause === "rollback") return unfinished;
    if (held) return held;
    // Until the run is over, nobody knows what it leaves to do.
    if (unfinished && (source === "due" || source === "gone")) return unfinished;
    if (trashed) return topOfTrash(trashed);
    const others = itemId === undefined ? [] : (onItem.get(itemId) ?? []);
    if (source === "due" && kind === "behind")
      return others.find((each) => each.source === "load" || each.source === "arrange");
    return kind === "more-differences" ? others.find((each) => hasTrait(each.kind, "difference")) : undefined;
  };
  return (finding) => {
    const cause = causeOf(finding) ?? finding;
    return (
      (hasTrait(cause.kind, "difference") && on(cause.itemId, "conflict")) || on(cause.itemId, cause.kind) || cause
    );
  };
}

/** No run gets past these, so a person has to come first. */
function stopsRuns({ data }: Known): boolean {
  return data?.cause === "rollback" || data?.cause === "database";
}

/** What was begun is ended first. Then comes what a later invocation may depend on: the page above, or a link's target. */
const ORDER: readonly Kind[] = [
  "finish-unfinished",
  "run-unfinished",
  "trashed",
  "not-migrated",
  "conflict",
  "page-moved",
  "behind",
];

function rankOf(finding: Known, invocation: Invocation | null): number {
  if (stopsRuns(finding)) return -1;
  const rank = ORDER.includes(finding.kind) ? ORDER.indexOf(finding.kind) : ORDER.length;
  return invocation ? rank : 100 + rank;
}

/** `--prune` has refused, and would again. */
function overCap(state: State, blocking: readonly Known[]): Known[] {
  const [most, count] = [
    state.settings.get("pruneCap"),
    blocking.filter(({ kind }) => kind.startsWith("gone-")).length,
  ];
  const cause = blocking.filter(({ kind }) => kind === "gone-dropped").length === count ? "dropped" : undefined;
  return most !== undefined && count > most
    ? [{ ...problem("too-many-to-prune", "", { data: { count, most, cause } }), source: "cutover" }]
    : [];
}

/** A run that is not over accounts for all that is due in its collections, which is therefore not worked out. */
function findingsAtRest(state: State): Known[] {
  const atRest = ledgerOf(state).filter(
    (line) =>
      isInNotion(line) &&
      (!isUnfinished(state, line) || state.findings.isAccepted(warning("run-unfinished", "", { itemId: line.id }))),
  );
  return findingsOf(
    state,
    planOf(
      state,
      atRest.map(({ id }) => id),
    ),
  );
}

/** Returns what stands in the way, in the order in which to clear it. An item has one obstacle of a kind. */
export function assess(state: State, findings = findingsAtRest(state)): PlannedObstacle[] {
  if (ledgerOf(state).length === 0) return [{ finding: problem("nothing-migrated"), parts: [], next: null }];
  const blocking = blockingOf(state, findings);
  const cap = overCap(state, blocking);
  const [causeOf, advice] = [causes(state, blocking), new Advice(state)];
  const parts = new Map<Known, Set<string>>(cap.map((finding) => [finding, new Set()]));
  for (const finding of blocking) {
    const cause = causeOf(finding);
    const own = parts.get(cause) ?? new Set();
    if (finding.itemId && finding.itemId !== cause.itemId && finding.source !== "due" && finding.source !== "gone")
      own.add(finding.itemId);
    parts.set(cause, own);
  }
  const invocations = new Map(
    [...parts.keys()].map((finding) => [
      finding,
      cap[0] && finding.kind.startsWith("gone-") ? null : advice.invocationFor(finding),
    ]),
  );
  const commands = advice.commandsFor([...invocations.values()]);
  return [...invocations]
    .sort(([a, first], [b, second]) => rankOf(a, first) - rankOf(b, second))
    .map(([finding, invocation]) => ({
      finding,
      parts: [...(parts.get(finding) ?? [])],
      next: (invocation && commands.get(invocation)) ?? null,
    }));
}

export interface Review {
  plan: Plan;
  findings: Known[];
  obstacles: PlannedObstacle[];
}

/** `hasTried` tells which findings the run that ends here has tried to clear. Those that still stand count as failed. */
export function review(state: State, plan = planOf(state), hasTried?: (finding: Known) => boolean): Review {
  const findings = findingsOf(state, plan);
  if (hasTried) {
    const before = state.settings.get("failures") ?? {};
    const open = findings.filter(({ kind }) => hasTrait(kind, "retried") || hasTrait(kind, "leftBehind"));
    const counts = open.map(
      (finding) => [failureKey(finding), (before[failureKey(finding)] ?? 0) + Number(hasTried(finding))] as const,
    );
    state.settings.set("failures", Object.fromEntries(counts.filter(([, count]) => count > 0)));
  }
  return { plan, findings, obstacles: assess(state, findings) };
}

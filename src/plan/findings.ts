// All that is known to be amiss: what the stages have stored, and what follows from the ledger and the plan.

import type { WarningKind } from "../core/kinds.ts";
import { type Cause, type Finding, findingKey, type ItemFinding, problem, warning } from "../core/model/findings.ts";
import { isInItsCollection, type Reason } from "../core/model/items.ts";
import type { FindingSource, State, StoredFinding } from "../state/index.ts";
import { commentsBehind } from "./comments.ts";
import { conditionOf, isPresenceKept } from "./condition.ts";
import { type Due, includes, type Plan, pageLeftBehind } from "./due.ts";
import { changeSinceHandover } from "./handover.ts";
import { gapsOf, isOpen, type LedgerLine, ledgerOf, uncounted } from "./ledger.ts";
import type { Target } from "./targets.ts";

/**
 * Besides the steps that store findings, these work them out anew each time.
 * - `ledger`: a part of Guru that is not in Notion.
 * - `due`: a page that is behind.
 * - `gone`: a page whose card has left, has changed since the hand-over, or cannot go where the user has decided.
 * - `cutover`: it is no fault of any run, and still stands in the way of cancelling Guru.
 * - `run`: the last whole run found it about itself.
 */
export type Known = ItemFinding & { source: FindingSource | "ledger" | "due" | "gone" | "cutover" | "run" };

const LEFT_BEHIND: Partial<Record<Reason, WarningKind>> = {
  archived: "gone-archived",
  deleted: "gone-deleted",
  private: "gone-private",
  unreadable: "gone-unreadable",
  dropped: "gone-dropped",
  merged: "gone-dropped",
  moved: "moved-away",
  unlisted: "page-without-card",
};

function behind(cause: Cause, detail?: string): Finding {
  return problem("behind", "", { key: cause, data: { cause, detail } });
}

function ofDue(state: State, target: Target, due: readonly Due[]): Finding | undefined {
  const { id } = target;
  const { isInConflict, isInTrash } = conditionOf(state, id);
  const page = state.pages.live(id);
  if (isInConflict || isInTrash || target.fate === "leave") return undefined;
  if (target.fate === "frozen") return page?.status === "written" ? undefined : behind("write");
  if (!page?.digest) return behind("create");
  if (includes(due, "move")) return behind("move");
  if (includes(due, "write", "links"))
    return behind("write", due.find((each) => each.do === "write")?.cause ?? "links");
  if (includes(due, "order")) return behind("order");
  const count = commentsBehind(state, id);
  return warning("comments-missing", "", { key: String(count), data: { count } });
}

function ofLeaving(state: State, target: Target): Finding | undefined {
  const { id } = target;
  if (target.fate === "sync") return undefined;
  if (target.fate === "frozen" || target.why === "handed-over") return changeSinceHandover(state, id);
  const [kind, pageId] = [LEFT_BEHIND[target.why], pageLeftBehind(state, target)];
  if (!kind || !pageId) return undefined;
  const cause = isPresenceKept(state, id, pageId) ? "kept" : state.facts.get(id, "resistsPruning") && "prune";
  return warning(kind, "", { data: { cause } });
}

/** Returns the pages whose ties a `cutover --finish` has yet to cut, but for those that were given up. */
function stillTied({ settings, findings }: State, { targets, due }: Plan): string[] {
  const finishing = settings.get("finishing") ?? [];
  const isGivenUp = (each: StoredFinding): boolean =>
    each.kind === "trashed" || (each.source === "handover" && findings.isAccepted(each));
  const isTied = ({ id, fate, unit }: Target): boolean =>
    fate === "frozen" && due.has(id) && finishing.includes(unit) && !findings.of(id).some(isGivenUp);
  return [...targets.values()].filter(isTied).map(({ id }) => id);
}

function beforeCutover(state: State, plan: Plan, lines: readonly LedgerLine[]): ItemFinding[] {
  const { settings, pages, items } = state;
  const isPartial =
    settings.get("partialReading") || (lines.length > 0 && lines.every(({ source }) => source === "export"));
  const postponed = lines.filter(isOpen).flatMap(({ id }) => settings.get("passedOver")?.[id]?.postponed ?? []);
  const tied = stillTied(state, plan);
  return [
    ...(settings.get("trashing")?.collections ?? []).map((itemId) =>
      warning("run-unfinished", "", { itemId, key: "rollback", data: { cause: "rollback" } }),
    ),
    ...(tied.length > 0 ? [problem("finish-unfinished", "", { data: { count: tied.length } })] : []),
    ...postponed.flatMap((itemId) =>
      items.get(itemId)?.leftOut === "filter" && !pages.get(itemId) ? { ...behind("create"), itemId } : [],
    ),
    ...(isPartial ? [uncounted("partial-source")] : []),
  ];
}

function lapses({ decisions, items }: State): ItemFinding[] {
  return decisions
    .all()
    .flatMap(({ id: itemId, lapse }) =>
      lapse && isInItsCollection(items.require(itemId))
        ? warning("decision-lapsed", "", { itemId, key: lapse, data: { lapse } })
        : [],
    );
}

/** Returns every finding once, with a problem that was accepted as a warning. */
export function findingsOf(state: State, plan: Plan): Known[] {
  const lines = ledgerOf(state);
  const from = (source: Known["source"], findings: readonly ItemFinding[]): Known[] =>
    findings.map((finding) => ({ ...finding, source }));
  const about = (itemId: string, finding: Finding | undefined): ItemFinding[] =>
    finding ? [{ ...finding, itemId }] : [];
  const [targets, tied] = [[...plan.targets.values()], new Set(stillTied(state, plan))];
  const ofPlan = targets.flatMap((target) => {
    const due = tied.has(target.id) ? undefined : plan.due.get(target.id);
    return about(target.id, due && ofDue(state, target, due));
  });
  const all = [
    ...from("ledger", gapsOf(state)),
    ...from("gone", lapses(state)),
    ...from("due", ofPlan),
    ...lines.flatMap(({ id, excluded }) => (excluded ? [] : state.findings.within(id))),
    ...from(
      "gone",
      targets.flatMap((target) => about(target.id, ofLeaving(state, target))),
    ),
  ];
  const keys = new Set(all.map(findingKey));
  const further = [
    ...from("run", state.settings.get("notices") ?? []),
    ...from("cutover", beforeCutover(state, plan, lines)),
  ];
  return [...all, ...further.filter((finding) => !keys.has(findingKey(finding)))].map((finding) =>
    state.findings.weigh(finding),
  );
}

import type { Scope } from "../core/model/scope.ts";
import { locateSections, reconcilePage, recordCurrent } from "../pages/reconcile/index.ts";
import { dueFor, hasLinks, includes } from "../plan/due.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { type Target, targetsOf } from "../plan/targets.ts";
import { connectStage, forEachIsolated, type Run, type StageContext } from "../run.ts";
import { updateComments } from "./comments.ts";
import { cutTies } from "./cut-ties.ts";

/**
 * Returns the targets with a finished page in every collection, since this run may have brought or taken away what they
 * link to. A page that has never been finished is for `load` to finish.
 */
function finishedTargets({ state, failed }: StageContext): Target[] {
  const halfRead = state.settings.get("extracting") ?? [];
  return [
    ...targetsOf(
      state,
      state.items.collections().map(({ id }) => id),
    ).values(),
  ].filter(({ id, fate, unit }) => {
    if (fate !== "sync") return fate === "frozen";
    const isHeld = halfRead.includes(unit) || state.ledger.get(unit)?.newlyRestricted;
    return !isHeld && !failed.has(id) && !!state.pages.live(id)?.digest;
  });
}

/** The card may have other changes that are not this run's to bring. Those stay behind, and so do their problems. */
function hasLinksDue({ state }: StageContext, target: Target): boolean {
  const expected = expectedPage(state, target.id);
  const due = dueFor(state, target, expected);
  // What is said of a link may change though the link does not, as when its target is left out.
  if (!includes(due, "write", "links")) recordCurrent(state, expected);
  return includes(due, "links");
}

/**
 * Mends the links whose target, or whose target's block, did not exist when they were written. On the pages that were
 * handed over it also cuts those whose target will never come.
 */
export async function relink(run: Run, scope: Scope): Promise<void> {
  const context = await connectStage(run, scope);
  const { state } = context;
  const finished = finishedTargets(context);
  const linking = finished.filter(({ id, fate }) => fate === "sync" && hasLinks(state, id));
  const tied = finished.filter((target) => target.fate === "frozen" && includes(dueFor(state, target), "cut"));
  const idOf = ({ id }: Target): string => id;
  await locateSections(context, [...linking, ...tied].map(idOf));
  const behind = linking.filter((target) => hasLinksDue(context, target));
  await forEachIsolated(context, "Mending links", "load", behind, ({ id }) =>
    reconcilePage(context, id, { onlyLinks: true }),
  );
  await forEachIsolated(context, "Cutting the ties to Guru", "handover", tied, ({ id }) => cutTies(context, id));
  await updateComments(
    context,
    finished.filter(({ id, fate }) => fate === "frozen" || !scope.skipped.has(id)).map(idOf),
  );
}

import type { Scope } from "../core/model/scope.ts";
import { updateComments } from "../pages/comments/update.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import { isCurrent, locateSections, reconcilePage } from "../pages/reconcile/index.ts";
import type { StageContext } from "../run.ts";
import { connectStage, forEachIsolated, type Run } from "../run.ts";
import type { State } from "../state/index.ts";

/**
 * Returns the items with a finished page in every collection, since this run may have brought or taken away the targets
 * of their links.
 */
function finishedItems({ state, failed }: Pick<StageContext, "state" | "failed">): string[] {
  const unfinished = new Set(state.settings.get("extracting"));
  return state.pages.itemIds().filter((id) => {
    // A page that has never been finished is for `load` to finish.
    if (failed.has(id) || !state.pages.live(id)?.digest) return false;
    const { leftOut, collectionId } = state.items.require(id);
    return !leftOut && !unfinished.has(collectionId);
  });
}

function hasLinks(state: State, id: string): boolean {
  const hasRelation = Object.values(state.rows.get(id)?.fields ?? {}).some(({ type }) => type === "relation");
  return hasRelation || state.contents.links(id).length > 0;
}

/** Mends the links whose target, or whose target's block, did not exist when they were written. */
export async function relink(run: Run, scope: Scope): Promise<void> {
  const context = await connectStage(run, scope);
  const finished = finishedItems(context);
  const linking = finished.filter((id) => hasLinks(context.state, id));
  await locateSections(context, linking);
  const behind = linking.filter((id) => {
    const expected = expectedPage(context.state, id);
    const current = isCurrent(context, expected);
    if (current) context.state.findings.replace(id, "load", expected.findings);
    return !current;
  });
  await forEachIsolated(context, { label: "Mending links", source: "load", idOf: (id) => id }, behind, (id) =>
    reconcilePage(context, id, { action: "relink" }),
  );
  await updateComments(
    context,
    finished.filter((id) => !scope.skipped.has(id)),
  );
}

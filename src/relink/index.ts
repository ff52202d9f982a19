import type { Scope } from "../core/model/scope.ts";
import { isCurrent, locateSections, reconcilePage, recordCurrent, withOnlyLinksNew } from "../pages/reconcile/index.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { isHandedOver } from "../plan/handover.ts";
import { hasTiesToCut } from "../plan/ties-to-cut.ts";
import type { StageContext } from "../run.ts";
import { connectStage, forEachIsolated, type Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { updateComments } from "./comments.ts";
import { cutTies } from "./cut-ties.ts";

/**
 * Returns the items with a finished page in every collection, since this run may have brought or taken away the targets
 * of their links.
 */
function finishedItems({ state, failed }: Pick<StageContext, "state" | "failed">): string[] {
  const unfinished = new Set(state.settings.get("extracting"));
  return state.pages.itemIds().filter((id) => {
    // A page that has never been finished is for `load` to finish.
    if (failed.has(id) || !state.pages.live(id)?.digest || isHandedOver(state, id)) return false;
    const { leftOut, collectionId } = state.items.require(id);
    return !leftOut && !unfinished.has(collectionId) && !state.ledger.get(collectionId)?.newlyRestricted;
  });
}

function hasLinks(state: State, id: string): boolean {
  return state.rows.hasRelation(id) || state.contents.links(id).length > 0;
}

/** The card may have other changes that are not this run's to bring. Those stay behind, and so do their problems. */
function needsMending(context: StageContext, id: string): boolean {
  const { state } = context;
  const record = state.pages.live(id);
  if (!record) return false;
  const whole = expectedPage(state, id);
  const expected = withOnlyLinksNew(state, record, whole);
  if (!expected.isPartial && isCurrent(context, expected)) {
    recordCurrent(state, expected);
    return false;
  }
  // Nothing is written to a page in conflict, and a half-written change is not turned back.
  const hasConflict = state.findings.of(id).some(({ kind }) => kind === "conflict");
  return !expected.isPartial || !(hasConflict || record.status !== "written" || isCurrent(context, expected));
}

/**
 * Mends the links whose target, or whose target's block, did not exist when they were written. On the pages that were
 * handed over it also cuts those whose target will never come.
 */
export async function relink(run: Run, scope: Scope): Promise<void> {
  const context = await connectStage(run, scope);
  const finished = finishedItems(context);
  const linking = finished.filter((id) => hasLinks(context.state, id));
  const handedOver = context.state.merges.handedOver();
  const tied = handedOver.filter((id) => hasTiesToCut(context.state, id));
  await locateSections(context, [...linking, ...tied]);
  const behind = linking.filter((id) => needsMending(context, id));
  await forEachIsolated(context, { label: "Mending links", source: "load", idOf: (id) => id }, behind, (id) =>
    reconcilePage(context, id, { onlyLinks: true }),
  );

  const cutting = { label: "Cutting the ties to Guru", source: "handover", idOf: (id: string) => id } as const;
  await forEachIsolated(context, cutting, tied, (id) => cutTies(context, id));
  await updateComments(context, [...finished.filter((id) => !scope.skipped.has(id)), ...handedOver]);
}

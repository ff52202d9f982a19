import { updateComments } from "../pages/comments/update.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import { isCurrent, locateSections, reconcilePage } from "../pages/reconcile/index.ts";
import { forEachConcurrently, isolateFailure, type Run } from "../run.ts";

/** The pages of every collection: this run may have brought or taken away the targets of their links. */
function finishedItems({ state, failed }: Run): string[] {
  const unfinished = new Set(state.settings.get("extracting"));
  return state.pages.itemIds().filter((id) => {
    // A page that has never been finished is for `load` to finish.
    if (failed.has(id) || !state.pages.live(id)?.digest) return false;
    const { leftOut, collectionId } = state.items.require(id);
    return !leftOut && !unfinished.has(collectionId);
  });
}

function hasLinks({ state }: Run, id: string): boolean {
  const hasRelation = Object.values(state.rows.get(id)?.fields ?? {}).some(({ type }) => type === "relation");
  return hasRelation || state.contents.links(id).length > 0;
}

/** Mends the links whose target, or whose target's block, did not exist when they were written. */
export async function relink(run: Run): Promise<void> {
  const connection = await run.connect();
  const { workers } = connection.notion;
  const finished = finishedItems(run);
  const linking = finished.filter((id) => hasLinks(run, id));
  await locateSections(run, connection, linking);
  const behind = linking.filter((id) => {
    const expected = expectedPage(run.state, id);
    const current = isCurrent(run, connection, expected);
    if (current) run.state.findings.replace(id, "load", expected.findings);
    return !current;
  });
  await forEachConcurrently(run, { label: "Mending links", workers }, behind, (id) =>
    isolateFailure(run, id, "load", () => reconcilePage(run, connection, id, { action: "relink" })),
  );
  await updateComments(
    run,
    connection,
    finished.filter((id) => !run.skipped.has(id)),
  );
}

import { findPage, parentIdOf } from "../notion/calls.ts";
import {
  flattenSlots,
  placeKey,
  presenceKey,
  readProperties,
  tracePage,
  traceValues,
} from "../pages/reconcile/index.ts";
import { expectedPage } from "../plan/expected-page.ts";
import type { PageContext, StageContext } from "../run.ts";
import { forEachIsolated } from "../run.ts";

/** Notes all in which a page differs from its card as accepted: blocks, values, its place, and deleted views. */
async function acceptPage(context: PageContext, itemId: string): Promise<void> {
  const { state, notion } = context;
  const record = state.pages.live(itemId);
  const page = record && (await findPage(notion, record.pageId));
  if (!record || !page) return;
  const { body, properties } = expectedPage(state, itemId);
  const { slots, subpages } = await tracePage(context, record, { expected: body, page });
  const shown = { actual: await readProperties(notion, page, properties), page };
  const views = state.databases.viewsOf(itemId).filter(({ blockId }) => !subpages.some(({ id }) => id === blockId));
  const keys = [
    ...flattenSlots(slots).flatMap(({ key }) => key ?? []),
    ...traceValues(context, record, shown, properties).flatMap(({ change, work }) => (change ? [work.key] : [])),
    ...views.map(({ blockId }) => presenceKey(blockId)),
    placeKey(parentIdOf(page)),
  ];
  state.transaction(() => {
    state.merges.set(itemId, "kept", keys);
    state.merges.set(itemId, "merged", undefined);
    state.pages.update(itemId, { checked: "not" });
    state.pages.putObserved(itemId, undefined);
    for (const source of ["validate", "structure"] as const) state.findings.replace(itemId, source, []);
  });
}

/** Accepts the pages that `--keep` names as they are, now that Guru's other changes have been merged into them. */
export function acceptPages(context: StageContext, itemIds: ReadonlySet<string>): Promise<void> {
  return forEachIsolated(
    context,
    { label: "Accepting pages as they are", source: "load", idOf: (id) => id },
    [...itemIds].filter((id) => !context.failed.has(id)),
    (id) => acceptPage(context, id),
  );
}

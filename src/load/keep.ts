import { bareId } from "../core/blocks/links.ts";
import { findPage, linkedPageOf, parentIdOf } from "../notion/calls.ts";
import { TrashAbove } from "../notion/trash-above.ts";
import { flattenSlots, readProperties, tracePage, traceValues } from "../pages/reconcile/index.ts";
import { markDeleted, placeKey, presenceKey } from "../plan/condition.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { ownParents } from "../plan/parents.ts";
import { forEachIsolated, isolateFailure, type PageContext, type StageContext } from "../run.ts";
import type { Stances } from "./stances.ts";

/** Notes all in which a page differs from its card as accepted: blocks, values, its place, and deleted views and links. */
async function acceptPage(context: PageContext, itemId: string): Promise<void> {
  const { state, notion } = context;
  const record = state.pages.live(itemId);
  const page = record && (await findPage(notion, record.pageId));
  if (!record || !page) return;
  const { body, properties } = expectedPage(state, itemId);
  const { slots, subpages, links = [] } = await tracePage(context, record, { expected: body, page });
  const shown = { actual: await readProperties(notion, page, properties), page };
  const views = state.databases.viewsOf(itemId).filter(({ blockId }) => !subpages.some(({ id }) => id === blockId));
  const linked = links.map((block) => bareId(linkedPageOf(block) ?? ""));
  const unlinked = state.pages
    .arrangement(itemId)
    .filter(({ pageId, link }) => link && !linked.includes(bareId(pageId)));
  const keys = [
    ...flattenSlots(slots).flatMap(({ key }) => key ?? []),
    ...traceValues(context, record, shown, properties).flatMap(({ change, work }) => (change ? [work.key] : [])),
    ...views.map(({ blockId }) => presenceKey(blockId)),
    ...unlinked.map(({ pageId }) => presenceKey(pageId)),
    placeKey(parentIdOf(page)),
  ];
  state.transaction(() => {
    state.facts.set(itemId, "kept", keys);
    state.facts.set(itemId, "merged", undefined);
    state.pages.update(itemId, { checked: "not" });
    state.pages.putObserved(itemId, undefined);
    for (const source of ["validate", "values", "structure"] as const) state.findings.replace(itemId, source, []);
  });
}

/** Accepts the pages that `--keep` names as they are, now that Guru's other changes have been merged into them. */
export function acceptPages(context: StageContext, itemIds: ReadonlySet<string>): Promise<void> {
  return forEachIsolated(
    context,
    "Accepting pages as they are",
    "load",
    [...itemIds].filter((id) => !context.failed.has(id)),
    (id) => acceptPage(context, id),
  );
}

/** The pages that went with it stay deleted too. Those that people took out of it before stay where they are. */
async function acceptDeletion({ state }: StageContext, trash: TrashAbove, itemId: string): Promise<void> {
  const pageId = state.pages.liveId(itemId);
  if (!pageId || (await trash.standing(pageId))) return;
  const [deleted, places] = [new Set([itemId]), new Map<string, string | undefined>()];
  for (const id of deleted)
    for (const held of state.pages.heldBy(state.pages.requireLiveId(id))) {
      const page = await trash.standing(held.pageId);
      if (page) places.set(held.itemId, parentIdOf(page));
      else deleted.add(held.itemId);
    }
  state.transaction(() => {
    for (const id of deleted) markDeleted(state, id);
    for (const [id, parentId] of places) {
      state.facts.addWork(id, "kept", [placeKey(parentId)]);
      state.findings.replace(id, "structure", []);
    }
  });
}

/**
 * Settles the pages that the user has named and people have trashed, before anything is written: with `--keep` they stay
 * deleted, and with `--force` one that stayed so is due again.
 */
export async function settleDeletions(context: StageContext, stances: Stances): Promise<void> {
  const { state, notion, workspace } = context;
  const trash = new TrashAbove(notion, [workspace.parentId, ...ownParents(state)]);
  for (const [id, { keep, force }] of stances) {
    const mayBeDeleted = keep && !state.items.require(id).leftOut;
    if (mayBeDeleted) await isolateFailure(context, id, "load", () => acceptDeletion(context, trash, id));
    if (force !== "all" || !state.pages.isDeleted(id)) continue;
    for (const each of [id, ...state.pages.below(id)].filter((other) => state.pages.isDeleted(other)))
      state.pages.update(each, { status: state.pages.get(each)?.digest ? "written" : "writing" });
  }
}

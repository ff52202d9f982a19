import { Stop } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import { START_PAGE } from "../../core/model/items.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural, quote } from "../../core/text/text.ts";
import { settleIntents } from "../../load/index.ts";
import { trash } from "../../notion/calls.ts";
import { COMMENTS_UNSEEN, moveOut } from "../../pages/reconcile/index.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { formerPageRef } from "../../plan/links.ts";
import { requireParent } from "../../plan/parents.ts";
import { START_TITLE } from "../../plan/start-page.ts";
import type { StageContext } from "../../run.ts";
import { type Database, PAGE_SOURCES } from "../../state/index.ts";
import { emptiedDatabases } from "./databases.ts";
import { type Inspected, lookAtAll, warningsFor } from "./look.ts";

const COMMENTS_SKIPPED = warning(
  "comments-unseen",
  "With --yes, people's comments were not looked for. They go to the trash with their pages, and come back with them.",
);

const HANDED_OVER = ". Warning: it was handed over, so these pages may be its only copy.";

function describePlan(
  context: Pick<StageContext, "state" | "scope">,
  targets: readonly Inspected[],
  databases: readonly Database[],
): string {
  const { items } = context.state;
  const lines = context.scope.collectionIds.map((id) => {
    const own = targets.filter(({ record, found }) => found && items.require(record.itemId).collectionId === id);
    const count = (kind: string): number =>
      own.filter(({ record }) => items.require(record.itemId).kind === kind).length;
    return `  ${items.require(id).title}: its page, ${plural(count("folder"), "folder")} and ${plural(count("card"), "card")}${isHandedOver(context.state, id) ? HANDED_OVER : ""}`;
  });
  const warnings = targets.flatMap((each) =>
    warningsFor(each).map(({ message }) => `  Warning, ${quote(items.require(each.record.itemId).title)}: ${message}`),
  );
  return [
    "A rollback moves these pages to Notion's trash:",
    ...lines,
    ...targets.flatMap(({ record }) => (record.itemId === START_PAGE ? `  The page "${START_TITLE}"` : [])),
    ...databases.map(({ title }) => `  The database "${title}"`),
    ...warnings,
  ].join("\n");
}

async function trashAll(
  context: StageContext,
  targets: readonly Inspected[],
  databases: readonly Database[],
): Promise<void> {
  const { state } = context;
  const targetItems = new Set(targets.map(({ record }) => record.itemId));
  const targetPages = new Set([
    ...targets.map(({ record }) => record.pageId),
    ...databases.map(({ sourceId }) => sourceId),
  ]);
  // A page of another collection may stand inside one that goes. It moves out, and the next sync puts it in its place.
  const holds = targets.flatMap(({ found }) => found?.holds ?? []).filter(({ itemId }) => !targetItems.has(itemId));
  // So may a database that somebody dragged there, with the rows of other collections.
  const staying = targets
    .flatMap(({ found }) => found?.databases ?? [])
    .filter(({ sourceId }) => !targetPages.has(sourceId));
  await moveOut(context, { holds, databases: staying }, (itemId) =>
    requireParent(state, state.items.require(itemId).collectionId),
  );
  // What stands under a page goes with it, and comes back with it if somebody restores the page.
  const tops = targets
    .filter(({ found }) => found && !(found.parentId && targetPages.has(found.parentId)))
    .map(({ record }) => record.pageId);
  state.settings.set("trashing", {
    collections: [...context.scope.collectionIds],
    pages: [...tops, ...databases.map(({ databaseId }) => databaseId)],
    databases: databases.map(({ key }) => key),
  });
  await finishRollback(context);
}

/** Carries out the rollback that the state records, also one that an earlier run did not see through. */
export async function finishRollback(context: StageContext): Promise<void> {
  const { notion, state } = context;
  const intent = state.settings.get("trashing");
  if (!intent) return;
  await forEachConcurrently(context, { label: "Trashing pages", workers: notion.workers }, intent.pages, (pageId) =>
    trash(notion, pageId),
  );
  state.transaction(() => {
    for (const collectionId of intent.collections) {
      for (const { id } of state.items.within(collectionId)) {
        const pageId = state.pages.liveId(id);
        if (pageId) {
          context.recordAction(id, "trash");
          state.items.alias(formerPageRef(pageId), id);
        }
        state.pages.remove(id);
        state.pages.forgetRefusals(id);
        if (pageId) state.findings.forgetAccepted(id);
      }
      for (const source of PAGE_SOURCES) state.findings.clear([collectionId], source);
      state.items.setWatermark(collectionId, { landed: null });
      state.ledger.update(collectionId, { inStepAt: undefined, unfinished: undefined });
    }
    const hasTakenStartPage = intent.pages.includes(state.pages.liveId(START_PAGE) ?? "");
    if (hasTakenStartPage) context.recordAction(START_PAGE, "trash");
    if (hasTakenStartPage || state.pages.itemIds().join() === START_PAGE) state.pages.remove(START_PAGE);
    for (const key of intent.databases) state.databases.remove(key);
    const finishing = state.settings.get("finishing")?.filter((id) => !intent.collections.includes(id));
    state.settings.set("finishing", finishing?.length ? finishing : undefined);
    // What was rolled back can be migrated again, so links to it may yet be mended.
    state.settings.set("guruIsClosed", undefined);
    state.settings.set("trashing", undefined);
  });
}

/** Trashes the pages that this tool made for the collections in scope. `agreed` spares the question, and the longer look. */
export async function rollBack(context: StageContext, agreed: boolean): Promise<void> {
  const { state } = context;
  await finishRollback(context);
  await settleIntents(context);
  const records = state.items.within(...context.scope.collectionIds).flatMap(({ id }) => state.pages.live(id) ?? []);
  if (records.length === 0)
    return context.progress.info("These collections have no pages in Notion, so there is nothing to roll back.");
  // The start page goes with the last collection.
  const going = new Set([START_PAGE, ...records.map(({ itemId }) => itemId)]);
  const isLast = state.pages.itemIds().every((id) => going.has(id) || !state.pages.liveId(id));
  const startPage = isLast ? state.pages.live(START_PAGE) : undefined;
  const targets = await lookAtAll(context, startPage ? [...records, startPage] : records, agreed);
  for (const each of targets)
    context.findings.push(...warningsFor(each).map((finding) => ({ ...finding, itemId: each.record.itemId })));
  const isRefused = targets.some(({ found }) => found?.commentsUnseen);
  const unseen = agreed ? [COMMENTS_SKIPPED] : isRefused ? [COMMENTS_UNSEEN] : [];
  context.findings.push(...unseen);
  const databases = await emptiedDatabases(context, records);
  const plan = [
    describePlan(context, targets, databases),
    ...unseen.map(({ message }) => `  Warning: ${message}`),
  ].join("\n");
  if (agreed || context.options.dryRun) context.progress.info(plan);
  else if (!(await context.confirm(`${plan}\nGo on?`)))
    throw new Stop("not-confirmed", `${plan}\nNothing was changed. Add --yes to go on without being asked.`);
  await trashAll(context, targets, databases);
}

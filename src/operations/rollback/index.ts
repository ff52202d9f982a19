import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural, quote } from "../../core/text/text.ts";
import { settleIntents } from "../../load/index.ts";
import { movePage, trash } from "../../notion/calls.ts";
import { type Inspection, inspectPage } from "../../pages/reconcile/inspect-page.ts";
import type { StageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";
import { emptiedDatabases } from "./databases.ts";

interface RollbackTarget {
  record: LivePage;
  found: Inspection | undefined;
}

function warningsFor({ record, found }: RollbackTarget): Finding[] {
  if (!found) return [];
  const edited = found.edited
    ? [
        warning(
          "edited-page",
          `Its page was edited in Notion, and goes to the trash with that edit: ${notionUrl(record.pageId)}`,
        ),
      ]
    : [];
  const added = found.added.map(({ id, database }) =>
    warning(
      "added-page",
      `Somebody added a ${database ? "database" : "page"} under its page, which goes to the trash with it: ${notionUrl(id)}`,
    ),
  );
  return [...edited, ...added];
}

function describePlan(
  context: Pick<StageContext, "state" | "scope">,
  targets: readonly RollbackTarget[],
  databases: readonly Database[],
): string {
  const { items } = context.state;
  const lines = context.scope.collectionIds.map((id) => {
    const own = targets.filter(({ record, found }) => found && items.require(record.itemId).collectionId === id);
    const count = (kind: string): number =>
      own.filter(({ record }) => items.require(record.itemId).kind === kind).length;
    return `  ${items.require(id).title}: its page, ${plural(count("folder"), "folder")} and ${plural(count("card"), "card")}`;
  });
  const warnings = targets.flatMap((each) =>
    warningsFor(each).map(({ message }) => `  Warning, ${quote(items.require(each.record.itemId).title)}: ${message}`),
  );
  return [
    "A rollback moves these pages to Notion's trash:",
    ...lines,
    ...databases.map(({ title }) => `  The database "${title}"`),
    ...warnings,
  ].join("\n");
}

async function trashAll(
  context: StageContext,
  targets: readonly RollbackTarget[],
  databases: readonly Database[],
): Promise<void> {
  const { state, notion, workspace } = context;
  const targetItems = new Set(targets.map(({ record }) => record.itemId));
  const targetPages = new Set([
    ...targets.map(({ record }) => record.pageId),
    ...databases.map(({ sourceId }) => sourceId),
  ]);
  // A page of another collection may stand inside one that goes. It moves out, and the next sync puts it in its place.
  for (const { itemId, pageId } of targets.flatMap(({ found }) => found?.holds ?? [])) {
    if (targetItems.has(itemId)) continue;
    state.pages.update(itemId, { parentId: null });
    await movePage(notion, pageId, { page_id: workspace.parentId });
  }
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
        if (state.pages.liveId(id)) context.recordAction(id, "trash");
        state.pages.remove(id);
        state.pages.forgetRefusals(id);
      }
      for (const stage of ["people", "load", "arrange", "comments", "gone", "structure", "validate"] as const)
        state.findings.clear(collectionId, stage);
      state.items.setWatermark(collectionId, { landed: null });
    }
    for (const key of intent.databases) state.databases.remove(key);
    state.settings.set("trashing", undefined);
  });
}

/** Trashes the pages that this tool made for the collections in scope. `agreed` spares the question. */
export async function rollBack(context: StageContext, agreed: boolean): Promise<void> {
  const { state } = context;
  await finishRollback(context);
  await settleIntents(context);
  const records = context.scope.collectionIds
    .flatMap((id) => state.items.within(id))
    .flatMap(({ id }) => state.pages.live(id) ?? []);
  if (records.length === 0)
    return context.progress.info("These collections have no pages in Notion, so there is nothing to roll back.");
  const targets: RollbackTarget[] = [];
  await forEachConcurrently(
    context,
    { label: "Looking for people's edits", workers: context.notion.workers },
    records,
    async (record) => {
      targets.push({ record, found: await inspectPage(context, record) });
    },
  );
  for (const each of targets)
    context.findings.push(...warningsFor(each).map((finding) => ({ ...finding, itemId: each.record.itemId })));
  const databases = await emptiedDatabases(context, records);
  const plan = describePlan(context, targets, databases);
  if (agreed || context.options.dryRun) context.progress.info(plan);
  else if (!(await context.confirm(`${plan}\nGo on?`)))
    throw new Stop("not-confirmed", `${plan}\nNothing was changed. Add --yes to go on without being asked.`);
  await trashAll(context, targets, databases);
}

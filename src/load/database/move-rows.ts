import type { PageObjectResponse } from "@notionhq/client";
import { ItemFailure } from "../../core/errors.ts";
import { findPage, movePage, parentIdOf } from "../../notion/calls.ts";
import { NotFoundError } from "../../notion/errors.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import {
  bothLinks,
  givenUpBy,
  listWork,
  noteReported,
  peoplesValues,
  readProperties,
  trashed,
} from "../../pages/reconcile/index.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import type { Outline } from "../../plan/outline.ts";
import type { PageContext, StageContext } from "../../run.ts";
import { forEachIsolated } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import type { Stances } from "../stances.ts";

/** A row leaves its values behind when it leaves its database, so those that people set have to be given up first. */
async function checkValues(
  context: PageContext,
  record: LivePage,
  page: PageObjectResponse,
  stance: Stance,
): Promise<void> {
  const { state } = context;
  const { itemId } = record;
  const isGivenUp = givenUpBy(state, itemId, stance);
  const { title: _, ...properties } = record.properties;
  const work =
    page.parent.type === "data_source_id" ? await peoplesValues(context, { ...record, properties }, page) : [];
  if (work.every(({ key }) => isGivenUp(key))) return;
  noteReported(state, itemId, work);
  const advice = `Take that out, or give it up with "sync --force ${itemId}".`;
  const links = bothLinks(state.items.require(itemId), page.id);
  throw new ItemFailure(
    "conflict",
    `Its row belongs in another place now, and would lose ${listWork(work)}. ${advice} ${links}`,
  );
}

async function moveRow(
  context: PageContext,
  record: LivePage,
  sourceId: string | undefined,
  stance: Stance,
): Promise<void> {
  const { state, notion } = context;
  const { itemId, pageId, properties } = record;
  const gone = (): ItemFailure => trashed(state.items.require(itemId), pageId);
  const page = await findPage(notion, pageId);
  if (!page || page.in_trash) throw gone();
  if (!sourceId || parentIdOf(page) !== sourceId) {
    await checkValues(context, record, page, stance);
    // A row that becomes a page is moved with the other pages of its folder.
    if (!sourceId) return;
    await movePage(notion, pageId, { data_source_id: sourceId }).catch((error: unknown) => {
      throw error instanceof NotFoundError ? gone() : error;
    });
  }
  // Whatever Notion has carried over into the new properties is nobody's edit.
  const moved = await findPage(notion, pageId);
  const { title: _, ...columns } = expectedPage(state, itemId, []).properties;
  const carried = moved && (await readProperties(notion, moved, columns));
  state.pages.update(itemId, {
    parentId: sourceId,
    properties: { ...carried, ...(properties.title && { title: properties.title }) },
  });
  context.recordAction(itemId, "move");
}

/** A card that now matches another rule keeps its page, which moves. */
export async function moveRows(context: StageContext, outline: Outline, stances: Stances): Promise<void> {
  const { pages, databases } = context.state;
  const sourceIds = new Map(databases.all().map(({ key, sourceId }) => [key, sourceId]));
  const sources = new Set(sourceIds.values());
  const misplaced = (sources.size > 0 ? outline.items : []).flatMap(({ id }) => {
    const [record, sourceId] = [pages.live(id), sourceIds.get(outline.databaseKeys.get(id) ?? "")];
    const belongs = sourceId ? record?.parentId === sourceId : !sources.has(record?.parentId ?? "");
    return record && !belongs && !context.scope.skipped.has(id) && !context.failed.has(id)
      ? [{ record, sourceId }]
      : [];
  });
  await forEachIsolated(
    context,
    { label: "Moving rows", source: "load", idOf: ({ record }) => record.itemId },
    misplaced,
    ({ record, sourceId }) => moveRow(context, record, sourceId, stances.get(record.itemId) ?? {}),
  );
}

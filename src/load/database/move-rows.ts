import type { PageObjectResponse } from "@notionhq/client";
import { trashed } from "../../core/model/findings.ts";
import { findPage, movePage, parentIdOf } from "../../notion/calls.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import { conflict, givenUpBy, noteReported, peoplesValues, readProperties } from "../../pages/reconcile/index.ts";
import { isMisplaced } from "../../plan/due.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import { homeIdOf, type Outline } from "../../plan/outline.ts";
import { forEachIsolated, type PageContext, type StageContext } from "../../run.ts";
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
  throw conflict("Its row belongs in another place now, and would lose values that people set.", work, "row-values");
}

async function moveRow(
  context: PageContext,
  record: LivePage,
  sourceId: string | undefined,
  stance: Stance,
): Promise<void> {
  const { state, notion } = context;
  const { itemId, pageId, properties } = record;

  const page = await findPage(notion, pageId);
  if (!page || page.in_trash) throw trashed();
  if (!sourceId || parentIdOf(page) !== sourceId) {
    await checkValues(context, record, page, stance);
    // A row that becomes a page is moved with the other pages of its folder.
    if (!sourceId) return;
    await movePage(notion, pageId, { data_source_id: sourceId });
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
  const misplaced = (databases.all().length > 0 ? outline.items : []).flatMap((target) => {
    const { id, place } = target;
    const record = pages.live(id);
    if (
      !record ||
      !isMisplaced(context.state, target, record) ||
      context.scope.skipped.has(id) ||
      context.failed.has(id)
    )
      return [];
    const sourceId = "database" in place ? homeIdOf(context.state, place) : undefined;
    return sourceId || databases.bySource(record.parentId ?? "") ? [{ id, record, sourceId }] : [];
  });
  await forEachIsolated(context, "Moving rows", "load", misplaced, ({ id, record, sourceId }) =>
    moveRow(context, record, sourceId, stances.get(id) ?? {}),
  );
}

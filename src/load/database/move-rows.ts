import type { PageObjectResponse } from "@notionhq/client";
import type { Properties } from "../../core/blocks/properties.ts";
import { orFailure } from "../../core/errors.ts";
import { groupBy } from "../../core/group.ts";
import { trashed } from "../../core/model/findings.ts";
import { formatCount } from "../../core/text/text.ts";
import { findPage, movePage, parentIdOf } from "../../notion/calls.ts";
import { queryRows } from "../../notion/query-rows.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import { conflict, givenUpBy, noteReported, peoplesValues, writeValues } from "../../pages/reconcile/index.ts";
import { isMisplaced } from "../../plan/due.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import { homeIdOf, type Outline } from "../../plan/outline.ts";
import { forEachIsolated, type PageContext, type StageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import type { Stances } from "../stances.ts";

/** A value that somebody sets between the look and the move is not noticed, so the look is never for many rows ahead. */
const ROWS_PER_LOOK = 50;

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

interface Misplaced {
  id: string;
  record: LivePage;
  /** The data source that it belongs in, unless it is to become a page. */
  sourceId: string | undefined;
}

/** A relation waits until the row at its other end has moved too. */
function ownValues({ state }: PageContext, itemId: string): Properties {
  const all = Object.entries(expectedPage(state, itemId, []).properties);
  return Object.fromEntries(all.filter(([id, { type }]) => id !== "title" && type !== "relation"));
}

async function moveRow(
  context: PageContext,
  { id, record, sourceId }: Misplaced,
  seen: PageObjectResponse | undefined,
  stance: Stance,
): Promise<void> {
  const { state, notion } = context;
  const { pageId, properties } = record;
  const page = seen ?? (await findPage(notion, pageId));
  if (!page || page.in_trash) throw trashed();
  if (!sourceId || parentIdOf(page) !== sourceId) {
    await checkValues(context, record, page, stance);
    // A row that becomes a page is moved with the other pages of its folder.
    if (!sourceId) return;
    await movePage(notion, pageId, { data_source_id: sourceId });
  }
  context.recordAction(id, "move");
  // Whatever Notion has carried over into the new properties is nobody's edit.
  await writeValues(context, record, ownValues(context, id));
  state.pages.update(id, {
    parentId: sourceId,
    properties: { ...ownValues(context, id), ...(properties.title && { title: properties.title }) },
    checked: "not",
  });
}

/** One query shows the values of many rows, where each would take a request. A row that it misses is asked for alone. */
async function lookAt(
  { state, notion }: PageContext,
  rows: readonly Misplaced[],
): Promise<Map<string, PageObjectResponse>> {
  const seen = new Map<string, PageObjectResponse>();
  for (const [sourceId, held] of groupBy(rows, ({ record }) => record.parentId ?? "")) {
    const database = state.databases.bySource(sourceId);
    const found =
      database &&
      held.length > 1 &&
      (await orFailure(
        queryRows(
          notion,
          database,
          held.map(({ id }) => id),
        ),
      ));
    if (found instanceof Map) for (const row of [...found.values()].flat()) seen.set(row.id, row);
  }
  return seen;
}

/** A card that now belongs in another database, or in none, keeps its page, which moves. */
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
  for (let from = 0; from < misplaced.length; from += ROWS_PER_LOOK) {
    const rows = misplaced.slice(from, from + ROWS_PER_LOOK);
    const seen = await lookAt(context, rows);
    await forEachIsolated(context, `Moving rows, ${formatCount(misplaced.length - from)} to go`, "load", rows, (row) =>
      moveRow(context, row, seen.get(row.record.pageId), stances.get(row.id) ?? {}),
    );
  }
}

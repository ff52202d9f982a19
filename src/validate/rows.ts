import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { ItemFailure, orFailure } from "../core/errors.ts";
import { problem, trashed } from "../core/model/findings.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { parentIdOf, titleOf } from "../notion/calls.ts";
import { NotFoundError } from "../notion/errors.ts";
import { IDS_PER_QUERY, queryRows } from "../notion/query-rows.ts";
import { readProperties } from "../pages/reconcile/index.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { homeIdOf, type Outline } from "../plan/outline.ts";
import type { Synced } from "../plan/targets.ts";
import { isolateFailure } from "../run.ts";
import type { Database } from "../state/index.ts";
import { checkTitle, checkValues, type Validating } from "./check-page.ts";
import { explainAbsence, isOwed, isUnsettled } from "./missing-page.ts";

/** `rows` are those that the query found for the card. It is undefined if the database is gone. */
async function checkRow(
  context: Validating,
  target: Synced,
  rows: PageObjectResponse[] | undefined,
  onlyOwed: boolean,
): Promise<void> {
  const { state, notion } = context;
  const { id } = target;
  const record = state.pages.live(id);
  if (!record) return;
  const sourceId = homeIdOf(state, target.place);
  if (!rows && record.parentId === sourceId && !state.facts.get(id, "kept"))
    return state.findings.addOnce(id, "structure", trashed("database").finding);
  // A query may lag behind a write, and misses a row whose id somebody changed.
  const row = rows?.find((each) => each.id === record.pageId) ?? (await explainAbsence(context, target));
  if (!row) return;
  context.found.set(id, row.last_edited_by.id);
  if (parentIdOf(row) !== sourceId) return checkTitle(context, id, titleOf(row), row);
  for (const other of rows?.filter((each) => each.id !== row.id) ?? [])
    state.findings.add(
      id,
      "structure",
      problem("page-doubled", `It has a second row, which can be deleted: ${notionUrl(other.id)}`, { key: other.id }),
    );
  if (isUnsettled(context, id) || (onlyOwed && !isOwed(record))) return;
  const { properties } = expectedPage(state, id, []);
  checkValues(context, record, { actual: await readProperties(notion, row, properties), page: row }, properties);
}

async function checkBatch(
  context: Validating,
  database: Database | undefined,
  targets: Synced[],
  onlyOwed: boolean,
): Promise<void> {
  const ids = targets.map(({ id }) => id);
  const answer = database && (await orFailure(queryRows(context.notion, database, ids)));
  // If the query fails though the database is there, the rows are read one by one.
  const found = answer instanceof NotFoundError ? undefined : answer instanceof ItemFailure ? new Map() : answer;
  for (const target of targets)
    await isolateFailure(context, target.id, "structure", () =>
      checkRow(context, target, found && (found.get(target.id) ?? []), onlyOwed),
    );
}

/** Compares the rows in Notion with their cards. With `onlyOwed`, it compares the values of those alone that were written. */
export async function checkRows(context: Validating, outline: Outline, onlyOwed: boolean): Promise<void> {
  const batches = [...new Set(outline.databaseKeys.values())].flatMap((key) => {
    const rows = outline.items.filter(({ id }) => outline.databaseKeys.get(id) === key && context.isSought(id));
    const starts = Array.from({ length: Math.ceil(rows.length / IDS_PER_QUERY) }, (_, index) => index * IDS_PER_QUERY);
    return starts.map((start) => ({ key, targets: rows.slice(start, start + IDS_PER_QUERY) }));
  });
  // Only two queries run at once, since Notion has a lower rate limit for them.
  await forEachConcurrently(context, { label: "Counting rows, by hundreds", workers: 2 }, batches, ({ key, targets }) =>
    checkBatch(context, context.state.databases.get(key), targets, onlyOwed),
  );
}

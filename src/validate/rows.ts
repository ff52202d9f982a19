import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { ItemFailure } from "../core/errors.ts";
import { problem } from "../core/model/findings.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { findPage, parentIdOf, titleOf } from "../notion/calls.ts";
import { NotFoundError } from "../notion/errors.ts";
import { IDS_PER_QUERY, queryRows } from "../notion/query-rows.ts";
import { readProperties } from "../pages/reconcile/index.ts";
import { expectedPage } from "../plan/expected-page.ts";
import type { Outline } from "../plan/outline.ts";
import { isolateFailure } from "../run.ts";
import type { Database } from "../state/index.ts";
import type { Validating } from "./check-page.ts";
import { checkTitle, checkValues } from "./check-page.ts";
import { explainAbsence, isUnsettled } from "./missing-page.ts";

interface Checking {
  /** With this, only the values of rows that were written since the last validation are compared. */
  onlyWritten: boolean;
  /** The values of these rows are compared in any case, since they differed the last time. */
  differed: ReadonlySet<string>;
}

async function checkRow(
  context: Validating,
  id: string,
  { database, rows }: { database: Database | undefined; rows: PageObjectResponse[] | undefined },
  { onlyWritten, differed }: Checking,
): Promise<void> {
  const { pages, items, findings } = context.state;
  const record = pages.live(id);
  // A query may lag behind a write, and misses a row whose id somebody changed.
  const row =
    rows?.find((each) => each.id === record?.pageId) ??
    (record && rows ? await findPage(context.notion, record.pageId) : undefined);
  if (!record || !row || row.in_trash || parentIdOf(row) !== database?.sourceId) {
    const page = await explainAbsence(context, items.require(id), { mayExist: row !== undefined && !row.in_trash });
    if (page) context.found.set(id, page.last_edited_by.id);
    if (page) checkTitle(context, id, titleOf(page), page);
    return;
  }
  context.found.set(id, row.last_edited_by.id);
  for (const other of rows?.filter((each) => each.id !== row.id) ?? [])
    findings.add(
      id,
      "structure",
      problem("page-doubled", `It has a second row, which can be deleted: ${notionUrl(other.id)}`),
    );
  if (isUnsettled(context, id) || (onlyWritten && record.checked !== "not" && !differed.has(id))) return;
  const { properties } = expectedPage(context.state, id, []);
  checkValues(
    context,
    record,
    { actual: await readProperties(context.notion, row, properties), page: row },
    properties,
  );
}

async function checkBatch(
  context: Validating,
  database: Database | undefined,
  cardIds: string[],
  checking: Checking,
): Promise<void> {
  const unlessGone = (error: unknown): Map<string, PageObjectResponse[]> | undefined => {
    if (!(error instanceof ItemFailure)) throw error;
    // If the query fails for another reason, the rows are read one by one.
    return error instanceof NotFoundError ? undefined : new Map();
  };
  const found = database && (await queryRows(context.notion, database, cardIds).catch(unlessGone));
  for (const id of cardIds) {
    const rows = found && (found.get(id) ?? []);
    await isolateFailure(context, id, "structure", () => checkRow(context, id, { database, rows }, checking));
  }
}

/** Compares the rows in Notion with their cards. A query shows the values of 100 rows, so all are compared. */
export async function checkRows(context: Validating, outline: Outline, checking: Checking): Promise<void> {
  const batches = [...new Set(outline.databaseKeys.values())].flatMap((key) => {
    const ids = [...outline.databaseKeys].flatMap(([id, databaseKey]) =>
      databaseKey === key && context.isSought(id) ? [id] : [],
    );
    const starts = Array.from({ length: Math.ceil(ids.length / IDS_PER_QUERY) }, (_, index) => index * IDS_PER_QUERY);
    return starts.map((start) => ({ key, ids: ids.slice(start, start + IDS_PER_QUERY) }));
  });
  // Only two queries run at once, since Notion has a lower rate limit for them.
  await forEachConcurrently(context, { label: "Counting rows, by hundreds", workers: 2 }, batches, ({ key, ids }) =>
    checkBatch(context, context.state.databases.get(key), ids, checking),
  );
}

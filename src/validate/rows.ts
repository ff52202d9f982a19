import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { changedProperties, type Value } from "../core/blocks/properties.ts";
import { problem } from "../core/model/findings.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { plural, quote } from "../core/text/text.ts";
import { findPage, parentIdOf } from "../notion/calls.ts";
import { NotFoundError } from "../notion/errors.ts";
import { IDS_PER_QUERY, queryRows } from "../notion/query-rows.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import type { Outline } from "../pages/plan/outline.ts";
import { readProperties } from "../pages/reconcile/index.ts";
import type { PageContext, StageContext } from "../run.ts";
import type { Database } from "../state/index.ts";
import { explainAbsence, isUnsettled } from "./missing-page.ts";

interface Checking {
  /** The cards whose row exists are added to this. */
  present: Set<string>;
  /** With this, only the values of rows that were written since the last validation are compared. */
  onlyWritten: boolean;
}

function show(value: Value | undefined): string {
  if (value?.type === "relation" || value?.type === "people") return plural(value.value.length, "entry", "entries");
  const text = String(value?.value ?? "");
  return text === "" ? "nothing" : quote(text);
}

async function checkValues(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  itemId: string,
  row: PageObjectResponse,
): Promise<void> {
  const expected = expectedPage(state, itemId, []).properties;
  const actual = await readProperties(notion, row, Object.keys(expected));
  for (const [id, value] of Object.entries(changedProperties(actual, expected))) {
    const message = `${id === "title" ? "Its title" : `Its property "${value.name}"`} holds ${show(actual[id])} in Notion, and should hold ${show(value)}.`;
    state.findings.add(itemId, "structure", problem(id === "title" ? "title-differs" : "property-differs", message));
  }
}

async function checkBatch(
  context: Pick<StageContext, "state" | "notion" | "scope" | "failed">,
  database: Database | undefined,
  cardIds: string[],
  { present, onlyWritten }: Checking,
): Promise<void> {
  const { pages, items, findings } = context.state;
  const unlessGone = (error: unknown): undefined => {
    if (!(error instanceof NotFoundError)) throw error;
  };
  const found = database && (await queryRows(context.notion, database, cardIds).catch(unlessGone));
  for (const id of cardIds) {
    const record = pages.live(id);
    const rows = found?.get(id) ?? [];
    // A query may lag behind a write, and misses a row whose id somebody changed.
    const row =
      rows.find((each) => each.id === record?.pageId) ??
      (record && found ? await findPage(context.notion, record.pageId) : undefined);
    if (!row || row.in_trash || parentIdOf(row) !== database?.sourceId) {
      if (await explainAbsence(context, items.require(id), row !== undefined && !row.in_trash)) present.add(id);
      continue;
    }
    present.add(id);
    for (const other of rows.filter((each) => each.id !== row.id)) {
      findings.add(
        id,
        "structure",
        problem("page-doubled", `It has a second row, which can be deleted: ${notionUrl(other.id)}`),
      );
    }
    if (!isUnsettled(context, id) && (!onlyWritten || record?.checked === "not")) await checkValues(context, id, row);
  }
}

/** Compares the rows in Notion with their cards. A query shows the values of 100 rows, so all are compared. */
export async function checkRows(context: StageContext, outline: Outline, checking: Checking): Promise<void> {
  const batches = [...new Set(outline.databaseKeys.values())].flatMap((key) => {
    const ids = [...outline.databaseKeys].flatMap(([id, databaseKey]) => (databaseKey === key ? [id] : []));
    const starts = Array.from({ length: Math.ceil(ids.length / IDS_PER_QUERY) }, (_, index) => index * IDS_PER_QUERY);
    return starts.map((start) => ({ key, ids: ids.slice(start, start + IDS_PER_QUERY) }));
  });
  // Only two queries run at once, since Notion has a lower rate limit for them.
  await forEachConcurrently(context, { label: "Counting rows, by hundreds", workers: 2 }, batches, ({ key, ids }) =>
    checkBatch(context, context.state.databases.get(key), ids, checking),
  );
}

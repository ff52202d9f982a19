// An old backup of the state does not know that `cutover --finish` has handed a page over. The page itself shows it.

import type { PageObjectResponse } from "@notionhq/client";
import { fromResponse } from "../../core/blocks/from-notion.ts";
import type { Block } from "../../core/blocks/model.ts";
import type { ItemFailure } from "../../core/errors.ts";
import type { Item } from "../../core/model/items.ts";
import { listIfThere, parentIdOf } from "../../notion/calls.ts";
import { propertyIn } from "../../notion/query-rows.ts";
import { rootOf, titleOf } from "../../plan/decided.ts";
import { markerOn } from "../../plan/header.ts";
import { isOptionFor } from "../../plan/row-properties.ts";
import type { PageContext } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { conflict } from "./conflicts.ts";
import type { TracedValue } from "./merge-values.ts";

export function isPageHandedOver(actual: readonly Block[], expected: readonly Block[]): boolean {
  return markerOn(actual) === "cut" && markerOn(expected) === "link";
}

/** Tells whether a row looks as if it was handed over with a collection that its card has left since. */
export function isStrayRow(
  state: State,
  item: Item,
  row: PageObjectResponse,
  database = state.databases.bySource(parentIdOf(row) ?? ""),
): boolean {
  const address = propertyIn(row, database?.fields.url?.id);
  const collection = propertyIn(row, database?.fields.collection?.id);
  if (address?.type !== "url" || address.url || collection?.type !== "select") return false;
  return !isOptionFor(collection.select, titleOf(state, state.items.require(rootOf(state, item))));
}

/** A hand-over empties a row's address in Guru. Since a person may do that too, a collection's page has to confirm it. */
export async function isRowHandedOver(
  { state, notion }: PageContext,
  item: Item,
  row: PageObjectResponse,
  values: readonly TracedValue[],
): Promise<boolean> {
  if (!values.some(({ change, actual }) => change && actual.type === "url" && !actual.value)) return false;
  const collectionIds = isStrayRow(state, item, row)
    ? state.items.collections().map(({ id }) => id)
    : [rootOf(state, item)];
  for (const pageId of collectionIds.flatMap((id) => state.pages.liveId(id) ?? []))
    if (markerOn((await listIfThere(notion, pageId))?.map(fromResponse) ?? []) === "cut") return true;
  return false;
}

export function handedOver(): ItemFailure {
  return conflict(
    "Its page was handed over, which this state does not know, so nothing was written to it.",
    [],
    "hand-over",
  );
}

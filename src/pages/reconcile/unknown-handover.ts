// An old backup of the state does not know that `cutover --finish` has handed a page over. The page itself shows it.

import { fromResponse } from "../../core/blocks/from-notion.ts";
import type { Block } from "../../core/blocks/model.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { Item } from "../../core/model/items.ts";
import type { PageContext } from "../../run.ts";
import { markerOn } from "../plan/header.ts";
import { bothLinks } from "./conflicts.ts";
import type { TracedValue } from "./merge-values.ts";
import { listIfThere } from "./unrecorded-pages.ts";

export function isPageHandedOver(actual: readonly Block[], expected: readonly Block[]): boolean {
  return markerOn(actual) === "cut" && markerOn(expected) === "link";
}

/** A hand-over empties a row's address in Guru. Since a person may do that too, the collection's page has to confirm it. */
export async function isRowHandedOver(
  { state, notion }: PageContext,
  item: Item,
  values: readonly TracedValue[],
): Promise<boolean> {
  const hasLostAddress = values.some(({ change, actual }) => change && actual.type === "url" && !actual.value);
  const pageId = hasLostAddress && state.pages.liveId(item.collectionId);
  return !!pageId && markerOn((await listIfThere(notion, pageId))?.map(fromResponse) ?? []) === "cut";
}

export function handedOver(item: Item, pageId: string): ItemFailure {
  const advice = 'Use the newest state file, or bring this one up to date with "migrate --adopt".';
  return new ItemFailure(
    "conflict",
    `Its page was handed over, which this state does not know, so nothing was written to it. ${advice} ${bothLinks(item, pageId)}`,
  );
}

// A backup of the state knows its pages, but not what was written to them since, nor that they were handed over.

import { lookKey } from "../../core/blocks/likeness.ts";
import { findPage } from "../../notion/calls.ts";
import {
  blocksOf,
  flattenSlots,
  isStrayRow,
  readProperties,
  type Slot,
  tracePage,
  traceValues,
} from "../../pages/reconcile/index.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { type Marker, markerOn } from "../../plan/header.ts";
import { forEachIsolated, type StageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";

/** Notion's times are cut to the minute. */
const MINUTE_MS = 60_000;

function isLaterWrite({ notion }: StageContext, { change, written, actual }: Slot): boolean {
  if (change === "added") return !!actual && notion.authors.isToolAlone(actual.createdBy);
  return change === "stored" && !!written && !!actual && lookKey(written) !== lookKey(actual.block);
}

/** Returns the page's marker, and whether a run that the state does not know of may have written to it. */
async function examine(
  context: StageContext,
  record: LivePage,
): Promise<{ marker: Marker; mayBeNewer: boolean } | undefined> {
  const { state, notion } = context;
  const { itemId, properties } = record;
  const item = state.items.require(itemId);
  const page = await findPage(notion, record.pageId);
  if (!page || page.in_trash) return undefined;
  const { slots, blocks } = await tracePage(context, record, { expected: [], page });
  const values = traceValues(
    context,
    record,
    { actual: await readProperties(notion, page, properties), page },
    properties,
  );
  const known = new Set(
    (["merged", "kept", "reported"] as const).flatMap((list) => [...state.facts.work(itemId, list)]),
  );
  const hasNewValue = values.some(({ change, work }) => change === "edited" && !known.has(work.key));
  // What such a run wrote, a person may have deleted since, and then only the times tell.
  const mayHaveHadChange =
    state.facts.get(itemId, "changedInGuru") === true &&
    Date.parse(item.details.modified ?? "") < Date.parse(page.last_edited_time) + MINUTE_MS;
  return {
    marker: isStrayRow(state, item, page) ? "stray" : markerOn(blocksOf(blocks)),
    mayBeNewer:
      mayHaveHadChange ||
      flattenSlots(slots).some((slot) => isLaterWrite(context, slot)) ||
      (hasNewValue && notion.authors.isToolAlone(page.last_edited_by.id)),
  };
}

/**
 * Reads the pages that the state knows, and forgets what it has recorded of those that may have been written since.
 * Returns their markers, by the id of their item.
 */
export async function reviewKnownPages(context: StageContext): Promise<Map<string, Marker>> {
  const { state, scope } = context;
  const records = state.items
    .within(...scope.collectionIds)
    .flatMap(({ id }) => (isHandedOver(state, id) ? [] : (state.pages.live(id) ?? [])))
    .filter(({ digest }) => digest !== null);
  const markers = new Map<string, Marker>();

  await forEachIsolated(context, "Holding the state against Notion", "load", records, async (record) => {
    const { itemId } = record;
    const found = await examine(context, record);
    if (found) markers.set(itemId, found.marker);
    if (!found?.mayBeNewer) return;
    state.transaction(() => {
      state.pages.update(itemId, { status: "adopted", digest: null, properties: {}, checked: "not" });
      state.facts.set(itemId, "blocks", undefined);
      state.pages.markAnchorsStale(itemId);
    });
    context.recordAction(itemId, "adopt");
  });
  return markers;
}

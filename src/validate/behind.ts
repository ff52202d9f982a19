// This finds what the state alone can tell: which pages do not have what was last read from Guru.

import { hasValues } from "../core/blocks/properties.ts";
import type { ItemFinding } from "../core/model/findings.ts";
import { problem, warning } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import { bodyIsCurrent } from "../pages/reconcile/index.ts";
import { missingComments } from "../plan/comments.ts";
import type { ExpectedPage } from "../plan/expected-page.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { isHandedOver } from "../plan/handover.ts";
import { homeIdOf, type Outline } from "../plan/outline.ts";
import type { State } from "../state/index.ts";

/** Tells whether a page was last written from the card as it is now. */
export function isWrittenAs(state: State, expected: ExpectedPage): boolean {
  const { id } = expected.item;
  const record = state.pages.live(id);
  return (
    !!record &&
    state.contents.isConverted(id) &&
    bodyIsCurrent(record, expected) &&
    hasValues(record.properties, expected.properties)
  );
}

/** Tells whether a page was last put somewhere else than its card belongs now. */
export function isMisplaced(state: State, outline: Outline, itemId: string): boolean {
  const hasHome = outline.databaseKeys.has(itemId) || outline.homes.has(itemId);
  return hasHome && state.pages.get(itemId)?.parentId !== homeIdOf(state, outline, itemId);
}

/** The pages that are behind themselves are left out of the comparison, so that one move is blamed on one card. */
function isOutOfOrder(state: State, outline: Outline, itemId: string, behind: ReadonlyMap<string, string>): boolean {
  const { pages } = state;
  const isSettled = (id: string | undefined): boolean =>
    !!id && outline.homes.has(id) && !behind.has(id) && !isHandedOver(state, id);
  const places = (outline.places.get(itemId) ?? []).filter(({ item }) => isSettled(item.id));
  const arranged = pages.arrangement(itemId).filter(({ pageId }) => isSettled(pages.itemOf(pageId)));
  return (
    places.map(({ item, link }) => `${pages.liveId(item.id)} ${link}`).join() !==
    arranged.map(({ pageId, link }) => `${pageId} ${link}`).join()
  );
}

/** Returns why each item's page is behind, by the item's id. It takes no request. */
export function pagesBehind(state: State, outline: Outline): Map<string, string> {
  const behind = new Map<string, string>();
  const items = outline.items.filter(({ id }) => !isHandedOver(state, id));
  for (const { id } of items) {
    if (!state.pages.live(id)?.digest) behind.set(id, "It has no finished page in Notion.");
    else if (isMisplaced(state, outline, id)) behind.set(id, "It has moved in Guru, and its page has not.");
    else if (!isWrittenAs(state, expectedPage(state, id))) behind.set(id, "Its page is behind Guru.");
  }
  const reordered = items.filter(
    ({ id, kind }) => kind !== "card" && !behind.has(id) && isOutOfOrder(state, outline, id, behind),
  );
  for (const { id } of reordered) behind.set(id, "Its cards, or their order, have changed in Guru.");
  return behind;
}

export function behindProblem(itemId: string, reason: string): ItemFinding {
  return { ...problem("behind", `${reason} Run "sync".`), itemId };
}

/** Returns a warning for each of these cards that has a page, and comments that are not on it. */
export function commentWarnings(state: State, items: readonly ItemSummary[]): ItemFinding[] {
  return items.flatMap(({ id }) => {
    const count = state.pages.liveId(id) ? missingComments(state, id) : 0;
    const message = `Its page lacks ${plural(count, "comment")}, or the last changes to them. Let the Notion connection read and insert comments, and run "sync".`;
    return count > 0 ? [{ ...warning("comments-missing", message), itemId: id }] : [];
  });
}

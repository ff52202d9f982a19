// After `cutover --finish`, Notion is the source of a page. What Guru says of its card is only reported from then on.

import { notionUrl } from "../core/blocks/links.ts";
import { digest } from "../core/digest.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { tagNames } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { formatTime } from "../core/text/text.ts";
import { PAGE_SOURCES, type State } from "../state/index.ts";
import { type Marker, usualUrl } from "./header.ts";

export function isHandedOver(state: State, itemId: string): boolean {
  return state.facts.get(itemId, "handover") !== undefined;
}

/** Returns the part of a scope whose source is still Guru. */
export function withoutHandedOver(state: State, scope: Scope): Scope {
  return { ...scope, collectionIds: scope.collectionIds.filter((id) => !isHandedOver(state, id)) };
}

/** Returns a digest of what a team would want to hear of. A verification that runs out is not among that. */
export function cardDigest({ items, contents, comments }: State, itemId: string): string {
  const { title, collectionId, leftOut, details } = items.require(itemId);
  const content = contents.source(itemId)?.content;
  return digest([
    title,
    collectionId,
    leftOut,
    tagNames(details),
    items.parentsOf(itemId),
    content,
    comments.threads(itemId),
  ]);
}

/** A card that is left out may still have an old conflict, which no later run would look at again. */
function dropProblemsOfPage({ findings }: State, itemId: string): void {
  const all = findings.of(itemId);
  for (const source of PAGE_SOURCES.filter((each) =>
    all.some(({ source, severity }) => source === each && severity === "problem"),
  ))
    findings.replace(itemId, source, []);
}

function handOverPage(state: State, itemId: string, ofCard = cardDigest(state, itemId)): void {
  state.facts.set(itemId, "handover", { at: new Date().toISOString(), cardDigest: ofCard });
  dropProblemsOfPage(state, itemId);
}

/** Hands over those pages of a collection that are not yet, and leaves out its cards and folders that have no page. */
export function handOver(
  state: State,
  collectionId: string,
  digestOf = (id: string): string => cardDigest(state, id),
): void {
  for (const { id, leftOut } of state.items.within(collectionId)) {
    if (state.pages.liveId(id) || id === collectionId) {
      if (!isHandedOver(state, id)) handOverPage(state, id, digestOf(id));
    } else if (!leftOut && !state.pages.isDeleted(id)) state.items.leaveOut(id, "handed-over");
  }
}

/**
 * Records the hand-overs that the state had lost, by the markers on the pages. Where people have deleted that of a
 * collection's page, those of the pages in it have to tell.
 */
export function restoreHandovers(state: State, markers: ReadonlyMap<string, Marker>): void {
  for (const [id, marker] of markers) {
    if (marker !== "cut" || !state.pages.liveId(id) || isHandedOver(state, id)) continue;
    const { collectionId } = state.items.require(id);
    if (id === collectionId || markers.get(collectionId) === "none") handOver(state, collectionId);
    else handOverPage(state, id);
  }
  if (!state.items.collections().some(({ id }) => isHandedOver(state, id))) return;
  for (const [id, marker] of markers)
    if (marker === "stray" && state.pages.liveId(id) && !isHandedOver(state, id)) handOverPage(state, id);
}

/** Returns the warning about a card or folder that Guru has in another form than when it was handed over. */
export function changeSinceHandover(state: State, id: string): Finding | undefined {
  const item = state.items.require(id);
  const { leftOut } = item;
  const [handover, pageId] = [state.facts.get(id, "handover"), state.pages.liveId(id)];
  if (!handover || !pageId) {
    const message = `It has no page, and gets none now that its collection is handed over. Copy it by hand: ${usualUrl(item)}`;
    return leftOut === "handed-over" ? warning("changed-after-handover", message) : undefined;
  }
  if (handover.cardDigest === cardDigest(state, id)) return undefined;
  const when = item.details.modified ? `, where it was last modified on ${formatTime(item.details.modified)}` : "";
  const what = leftOut
    ? `It is no longer among its collection's cards in Guru (${leftOut})`
    : `It has changed in Guru${when}`;
  return warning(
    "changed-after-handover",
    `${what}. Its page was handed over before that, and stays as it is. Notion: ${notionUrl(pageId)} Guru: ${usualUrl(item)}`,
  );
}

// An item as the user has decided it: its title, its owner and its place. `folders.ts` says where Guru has it.

import { type Item, type ItemSummary, isInItsCollection, type Person } from "../core/model/items.ts";
import type { ItemDecision, State } from "../state/index.ts";
import { cleanTitle } from "./cleanup.ts";

/** Returns an item's decision as far as it can be carried out. */
export function decisionOn({ decisions }: State, id: string): ItemDecision | undefined {
  const decision = decisions.get(id);
  return decision?.lapse ? { ...decision, into: undefined, under: undefined } : decision;
}

/** Returns the item that stays in the place of this one. That is the item itself, unless it is merged. */
export function survivorOf(state: State, id: string): string {
  const chain = new Set([id]);
  for (const each of chain) chain.add(decisionOn(state, each)?.into ?? each);
  return [...chain].at(-1) ?? id;
}

/** Returns the items that are merged into this one, also by way of others. */
export function mergedInto({ decisions }: State, id: string): string[] {
  const all = new Set([id]);
  for (const each of all) for (const { id, into, lapse } of decisions.naming(each)) if (into && !lapse) all.add(id);
  return [...all].slice(1);
}

export function titleOf(state: State, item: Pick<Item, "id" | "title" | "collectionId">): string {
  // The title of a card that went private is erased, and stays so.
  return item.title && (state.decisions.get(item.id)?.title ?? cleanTitle(state, item));
}

/** Returns the folders that Guru has an item in, or else its collection. */
export function guruHomesOf({ items }: State, { id, kind, collectionId }: ItemSummary): string[] {
  if (kind === "collection") return [];
  const homes = items
    .parentsOf(id)
    .map((each) => items.require(each))
    .filter((each) => each.collectionId === collectionId && isInItsCollection(each));
  return homes.length > 0 ? homes.map((each) => each.id) : [collectionId];
}

/** Returns the folders or collections that are to hold an item. Some of them may be dropped. */
export function homesOf(state: State, item: ItemSummary): string[] {
  const under = decisionOn(state, item.id)?.under;
  return [...new Set((under ? [under] : guruHomesOf(state, item)).map((id) => survivorOf(state, id)))];
}

/** The way from a collection down to a folder. */
export type Path = [collection: Item, ...folders: Item[]];

function keptHomesOf(state: State, item: ItemSummary): Item[] {
  const homes = homesOf(state, item).map((id) => state.items.require(id));
  const kept = homes.filter(({ id }) => !state.items.droppedAs(id));
  return kept.length > 0 ? kept : homes;
}

/** Where several hold a folder, the first is followed. Folders that hold each other end in their collection. */
export function pathTo(state: State, container: Item, below: readonly string[] = []): Path {
  if (container.kind === "collection") return [container];
  const seen = [...below, container.id];
  const home = keptHomesOf(state, container).find(({ id }) => !seen.includes(id));
  const above: Path = home ? pathTo(state, home, seen) : [state.items.require(container.collectionId)];
  return [...above, container];
}

/** Returns the path to each home of a card or folder. */
export function pathsAbove(state: State, item: ItemSummary): Path[] {
  return keptHomesOf(state, item).map((home) => pathTo(state, home, [item.id]));
}

/** Returns the id of the collection that an item ends up in, whose parent and layout it gets. */
export function rootOf(state: State, item: ItemSummary): string {
  if (!state.decisions.hasAny()) return item.collectionId;
  const roots = pathsAbove(state, item).map(([root]) => root.id);
  return roots.includes(item.collectionId) ? item.collectionId : (roots[0] ?? item.collectionId);
}

export function pathText(state: State, path: readonly Item[]): string {
  return path.map((each) => titleOf(state, each)).join(" / ");
}

/** Returns the paths of the folders that are to hold a card, each without its collection. */
export function folderPathsOf(state: State, card: ItemSummary): string[] {
  return pathsAbove(state, card).flatMap(([, ...folders]) => (folders.length > 0 ? pathText(state, folders) : []));
}

/** A new owner of a folder or collection is that of the cards in it. The nearest decision counts. */
function newOwnerOf(state: State, card: ItemSummary): Person | undefined {
  const ids = new Set([card.id]);
  for (const id of ids) {
    const { owner, into, under } = decisionOn(state, id) ?? {};
    if (owner) return owner;
    for (const above of [into ?? under ?? guruHomesOf(state, state.items.require(id))].flat()) ids.add(above);
  }
  return undefined;
}

/** Returns an item with the title and the owner that its page is to have. */
export function asDecided(state: State, item: Item): Item {
  const owner = item.kind === "card" && state.decisions.hasAny() && newOwnerOf(state, item);
  return { ...item, title: titleOf(state, item), details: owner ? { ...item.details, owner } : item.details };
}

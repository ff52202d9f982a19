// Where an item stands in Guru, whatever the plan makes of it.

import { type Item, type ItemSummary, isInItsCollection } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import type { State } from "../state/index.ts";

export function itemsInScope(state: State, { collectionIds }: Scope): ItemSummary[] {
  return state.items.within(...collectionIds).filter((item) => !item.leftOut);
}

/** Returns the folders above an item, from the top down. Where several hold one, the first is followed. */
function foldersAbove(state: State, id: string, below: string[] = []): Item[] {
  const [parent] = state.items
    .parentsOf(id)
    .filter((each) => !below.includes(each))
    .map((each) => state.items.require(each))
    .filter(isInItsCollection);
  return parent?.kind === "folder" ? [...foldersAbove(state, parent.id, [...below, id]), parent] : [];
}

/** Returns a folder with those above it, from the top down. */
export function folderChain(state: State, folder: Item): Item[] {
  return [...foldersAbove(state, folder.id), folder];
}

export function folderChainsOf(state: State, { id, collectionId }: ItemSummary): Item[][] {
  const holders = state.items.parentsOf(id).map((each) => state.items.require(each));
  return holders
    .filter((each) => each.kind === "folder" && each.collectionId === collectionId && isInItsCollection(each))
    .map((folder) => folderChain(state, folder));
}

/** Returns the titles from the collection down to a folder. */
export function pathOf(state: State, id: string): string[] {
  const item = state.items.require(id);
  return [state.items.require(item.collectionId), ...(item.kind === "folder" ? folderChain(state, item) : [])].map(
    ({ title }) => title,
  );
}

import type { Item, ItemSummary } from "../core/model/items.ts";
import { templatesFolderOf } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import type { State } from "../state/index.ts";

/** A place is one entry on a folder's page. `link` is set where the item has its page in another folder. */
export interface Place {
  item: ItemSummary;
  link: boolean;
}

/** The outline says where every collection, folder and card belongs in Notion. */
export interface Outline {
  /** Each item comes after its parent. */
  items: ItemSummary[];
  /** An item's home is the id of the folder or collection that holds its page. A collection has none. */
  homes: Map<string, string>;
  /** Each folder and collection has its places here, in Guru's order. */
  places: Map<string, Place[]>;
  /** Each card that is a row has the key of its database here. Such a card has no home and no place. */
  databaseKeys: Map<string, string>;
  /** These are the rows that each folder and collection holds in Guru. */
  rows: Map<string, ItemSummary[]>;
}

export function itemsInScope(state: State, { collectionIds }: Scope): ItemSummary[] {
  return collectionIds.flatMap((id) => state.items.within(id)).filter((item) => !item.leftOut);
}

function addCollection(state: State, collectionId: string, outline: Outline): void {
  const items = new Map(
    state.items.within(collectionId).flatMap((item) => (item.leftOut ? [] : [[item.id, item] as const])),
  );
  const collection = items.get(collectionId);
  if (!collection) return;
  const containers = [...items.values()].filter(({ kind }) => kind !== "card");
  const children = new Map(
    containers.map(({ id }) => [id, state.items.childrenOf(id).flatMap((child) => items.get(child) ?? [])]),
  );
  const filed = new Set([...children.values()].flat());
  const holders = new Map(
    containers.flatMap(({ id }) => {
      const pageId = state.pages.liveId(id);
      return pageId ? [[pageId, id] as const] : [];
    }),
  );

  /** A card in several folders keeps the home it has. A new one takes the first. */
  const isHome = (item: ItemSummary, containerId: string): boolean => {
    if (outline.homes.has(item.id) || item.kind === "collection") return false;
    const parentId = item.kind === "card" ? state.pages.get(item.id)?.parentId : undefined;
    const holder = parentId && holders.get(parentId);
    return !holder || holder === containerId || !children.get(holder)?.includes(item);
  };
  const place = (container: ItemSummary, item: ItemSummary): void => {
    const databaseKey = state.rows.databaseOf(item.id);
    if (databaseKey) {
      outline.rows.get(container.id)?.push(item);
      if (!outline.databaseKeys.has(item.id)) outline.items.push(item);
      outline.databaseKeys.set(item.id, databaseKey);
      return;
    }
    const link = !isHome(item, container.id);
    outline.places.get(container.id)?.push({ item, link });
    if (link) return;
    outline.homes.set(item.id, container.id);
    visit(item);
  };
  const visit = (item: ItemSummary): void => {
    outline.items.push(item);
    if (item.kind === "card") return;
    outline.places.set(item.id, []);
    outline.rows.set(item.id, []);
    for (const child of children.get(item.id) ?? []) place(item, child);
  };

  visit(collection);
  // What no folder holds goes under the collection. The templates follow, and folders that hold each other in a circle.
  const isUnfiled = (item: ItemSummary): boolean => !filed.has(item) && item.id !== templatesFolderOf(collectionId);
  for (const isNext of [isUnfiled, ({ kind }: ItemSummary) => kind === "folder"]) {
    for (const item of items.values())
      if (item !== collection && !outline.homes.has(item.id) && isNext(item)) place(collection, item);
  }
}

export function outlineOf(state: State, { collectionIds }: Scope): Outline {
  const outline: Outline = { items: [], homes: new Map(), places: new Map(), databaseKeys: new Map(), rows: new Map() };
  for (const id of collectionIds) addCollection(state, id, outline);
  return outline;
}

function isInItsCollection({ leftOut }: ItemSummary): boolean {
  return leftOut === null || leftOut === "filter";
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

/** Returns the chain of each folder that holds a card. */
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

/** Returns the folders and collections, level by level from the top. */
export function containerLevels(outline: Outline): ItemSummary[][] {
  const depths = new Map<string | undefined, number>();
  const levels: ItemSummary[][] = [];
  for (const item of outline.items.filter(({ kind }) => kind !== "card")) {
    const depth = (depths.get(outline.homes.get(item.id)) ?? -1) + 1;
    depths.set(item.id, depth);
    levels[depth] ??= [];
    levels[depth].push(item);
  }
  return levels;
}

/** Returns the data source or the page that a card's or folder's page belongs in, once that exists. */
export function homeIdOf({ pages, databases }: State, outline: Outline, itemId: string): string | undefined {
  const [databaseKey, home] = [outline.databaseKeys.get(itemId), outline.homes.get(itemId)];
  if (databaseKey) return databases.get(databaseKey)?.sourceId;
  return home === undefined ? undefined : pages.liveId(home);
}

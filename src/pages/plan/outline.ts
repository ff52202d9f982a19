import type { Item, ItemSummary } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import type { State } from "../../state/index.ts";

/** One place on a folder's page. `link` is set where the item has its page in another folder. */
export interface Place {
  item: ItemSummary;
  link: boolean;
}

/** Where every collection, folder and card belongs in Notion. */
export interface Outline {
  /** Each after its parent. */
  items: ItemSummary[];
  /** The id of the folder or collection that holds an item's page. A collection has none. */
  homes: Map<string, string>;
  /** In Guru's order, for each folder and collection. */
  places: Map<string, Place[]>;
  /** The key of the database, for each card that is a row. Such a card has no home and no place. */
  databaseKeys: Map<string, string>;
  /** The rows that each folder and collection holds in Guru. */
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
  // What no folder holds goes under the collection; last, the folders that only hold each other.
  for (const isNext of [(item: ItemSummary) => !filed.has(item), ({ kind }: ItemSummary) => kind === "folder"]) {
    for (const item of items.values())
      if (item !== collection && !outline.homes.has(item.id) && isNext(item)) place(collection, item);
  }
}

export function outlineOf(state: State, { collectionIds }: Scope): Outline {
  const outline: Outline = { items: [], homes: new Map(), places: new Map(), databaseKeys: new Map(), rows: new Map() };
  for (const id of collectionIds) addCollection(state, id, outline);
  return outline;
}

/** The folders above an item, from the top down, by way of the first that holds each. */
function foldersAbove(state: State, id: string, below: string[] = []): Item[] {
  const [parent] = state.items
    .parentsOf(id)
    .filter((each) => !below.includes(each))
    .map((each) => state.items.require(each))
    .filter(({ leftOut }) => leftOut !== "deleted");
  return parent?.kind === "folder" ? [...foldersAbove(state, parent.id, [...below, id]), parent] : [];
}

/** A folder with those above it, from the top down. */
export function folderChain(state: State, folder: Item): Item[] {
  return [...foldersAbove(state, folder.id), folder];
}

/** For each folder that holds a card, its chain. */
export function folderChainsOf(state: State, { id, collectionId }: ItemSummary): Item[][] {
  const holders = state.items.parentsOf(id).map((each) => state.items.require(each));
  return holders
    .filter((each) => each.kind === "folder" && each.collectionId === collectionId && each.leftOut !== "deleted")
    .map((folder) => folderChain(state, folder));
}

/** The titles from the collection down to a folder. */
export function pathOf(state: State, id: string): string[] {
  const item = state.items.require(id);
  return [state.items.require(item.collectionId), ...(item.kind === "folder" ? folderChain(state, item) : [])].map(
    ({ title }) => title,
  );
}

/** The folders and collections, level by level from the top. */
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

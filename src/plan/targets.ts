// This says what should become of each collection, folder and card. All else in the plan follows from it.

import { type ItemSummary, type Reason, templatesFolderOf } from "../core/model/items.ts";
import type { State } from "../state/index.ts";
import { parentOf } from "./parents.ts";

/**
 * Where an item's page belongs. It is `detached` if people have deleted or own the page of the item that it is under:
 * then it stays where it is, and has no place among siblings.
 */
export type Place = { under: string; detached?: true } | { parent: string | undefined } | { database: string };

/** One line on a folder's page: a child page, or with `link` a link to a card whose page is in another folder. */
export interface Entry {
  item: ItemSummary;
  link: boolean;
}

/** `unit` is the Guru collection that an item is run and rolled back with. It is not where the item goes. */
type Identity = Pick<ItemSummary, "id" | "kind" | "title"> & { unit: string };

/** Its page is kept in step with Guru. A folder or collection has `entries` in Guru's order, and the `rows` that it holds. */
export type Synced = Identity & { fate: "sync"; place: Place; entries: Entry[]; rows: ItemSummary[] };

/** A `frozen` page was handed over, and only its links still change. An item to `leave` is to have no page. */
export type Target = Synced | (Identity & ({ fate: "frozen" } | { fate: "leave"; why: Reason }));

function unplaced(
  state: State,
  { id, kind, title, collectionId: unit, leftOut }: ItemSummary,
  frozen: ReadonlySet<string>,
): Target | undefined {
  if (frozen.has(id)) return { id, kind, title, unit, fate: "frozen" };
  const why =
    leftOut ?? (state.pages.isDeleted(id) ? "deleted-in-notion" : frozen.has(unit) ? "handed-over" : undefined);
  return why && { id, kind, title, unit, fate: "leave", why };
}

/** Walks one collection from the top, so that each target comes after the one that it is under. */
function addCollection(state: State, unit: string, frozen: ReadonlySet<string>, targets: Map<string, Target>): void {
  const { pages } = state;
  const all = state.items.within(unit);
  for (const item of all) {
    const target = unplaced(state, item, frozen);
    if (target) targets.set(item.id, target);
  }
  const items = new Map(all.flatMap((item) => (item.leftOut ? [] : [[item.id, item] as const])));
  const collection = items.get(unit);
  if (!collection || frozen.has(unit)) return;
  const containers = [...items.values()].filter(({ kind }) => kind !== "card");
  const children = new Map(
    containers.map(({ id }) => [id, state.items.childrenOf(id).flatMap((child) => items.get(child) ?? [])]),
  );
  const holders = new Map(containers.map(({ id }) => [pages.get(id)?.pageId ?? "", id]));
  const holderOf = ({ id }: ItemSummary): string | undefined => holders.get(pages.get(id)?.parentId ?? "none");
  const walked = new Set<string>();

  /** A card in several folders keeps the home it has. A new one takes the first. */
  const isHome = (item: ItemSummary, containerId: string): boolean => {
    if (walked.has(item.id)) return false;
    const holder = item.kind === "card" ? holderOf(item) : undefined;
    return !holder || holder === containerId || !children.get(holder)?.includes(item);
  };
  /** What comes into a folder that people have deleted goes to `shownOn`: the nearest page above that is kept in step. */
  const file = (item: ItemSummary, container: ItemSummary, shownOn: Synced | undefined): void => {
    const [own, database] = [targets.get(container.id), state.rows.databaseOf(item.id)];
    const isSynced = (targets.get(item.id)?.fate ?? "sync") === "sync";
    if (database) {
      if (isSynced && own?.fate === "sync") own.rows.push(item);
      if (!walked.has(item.id)) visit(item, { database }, shownOn);
    } else if (!isHome(item, container.id)) {
      if (own?.fate === "sync" && targets.get(item.id)?.fate !== "leave") own.entries.push({ item, link: true });
    } else if (
      !shownOn ||
      own?.fate === "frozen" ||
      (own !== shownOn && pages.liveId(item.id) && holderOf(item) === container.id)
    ) {
      visit(item, { under: container.id, detached: true }, shownOn);
    } else {
      if (isSynced) shownOn.entries.push({ item, link: false });
      visit(item, { under: shownOn.id }, shownOn);
    }
  };
  const visit = (item: ItemSummary, place: Place, shownOn: Synced | undefined): void => {
    const { id, kind, title } = item;
    const target = targets.get(id) ?? { id, kind, title, unit, fate: "sync", place, entries: [], rows: [] };
    walked.add(id);
    targets.set(id, target);
    for (const child of children.get(id) ?? []) file(child, item, target.fate === "sync" ? target : shownOn);
  };

  visit(collection, { parent: parentOf(state, unit) }, undefined);
  // What no folder holds goes under the collection. The templates follow, and folders that hold each other in a circle.
  const [top, filed] = [targets.get(unit), new Set([...children.values()].flat())];
  const isUnfiled = (item: ItemSummary): boolean => !filed.has(item) && item.id !== templatesFolderOf(unit);
  for (const isNext of [isUnfiled, ({ kind }: ItemSummary) => kind === "folder"])
    for (const item of items.values())
      if (!walked.has(item.id) && isNext(item)) file(item, collection, top?.fate === "sync" ? top : undefined);
}

/** Returns the target of every item in these collections, by its id. It takes the state alone. */
export function targetsOf(state: State, collectionIds: readonly string[]): Map<string, Target> {
  const [targets, frozen] = [new Map<string, Target>(), new Set(state.facts.handedOver())];
  for (const id of collectionIds) addCollection(state, id, frozen, targets);
  return targets;
}

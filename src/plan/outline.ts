import type { Scope } from "../core/model/scope.ts";
import type { State } from "../state/index.ts";
import { type Place, type Synced, targetsOf } from "./targets.ts";

/** The targets of a run that are kept in step, with the indexes that the stages look things up in. */
export interface Outline {
  /** Each comes after the one that it is under. */
  items: Synced[];
  /** The folder or collection that each page is under. A collection and a row have none. */
  homes: Map<string, string>;
  containers: Map<string, Synced>;
  databaseKeys: Map<string, string>;
}

export function outlineOf(state: State, { collectionIds }: Scope): Outline {
  const items = [...targetsOf(state, collectionIds).values()].filter((target) => target.fate === "sync");
  return {
    items,
    homes: new Map(items.flatMap(({ id, place }) => ("under" in place ? [[id, place.under]] : []))),
    containers: new Map(items.flatMap((target) => (target.kind === "card" ? [] : [[target.id, target]]))),
    databaseKeys: new Map(items.flatMap(({ id, place }) => ("database" in place ? [[id, place.database]] : []))),
  };
}

/** Returns the folders and collections, level by level from the top. */
export function containerLevels(outline: Outline): Synced[][] {
  const depths = new Map<string | undefined, number>();
  const levels: Synced[][] = [];
  for (const item of outline.items.filter(({ kind }) => kind !== "card")) {
    const depth = (depths.get(outline.homes.get(item.id)) ?? -1) + 1;
    depths.set(item.id, depth);
    levels[depth] ??= [];
    levels[depth].push(item);
  }
  return levels;
}

/** Returns the data source or the page that an item's page belongs in, once that exists. */
export function homeIdOf({ pages, databases }: State, place: Place): string | undefined {
  if ("database" in place) return databases.get(place.database)?.sourceId;
  return "parent" in place ? place.parent : pages.liveId(place.under);
}

import type { Scope } from "../core/model/scope.ts";
import type { State } from "../state/index.ts";
import { lacksConsent } from "./parents.ts";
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

/**
 * A run meets items of other collections: the hosts of its own, and what stands beside those. This returns its scope
 * with them skipped, but for the hosts whose page it has to make.
 */
export function sparingOthers(state: State, scope: Scope): Scope {
  if (!state.decisions.hasAny()) return scope;
  const { items, containers } = outlineOf(state, scope);
  const isOther = (unit: string): boolean => !scope.collectionIds.includes(unit);
  // The cards of others cannot give a restricted collection its first page.
  const awaitsConsent = (root: string): boolean => lacksConsent(state, root) && !state.pages.liveId(root);
  const hosts = items.filter(
    ({ id, unit, root }) => isOther(unit) && (state.pages.live(id)?.digest || (isOther(root) && awaitsConsent(root))),
  );
  const beside = items
    .flatMap(({ entries }) => entries.map(({ item }) => item))
    .filter(({ id, collectionId }) => isOther(collectionId) && !containers.has(id));
  return { ...scope, skipped: new Set([...scope.skipped, ...[...hosts, ...beside].map(({ id }) => id)]) };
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

// What each folder and collection is to hold, and in which order: Guru's tree with the user's decisions in it.

import { type ItemSummary, templatesFolderOf } from "../core/model/items.ts";
import type { State } from "../state/index.ts";
import { survivorOf } from "./decided.ts";

/**
 * Returns the children of each container among `all`, which are whole collections. A container has its own first, then
 * those of the containers that are merged into it, and then what was moved there. So whatever comes lands at the end,
 * which is the only place that Notion moves a page to.
 */
export function treeOf(state: State, all: readonly ItemSummary[]): Map<string, ItemSummary[]> {
  const kept = new Map(all.flatMap((item) => (item.leftOut ? [] : [[item.id, item] as const])));
  const placed = new Map(
    state.decisions.all().flatMap(({ id, under, lapse }) => (under && !lapse ? [[id, under]] : [])),
  );
  const containers = all.filter(({ kind, leftOut }) => kind !== "card" && (!leftOut || leftOut === "merged"));
  const inGuru = new Map(
    containers.map(({ id, collectionId }) => {
      const children = state.items.childrenOf(id).flatMap((child) => kept.get(child) ?? []);
      return [id, children.filter((child) => child.collectionId === collectionId && !placed.has(child.id))];
    }),
  );
  // What no folder holds goes under the collection, and the templates follow.
  const filed = new Set([...inGuru.values()].flat());
  const unfiled = [...kept.values()].filter(
    (item) => item.kind !== "collection" && !filed.has(item) && !placed.has(item.id),
  );
  const isTemplates = ({ id, collectionId }: ItemSummary): number => Number(id === templatesFolderOf(collectionId));
  for (const item of unfiled.sort((a, b) => isTemplates(a) - isTemplates(b))) inGuru.get(item.collectionId)?.push(item);

  const tree = new Map(containers.flatMap(({ id, leftOut }) => (leftOut ? [] : [[id, new Set(inGuru.get(id))]])));
  const add = (containerId: string, item: ItemSummary | undefined): void => {
    if (item) tree.get(survivorOf(state, containerId))?.add(item);
  };
  for (const { id, leftOut } of containers) if (leftOut) for (const item of inGuru.get(id) ?? []) add(id, item);
  for (const [id, under] of placed) add(under, kept.get(id));
  return new Map([...tree].map(([id, children]) => [id, [...children]]));
}

// Permissions do not carry over, so a page is seen by whoever can see its place. This compares readers in Guru's terms.

import type { ItemSummary } from "../core/model/items.ts";
import type { State } from "../state/index.ts";
import type { Path } from "./decided.ts";
import { folderChain, folderChainsOf } from "./folders.ts";

const EVERYBODY = "all members";

/** An export does not tell who may read, and there a parent of its own is the sign that the user keeps a collection apart. */
export function isOpenToAll(state: State, collectionId: string): boolean {
  const { restricted, readers, parentId } = state.ledger.get(collectionId) ?? {};
  return !restricted && (!!readers || !parentId);
}

/** Returns who may read an item in Guru. Readers that are not known go by a name that no other collection has. */
function readersOf(state: State, item: ItemSummary): Set<string> {
  const { restricted, readers, parentId, folderReaders = {} } = state.ledger.get(item.collectionId) ?? {};
  if (isOpenToAll(state, item.collectionId)) return new Set([EVERYBODY]);
  const folders =
    item.kind === "folder" ? folderChain(state, state.items.require(item.id)) : folderChainsOf(state, item).flat();
  const granted = [...(readers ?? []), ...folders.flatMap(({ id }) => folderReaders[id] ?? [])];
  const names = granted.map(({ name }) => name.toLowerCase());
  return new Set(readers?.length ? names : [...names, `readers of ${restricted ? item.collectionId : parentId}`]);
}

/** Tells whether somebody may read `other` in Guru who may not read `item`. */
export function hasFurtherReaders(state: State, other: ItemSummary, item: ItemSummary): boolean {
  const own = readersOf(state, item);
  return !own.has(EVERYBODY) && [...readersOf(state, other)].some((name) => !own.has(name));
}

/**
 * Tells whether people who may not read an item in Guru would see it at the end of this path. Each step counts, since a
 * folder may itself have been moved into the open, with a consent that does not cover the item.
 */
export function isExposedBy(state: State, path: Path, item: ItemSummary): boolean {
  const [own, root] = [state.ledger.get(item.collectionId), state.ledger.get(path[0].id)];
  const leavesItsParent = !!own?.restricted && !!own.parentId && !root?.parentId && !!state.pages.liveId(path[0].id);
  return leavesItsParent || path.some((each) => !each.details.made && hasFurtherReaders(state, each, item));
}

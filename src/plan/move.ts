// `--move` changes nothing but the state: the parents, the layouts and the keys of the databases. That makes moves due,
// so whichever run comes next carries them out.

import type { Layout } from "../core/config/schema.ts";
import { Stop } from "../core/errors.ts";
import { isCalledAnyOf } from "../core/model/choose-collections.ts";
import type { Scope } from "../core/model/scope.ts";
import { quote } from "../core/text/text.ts";
import type { StateAndOptions } from "../run.ts";
import type { Database, LedgerEntry, State } from "../state/index.ts";
import { baseKeyOf, CARDS, keyUnder, ownParentOfDatabase } from "./database-specs.ts";
import { rootOf } from "./decided.ts";
import { hasPages, layoutOf } from "./destinations.ts";
import { isHandedOver } from "./handover.ts";
import { parentOf } from "./parents.ts";

interface Destination {
  parent: string | undefined;
  layout: Layout;
}

export interface Move {
  common: Destination;
  collections: { id: string; title: string; from: Destination; to: Destination; hasOwnLayout: boolean }[];
}

function valueFor<T>(entry: LedgerEntry, byName: Record<string, T>): T | undefined {
  return Object.entries(byName).find(([name]) => isCalledAnyOf(entry, [name]))?.[1];
}

/**
 * Works out where each collection is to be. The run's parent and layout become the migration's if no collection that
 * has pages by the old ones is left aside, and otherwise the chosen collections' own. A parent or layout of a
 * collection's own changes only where the run names that collection, so no restricted one comes into the open by the way.
 */
export function moveOf(context: StateAndOptions, scope: Scope): Move {
  const { state, options } = context;
  const isWhole = options.collections.length === 0;
  const entries = state.ledger.all().filter(({ id }) => hasPages(state, id) || scope.collectionIds.includes(id));
  const isChosen = ({ id, isOnlyHost }: LedgerEntry): boolean =>
    !isHandedOver(state, id) && (scope.collectionIds.includes(id) || (isWhole && !!isOnlyHost));
  const mayChange = (own: "parentId" | "layout"): boolean =>
    isWhole || entries.every((entry) => isChosen(entry) || entry[own]);
  const before = { parent: state.settings.get("parent"), layout: layoutOf(context) };
  const common = {
    parent: (mayChange("parentId") && options.parent) || before.parent,
    layout: (mayChange("layout") && options.layout) || before.layout,
  };
  const held = entries.find((entry) => entry.held && !entry.parentId && !isChosen(entry));
  if (held && common.parent !== before.parent)
    throw new Stop(
      "other-parent",
      `${quote(held.title)} has become restricted, and would move along. Nothing was moved. Name a page for it under "parents" in the config, and run the command again.`,
    );
  const collections = entries.map((entry) => {
    const from = { parent: parentOf(state, entry.id), layout: layoutOf(context, entry.id) };
    const isNamed = isCalledAnyOf(entry, options.namedCollections);
    const [ownParent, ownLayout] = [valueFor(entry, options.parents), valueFor(entry, options.layouts)];
    const takesParent = !entry.parentId || (isNamed && options.isParentFlagged);
    const takesLayout = !entry.layout || isNamed;
    const to = isChosen(entry)
      ? {
          parent: ownParent ?? ((takesParent && options.parent) || from.parent),
          layout: ownLayout ?? ((takesLayout && options.layout) || from.layout),
        }
      : from;
    const hasOwnLayout = to.layout !== common.layout || !!ownLayout || (!!entry.layout && !isNamed);
    return { id: entry.id, title: entry.title, from, to, hasOwnLayout };
  });
  return { common, collections };
}

/**
 * A database goes along if all its rows have the same new parent, and so keeps the columns, values and views that people
 * gave it. If the rows part ways, or find a database there already, they move one by one.
 */
function moveDatabases(state: State, { common, collections }: Move): void {
  const { databases, pages, items, settings } = state;
  const keyAt = (key: string, parent: string | undefined): string =>
    keyUnder(baseKeyOf(key), parent === common.parent ? undefined : parent);
  const all = databases.all().map((database) => {
    const parent = ownParentOfDatabase(database.key) ?? settings.get("parent");
    return { database, parent, key: keyAt(database.key, parent) };
  });
  const changes = all.map((each): Partial<Database> => {
    const { database, parent } = each;
    const roots = new Set(pages.heldBy(database.sourceId).map(({ itemId }) => rootOf(state, items.require(itemId))));
    const users = collections.filter(({ id, from }) => (roots.size > 0 ? roots.has(id) : from.parent === parent));
    const ofRows = users.filter(({ to }) => baseKeyOf(database.key) !== CARDS || to.layout === "database");
    if (users.length === 0 || ofRows.some(({ to }) => to.parent === parent)) return {};
    const [only, ...others] = new Set((ofRows.length > 0 ? ofRows : users).map(({ to }) => to.parent));
    if (others.length > 0) return { isLeft: true };
    const goesAlong = ofRows.length > 0 && !all.some(({ key }) => key === keyAt(database.key, only));
    if (goesAlong) each.key = keyAt(database.key, only);
    return { isLeft: !goesAlong || undefined, ...(only !== parent && { movesTo: only }) };
  });
  // One database may get the key that another has now.
  for (const { database } of all) databases.rekey(database.key, database.databaseId);
  for (const [index, { database, key }] of all.entries()) {
    databases.rekey(database.databaseId, key);
    databases.put({ ...database, ...changes[index], key });
  }
}

export function recordMove(state: State, move: Move): void {
  const { common, collections } = move;
  state.transaction(() => {
    moveDatabases(state, move);
    state.settings.set("parent", common.parent);
    state.settings.set("layout", common.layout);
    for (const { id, parentId } of state.ledger.all())
      if (parentId === common.parent) state.ledger.update(id, { parentId: undefined });
    for (const { id, from, to, hasOwnLayout } of collections) {
      const parentId = to.parent === common.parent ? undefined : to.parent;
      state.ledger.update(id, { parentId, layout: hasOwnLayout ? to.layout : undefined });
      if (from.parent !== to.parent) state.facts.set(id, "isToMove", true);
    }
  });
}

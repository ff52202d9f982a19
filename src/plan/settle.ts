// The decisions are held against Guru after each reading and each import. That tells which items are dropped, and which
// decisions have lapsed: Guru may have deleted the card that another was merged into, or closed a card that was to move
// into the open. The item of a lapsed decision stays where Guru has it, and is an obstacle until the user decides anew.

import type { Lapse } from "../core/model/findings.ts";
import { type Dropped, type Item, type ItemSummary, isInItsCollection } from "../core/model/items.ts";
import type { ItemDecision, State } from "../state/index.ts";
import { decisionOn, guruHomesOf, homesOf, pathsAbove, pathTo, survivorOf } from "./decided.ts";
import { isHandedOver } from "./handover.ts";
import { hasMoved } from "./ledger.ts";
import { isExposedBy } from "./readers.ts";

function isMade(state: State, id: string): boolean {
  return !!state.items.get(id)?.details.made;
}

/** Tells whether following an item's merge or new place upwards leads back to it. */
export function isInCircle(state: State, id: string): boolean {
  const above = (each: string): string[] => {
    const { into, under } = decisionOn(state, each) ?? {};
    return [into ?? under ?? guruHomesOf(state, state.items.require(each))].flat();
  };
  const reached = new Set(above(id));
  for (const each of reached) for (const next of above(each)) reached.add(next);
  return reached.has(id);
}

/** Returns a function that tells what the decisions make of an item. It holds until one of them changes. */
function droppedBy(state: State): (item: ItemSummary) => Dropped | null {
  const known = new Map<string, Dropped | null>();
  const ofId = (id: string): Dropped | null => (known.has(id) ? (known.get(id) ?? null) : of(state.items.require(id)));
  const of = (item: ItemSummary): Dropped | null => {
    const { drop, into } = decisionOn(state, item.id) ?? {};
    // Folders that hold each other in Guru get this answer when they come round to themselves.
    known.set(item.id, decisionOn(state, item.collectionId)?.drop ? "dropped" : null);
    const homes = isInItsCollection(item) ? homesOf(state, item) : [];
    const dropped = into ? "merged" : drop || (homes.length > 0 && homes.every(ofId)) ? "dropped" : null;
    known.set(item.id, dropped);
    return dropped;
  };
  return of;
}

/** Returns the item of Guru's that a decision leads to. A folder that was made stands for the one that it is under. */
function destinationOf(state: State, id: string): Item {
  const under = isMade(state, id) && state.decisions.get(id)?.under;
  return under ? destinationOf(state, under) : state.items.require(id);
}

function lapseOf(state: State, decision: ItemDecision, dropped: ReturnType<typeof droppedBy>): Lapse | undefined {
  const item = state.items.require(decision.id);
  const named = destinationOf(state, decision.into ?? decision.under ?? "");
  const destination = destinationOf(state, survivorOf(state, named.id));
  const onlyLeadsLinks = item.kind === "card" && !!decision.into;
  // Notion is the source of a page that was handed over, whatever has become of it in Guru.
  if (onlyLeadsLinks && isHandedOver(state, destination.id)) return undefined;
  if (!isInItsCollection(destination)) return "gone";
  if (dropped(destination)) return "dropped";
  if (state.ledger.get(destination.collectionId)?.excluded) return "excluded";
  return !decision.publish && !onlyLeadsLinks && isExposedBy(state, pathTo(state, destination), item)
    ? "readers"
    : undefined;
}

function findLapses(state: State): void {
  const { decisions } = state;
  const leading = decisions.all().filter(({ id, into, under }) => (into || under) && !isHandedOver(state, id));
  let open = leading.flatMap(({ lapse, ...decision }) => {
    if (lapse) decisions.put(decision);
    return isMade(state, decision.id) ? [] : decision;
  });
  // One lapse may bring on another. Circles go first, since nothing else can be told of what is in one.
  for (;;) {
    const dropped = droppedBy(state);
    const circles = open.filter(({ id }) => isInCircle(state, id));
    const lapsed: ItemDecision[] =
      circles.length > 0
        ? circles.map((decision) => ({ ...decision, lapse: "circle" }))
        : open
            .map((decision) => ({ ...decision, lapse: lapseOf(state, decision, dropped) }))
            .filter(({ lapse }) => lapse);
    if (lapsed.length === 0) return;
    for (const decision of lapsed) decisions.put(decision);
    open = open.filter(({ id }) => !decisions.get(id)?.lapse);
  }
}

/**
 * A folder is made for as long as something goes into it. It is run and rolled back with the collection of one of those
 * items, and with one that is in Notion if there is any.
 */
function settleFoldersAbove(state: State, all: readonly ItemSummary[]): void {
  const { items } = state;
  const guests = new Map<string, Set<string>>();
  for (const item of all) {
    if (items.require(item.id).leftOut || isMade(state, item.id)) continue;
    for (const { id, leftOut, details } of pathsAbove(state, item).flat()) {
      if (details.made) guests.set(id, (guests.get(id) ?? new Set<string>()).add(item.collectionId));
      else if (leftOut === "filter") items.leaveOut(id, null);
    }
  }
  for (const folder of all.filter(({ id }) => isMade(state, id) && !isHandedOver(state, id))) {
    const units = [...(guests.get(folder.id) ?? [])].sort(
      (a, b) => Number(b === folder.collectionId) - Number(a === folder.collectionId),
    );
    const collectionId = units.find((id) => hasMoved(state, id)) ?? units[0] ?? folder.collectionId;
    items.put({ ...items.require(folder.id), collectionId, leftOut: null });
    items.setDropped(folder.id, units.length > 0 ? null : "dropped");
  }
}

export function settleDecisions(state: State): void {
  const { items, decisions } = state;
  if (!decisions.hasAny() && !items.hasDropped()) return;
  state.transaction(() => {
    // A folder that was made counts as a home until the end, whatever was last said of it.
    for (const { id } of decisions.all()) if (isMade(state, id)) items.leaveOut(id, null);
    findLapses(state);
    const dropped = droppedBy(state);
    for (const item of items.all()) if (!isHandedOver(state, item.id)) items.setDropped(item.id, dropped(item));
    settleFoldersAbove(state, items.all());
  });
}

// Permissions do not carry over. The checklist says whom each parent page has to be shared with, by hand.

import { notionUrl } from "../core/blocks/links.ts";
import { groupBy } from "../core/group.ts";
import { pathText, pathTo, rootOf, survivorOf, titleOf } from "../plan/decided.ts";
import { hasMoved, type LedgerLine } from "../plan/ledger.ts";
import { isExposed, needsParent, parentOf } from "../plan/parents.ts";
import type { Group, LedgerEntry, State } from "../state/index.ts";
import type { SharedGroup, SharedParent } from "./model.ts";

function groupsOf(groups: readonly Group[], members: Record<string, string[]>): SharedGroup[] {
  return groups.map(({ id, name }) => ({ name, members: (id && Object.hasOwn(members, id) && members[id]) || null }));
}

export type SharedCollection = SharedParent["collections"][number];

function audienceOf({ restricted, readers = [] }: LedgerEntry): string {
  return restricted ? `only ${readers.map(({ name }) => name).sort()}` : "all";
}

/** Returns how many cards have come into each collection from each other one. */
function guestsByHost(state: State): Map<string, Map<string, number>> {
  const hosts = new Map<string, Map<string, number>>();
  const moved = state.decisions.hasAny() ? state.ledger.all().filter(({ id }) => hasMoved(state, id)) : [];
  for (const card of state.items.within(...moved.map(({ id }) => id))) {
    const host = card.kind === "card" && !card.leftOut ? rootOf(state, card) : card.collectionId;
    if (host === card.collectionId) continue;
    const guests = hosts.get(host) ?? new Map<string, number>();
    hosts.set(host, guests.set(card.collectionId, (guests.get(card.collectionId) ?? 0) + 1));
  }
  return hosts;
}

/** Returns each parent page with the collections under it, and who could read those in Guru. */
export function sharingChecklist(state: State, reported: readonly LedgerLine[], dryRun: boolean): SharedParent[] {
  const { items, pages, ledger, settings } = state;
  const [members, hosts] = [settings.get("members") ?? {}, guestsByHost(state)];
  const link = (pageId: string | undefined): string | null => (pageId && !dryRun ? notionUrl(pageId) : null);
  const readersOf = ({ readers }: LedgerEntry): SharedGroup[] | null => (readers ? groupsOf(readers, members) : null);
  const grants = reported.flatMap(({ folderReaders = {} }) => Object.entries(folderReaders));
  const granted = grants.flatMap(([id, groups]) => {
    const leftOut = items.get(id)?.leftOut;
    if (leftOut !== null && leftOut !== "merged") return [];
    const survivor = items.require(survivorOf(state, id));
    const path = pathTo(state, survivor);
    const folder = {
      id,
      path: pathText(state, path),
      notionUrl: link(pages.liveId(survivor.id)),
      groups: groupsOf(groups, members),
    };
    return { root: path[0].id, folder };
  });
  const shared = (line: LedgerLine): SharedCollection => ({
    id: line.id,
    name: titleOf(state, items.get(line.id) ?? { ...line, collectionId: line.id }),
    restricted: !!line.restricted,
    needsParent: needsParent(state, line.id) && (line.standing !== "excluded" || isExposed(state, line.id)),
    isExposed: isExposed(state, line.id),
    groups: readersOf(line),
    folders: granted.flatMap(({ root, folder }) => (root === line.id ? folder : [])),
    privateCards: items.detailedWithin(line.id).filter(({ id, details }) => details.private && pages.liveId(id)).length,
    hasUnreadGrants: !!line.hasUnreadGrants,
    guests: [...(hosts.get(line.id) ?? [])].flatMap(([id, cards]) => {
      const guest = ledger.get(id);
      return guest && audienceOf(guest) !== audienceOf(line)
        ? { id, name: guest.title, cards, groups: readersOf(guest) }
        : [];
    }),
  });
  const kept = reported.filter(({ id }) => !items.droppedAs(id));
  const placed = kept.filter(
    ({ id, restricted, standing }) =>
      pages.get(id) || (restricted && standing !== "excluded" && !needsParent(state, id)),
  );
  const parents = [...groupBy(placed, ({ id }) => parentOf(state, id))].map(([parentId, here]): SharedParent => {
    const collections = here.map(shared);
    return {
      notionUrl: link(parentId),
      isCommon: parentId === settings.get("parent"),
      isMixed: new Set(here.map(audienceOf)).size > 1 || collections.some(({ guests }) => guests.length > 0),
      collections,
    };
  });
  const unplaced = kept.filter((line) => line.restricted && !placed.includes(line));
  const others = [...groupBy(unplaced, ({ standing }) => (standing === "excluded" ? standing : "held"))].map(
    ([withoutPages, here]): SharedParent => ({
      notionUrl: null,
      isCommon: false,
      isMixed: false,
      withoutPages,
      collections: here.map(shared),
    }),
  );
  return [...parents, ...others];
}

export function exposedIn(parents: readonly SharedParent[]): SharedCollection[] {
  return parents.flatMap(({ collections }) => collections.filter((each) => each.isExposed));
}

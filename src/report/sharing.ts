// Permissions do not carry over. The checklist says whom each parent page has to be shared with, by hand.

import { notionUrl } from "../core/blocks/links.ts";
import { groupBy } from "../core/group.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { plural } from "../core/text/text.ts";
import { pathText, pathTo, rootOf, survivorOf, titleOf } from "../plan/decided.ts";
import { hasMoved, type LedgerLine } from "../plan/ledger.ts";
import { parentOf } from "../plan/parents.ts";
import type { Group, LedgerEntry, State } from "../state/index.ts";
import { outsideLink } from "./html.ts";
import type { SharedGroup, SharedParent } from "./model.ts";

function groupsOf(groups: readonly Group[], members: Record<string, string[]>): SharedGroup[] {
  return groups.map(({ id, name }) => ({ name, members: (id && Object.hasOwn(members, id) && members[id]) || null }));
}

type SharedCollection = SharedParent["collections"][number];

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
    name: titleOf(state, items.require(line.id)),
    restricted: !!line.restricted,
    groups: readersOf(line),
    folders: granted.flatMap(({ root, folder }) => (root === line.id ? folder : [])),
    hasUnreadGrants: !!line.hasUnreadGrants,
    guests: [...(hosts.get(line.id) ?? [])].flatMap(([id, cards]) => {
      const guest = ledger.get(id);
      return guest && audienceOf(guest) !== audienceOf(line)
        ? { id, name: guest.title, cards, groups: readersOf(guest) }
        : [];
    }),
  });
  const lines = reported.filter(({ id }) => pages.get(id) && !items.droppedAs(id));
  return [...groupBy(lines, ({ id }) => parentOf(state, id))].map(([parentId, here]) => {
    const collections = here.map(shared);
    return {
      notionUrl: link(parentId),
      isCommon: parentId === settings.get("parent"),
      isMixed: new Set(here.map(audienceOf)).size > 1 || collections.some(({ guests }) => guests.length > 0),
      collections,
    };
  });
}

function groupsView(groups: readonly SharedGroup[]): string {
  return groups
    .map(({ name, members }) => {
      if (!members?.length) return `<p class="group">${escapeHtml(name)}: Guru shows no members</p>`;
      return `<details class="group"><summary>${escapeHtml(name)}: ${plural(members.length, "member")}</summary>${escapeHtml(members.join(", "))}</details>`;
    })
    .join("");
}

function collectionView({ name, restricted, groups, folders, hasUnreadGrants, guests }: SharedCollection): string {
  const readers = groups
    ? groupsView(groups) || '<p class="group">Its owners alone</p>'
    : '<p class="group">Who may read it is not known. Look in Guru.</p>';
  const grants = folders.map(
    ({ path, notionUrl, groups: granted }) =>
      `<li>The folder ${outsideLink(notionUrl ?? "", escapeHtml(path))} was also open to${groupsView(granted)}</li>`,
  );
  const others = guests.map(
    (guest) =>
      `<li>It also holds ${plural(guest.cards, "card")} of ${escapeHtml(guest.name)}, which had other readers${groupsView(guest.groups ?? [])}</li>`,
  );
  const unread = hasUnreadGrants ? "<li>Guru did not show the grants of all its folders.</li>" : "";
  return `<li><b>${escapeHtml(name)}</b>${restricted ? ' <b class="badge">Restricted</b>' : ""}${readers}<ul>${[...grants, ...others].join("")}${unread}</ul></li>`;
}

export function sharingSection(parents: readonly SharedParent[]): string {
  if (parents.length === 0) return "";
  const views = parents.map(({ notionUrl, isCommon, isMixed, collections }) => {
    const name = isCommon
      ? "The common parent page"
      : `The parent page of ${collections.map((each) => each.name).join(", ")}`;
    const caution = isMixed
      ? '<ul class="notices"><li class="warning">Its collections had different readers. Whoever can see this page sees them all.</li></ul>'
      : "";
    return `<div class="parent"><h3><input type="checkbox" aria-label="Shared"> ${outsideLink(notionUrl ?? "", escapeHtml(name))}</h3>${caution}<ul>${collections.map(collectionView).join("")}</ul></div>`;
  });
  // The list is folded, so that a long one does not push the cards with problems out of sight.
  const mixed = parents.some(({ isMixed }) => isMixed) ? ", where collections with different readers share one" : "";
  return `<details class="sharing"><summary>Sharing checklist: ${plural(parents.length, "parent page")}${mixed}</summary><p class="place">Permissions do not carry over. Share each parent page in Notion with the people who could read it in Guru.</p>${views.join("")}</details>`;
}

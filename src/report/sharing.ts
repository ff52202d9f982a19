// Permissions do not carry over. The checklist says whom each parent page has to be shared with, by hand.

import { notionUrl } from "../core/blocks/links.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { plural } from "../core/text/text.ts";
import { pathOf } from "../plan/folders.ts";
import type { LedgerLine } from "../plan/ledger.ts";
import { parentOf } from "../plan/parents.ts";
import type { Group, State } from "../state/index.ts";
import { outsideLink } from "./html.ts";
import type { SharedGroup, SharedParent } from "./model.ts";

function groupsOf(groups: readonly Group[], members: Record<string, string[]>): SharedGroup[] {
  return groups.map(({ id, name }) => ({ name, members: (id && Object.hasOwn(members, id) && members[id]) || null }));
}

/** Returns each parent page with the collections under it, and who could read those in Guru. */
export function sharingChecklist(state: State, reported: readonly LedgerLine[], dryRun: boolean): SharedParent[] {
  const members = state.settings.get("members") ?? {};
  const link = (pageId: string | undefined): string | null => (pageId && !dryRun ? notionUrl(pageId) : null);
  const lines = reported.filter(({ id }) => state.pages.get(id));
  return [...new Set(lines.map(({ id }) => parentOf(state, id)))].map((parentId) => {
    const here = lines.filter(({ id }) => parentOf(state, id) === parentId);
    const audiences = here.map(({ restricted, readers = [] }) =>
      restricted ? `only ${readers.map(({ name }) => name).sort()}` : "all",
    );
    const isCommon = parentId === state.settings.get("parent");
    return {
      notionUrl: link(parentId),
      isCommon,
      isMixed: new Set(audiences).size > 1,
      collections: here.map(
        ({ id, title, restricted = false, readers, folderReaders = {}, hasUnreadGrants = false }) => ({
          id,
          name: title,
          restricted,
          groups: readers ? groupsOf(readers, members) : null,
          folders: Object.entries(folderReaders).flatMap(([folderId, groups]) =>
            state.items.get(folderId)?.leftOut === null
              ? [
                  {
                    id: folderId,
                    path: pathOf(state, folderId).join(" / "),
                    notionUrl: link(state.pages.liveId(folderId)),
                    groups: groupsOf(groups, members),
                  },
                ]
              : [],
          ),
          hasUnreadGrants,
        }),
      ),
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

function collectionView({
  name,
  restricted,
  groups,
  folders,
  hasUnreadGrants,
}: SharedParent["collections"][number]): string {
  const readers = groups
    ? groupsView(groups) || '<p class="group">Its owners alone</p>'
    : '<p class="group">Who may read it is not known. Look in Guru.</p>';
  const grants = folders.map(
    ({ path, notionUrl, groups: granted }) =>
      `<li>The folder ${outsideLink(notionUrl ?? "", escapeHtml(path))} was also open to${groupsView(granted)}</li>`,
  );
  const unread = hasUnreadGrants ? "<li>Guru did not show the grants of all its folders.</li>" : "";
  return `<li><b>${escapeHtml(name)}</b>${restricted ? ' <b class="badge">Restricted</b>' : ""}${readers}<ul>${grants.join("")}${unread}</ul></li>`;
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

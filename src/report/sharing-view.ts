import { digest } from "../core/digest.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { plural } from "../core/text/text.ts";
import { OWN_PARENT_ADVICE } from "../plan/parents.ts";
import { badge, fold, outsideLink } from "./html.ts";
import type { SharedGroup, SharedParent } from "./model.ts";
import type { SharedCollection } from "./sharing.ts";

function groupsView(groups: readonly SharedGroup[]): string {
  const view = ({ name, members }: SharedGroup): string =>
    members?.length
      ? fold(
          `${escapeHtml(name)}: ${plural(members.length, "member")}`,
          escapeHtml(members.join(", ")),
          ' class="group"',
        )
      : `<p class="group">${escapeHtml(name)}: ${members ? "Guru shows no members" : "its members are not known"}</p>`;
  return groups.map(view).join("");
}

/** The tick is kept by the browser for as long as `about` stays the same. */
function tick(about: unknown, label: string): string {
  return `<label><input type="checkbox" autocomplete="off" data-tick="${digest(about)}"> ${label}</label>`;
}

function collectionView(collection: SharedCollection): string {
  const { id, name, restricted, needsParent, groups, folders, hasUnreadGrants, guests, privateCards } = collection;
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
  const secret =
    privateCards > 0
      ? `<li>It holds ${plural(privateCards, "private card")}, which its readers in Guru could not see.</li>`
      : "";
  const task = needsParent ? `<p class="task">${tick(id, "Give it a parent of its own")}</p>` : "";
  return `<li><b>${escapeHtml(name)}</b>${restricted ? badge("Restricted") : ""}${task}${readers}<ul>${[...grants, ...others].join("")}${secret}${unread}</ul></li>`;
}

function headingOf({ notionUrl, isCommon, withoutPages, collections }: SharedParent): string {
  if (withoutPages) return withoutPages === "held" ? "Waiting for a parent" : "Excluded, so there is nothing to share";
  const name = isCommon
    ? "the common parent page"
    : `the parent page of ${collections.map((each) => each.name).join(", ")}`;
  const readers = collections.map(({ id, groups, folders, guests }) => [
    id,
    [{ groups }, ...folders, ...guests].map((each) => each.groups?.map((group) => group.name)),
  ]);
  return tick([notionUrl, readers], `Share ${outsideLink(notionUrl ?? "", escapeHtml(name))}`);
}

export function sharingSection(parents: readonly SharedParent[]): string {
  if (parents.length === 0) return "";
  const views = parents.map((parent) => {
    const caution = parent.isMixed
      ? '<ul class="notices"><li class="warning">Its collections had different readers. Whoever can see this page sees them all.</li></ul>'
      : "";
    return `<div class="parent"><h3>${headingOf(parent)}</h3>${caution}<ul>${parent.collections.map(collectionView).join("")}</ul></div>`;
  });
  const needy = parents.flatMap(({ collections }) => collections).filter(({ needsParent }) => needsParent).length;
  const pages = plural(parents.filter(({ withoutPages }) => !withoutPages).length, "parent page");
  const open = needy > 0 ? `, and ${plural(needy, "restricted collection")} without one` : "";
  const advice =
    needy > 0 ? ` A restricted collection needs a parent of its own. ${escapeHtml(OWN_PARENT_ADVICE)}` : "";
  // The list is folded, so that a long one does not push the cards with problems out of sight.
  return fold(
    `Sharing checklist: ${pages}${open}`,
    `<p class="note">Permissions do not carry over. Share each parent page in Notion with the people who could read it in Guru.${advice}</p>${views.join("")}`,
    ' class="sharing"',
  );
}

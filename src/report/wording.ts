// This says in words what a finding's kind and data mean. `ways-out.ts` says what to do about it.

import type { CleanupRule } from "../core/blocks/cleanup.ts";
import { hasTrait, type Kind } from "../core/kinds.ts";
import type { Cause, Finding, FindingData, Lapse } from "../core/model/findings.ts";
import { plural, quote } from "../core/text/text.ts";

const BEHIND: Partial<Record<Cause, string>> = {
  create: "It has no finished page in Notion.",
  move: "It has a new place, and its page has not moved there.",
  order: "Its cards, or their order, have changed.",
};

const UNCOUNTED: Partial<Record<Cause, string>> = {
  "never-asked": "Guru has not been asked which collections and how many cards it has.",
  "partial-source": "An export, an archive or a collection token does not tell what else Guru holds.",
};

export const LAPSES: Record<Lapse, string> = {
  circle: "it would end up inside itself",
  gone: "what it is to go into is archived, private or deleted in Guru",
  dropped: "what it is to go into is dropped",
  excluded: "what it is to go into is in a collection that is excluded",
  readers: "people who may not read it in Guru would see it there",
};

function leftBehind(happened: string): (data: FindingData) => string {
  return ({ cause }) =>
    `${happened} Its page ${cause === "kept" ? "was kept" : cause === "prune" ? "is still in Notion, since it holds people's work" : "is still in Notion"}.`;
}

const FACTS: Partial<Record<Kind, (data: FindingData & { count: number }) => string>> = {
  "nothing-migrated": () => "Nothing has been migrated from here yet.",
  "not-migrated": ({ count }) => `It is not in Notion${count > 0 ? `, and has ${plural(count, "card")}` : ""}.`,
  "newly-restricted": ({ detail }) =>
    `${detail} It was open to everybody when it moved, so its pages stay as they are, and its new and changed cards are held back.`,
  "run-unfinished": ({ cause }) =>
    cause === "rollback"
      ? "Its rollback has not come to its end."
      : "The last run that read it has not come to its end, so its pages may be behind Guru.",
  "finish-unfinished": ({ count }) =>
    `A "cutover --finish" has not come to its end, and ${plural(count, "page")} may still link into Guru.`,
  "cards-unseen": ({ cause, count }) =>
    cause === "strays"
      ? `Guru shows this token ${plural(count, "card")} in no collection that it lists, and such cards do not move.`
      : `Guru counts ${plural(count, "more card")} than it shows this token.`,
  "cards-uncounted": ({ cause = "refused", detail }) =>
    UNCOUNTED[cause] ??
    `Guru does not tell how many cards the team has (${detail}), so there may be collections that this token cannot see.`,
  "staged-files-left": ({ count, detail }) =>
    `${plural(count, "file")} on the way to Notion may still be public in ${detail}.`,
  "too-many-to-prune": ({ count, most, cause }) =>
    `${cause === "dropped" ? "The decisions" : "--prune"} would trash ${plural(count, "page")}. That is more than ${most}, so none was trashed.`,
  behind: ({ cause = "write", detail }) =>
    BEHIND[cause] ??
    (detail === "links"
      ? "Its links lead elsewhere than they should by now."
      : detail === "decision"
        ? "Its page is not yet as it was decided."
        : "Its page is behind Guru."),
  "decision-lapsed": ({ lapse = "gone" }) => `Its merge or new place has lapsed, since ${LAPSES[lapse]}.`,
  "move-unfinished": () => "A move has not come to its end: a database has yet to follow, or to go to the trash.",
  "gone-dropped": leftBehind("It is dropped or merged."),
  "page-missing": () => "It has no page in Notion yet.",
  "comments-missing": ({ count }) => `Its page lacks ${plural(count, "comment")}, or the last changes to them.`,
  "gone-archived": leftBehind("It was archived in Guru."),
  "gone-deleted": leftBehind("It was deleted in Guru."),
  "gone-private": leftBehind("It was made private in Guru."),
  "gone-unreadable": leftBehind("It was made private in Guru, or this token may no longer read it."),
  "page-without-card": leftBehind("It is not in the source any more."),
  "moved-away": leftBehind("It was moved to another collection in Guru."),
  "page-moved": () => "Its page is not where it belongs.",
  "edit-merged": ({ detail }) => `Its page keeps what people did in Notion: ${detail}.`,
  trashed: ({ cause }) =>
    `${cause === "home" ? "The page that it belongs under" : cause === "database" ? "The database of its row" : "Its page, or one above it,"} is in Notion's trash or no longer shared.`,
};

/** Returns what was found, without the item's name and without advice. */
export function factOf({ kind, message, data }: Finding): string {
  return message || (FACTS[kind]?.({ ...data, count: data?.count ?? 0 }) ?? kind);
}

const OUTLIVED = ["page outlives its card, which was", "pages outlive their cards, which were"] as const;

/** Each has the words for one, those for several, and those that follow either. */
const COUNTED: Partial<Record<Kind, readonly [string, string, string]>> = {
  "not-migrated": ["collection has", "collections have", "not moved"],
  "run-unfinished": ["collection has", "collections have", "a run that did not finish"],
  behind: ["page is", "pages are", "behind Guru"],
  "comments-missing": ["page lacks", "pages lack", "comments"],
  "gone-archived": [...OUTLIVED, "archived"],
  "gone-deleted": [...OUTLIVED, "deleted"],
  "gone-private": [...OUTLIVED, "made private"],
  "gone-unreadable": [...OUTLIVED, "closed to this token"],
  "gone-dropped": ["page that is dropped has", "pages that are dropped have", "yet to go"],
  "moved-away": ["page has", "pages have", "yet to follow to another collection"],
  trashed: ["page is", "pages are", "in Notion's trash"],
  conflict: ["page was", "pages were", "changed in both Guru and Notion"],
  "page-moved": ["page was", "pages were", "moved by people"],
  "edit-merged": ["page has", "pages have", "edits that Guru lacks"],
};

/** Returns the words for this many items with a finding of one kind, such as `3 pages are behind Guru`. */
export function counted(kind: Kind, count: number): string | undefined {
  const words =
    COUNTED[kind] ??
    (hasTrait(kind, "difference") ? (["page differs", "pages differ", "from Guru"] as const) : undefined);
  return words && `${plural(count, words[0], words[1])} ${words[2]}`;
}

export function describeRule({ replace, remove = "", replaceLink, with: to = "" }: CleanupRule): string {
  if (replaceLink) return `links from ${quote(replaceLink)} to ${quote(to)}`;
  return replace ? `${quote(replace)} to ${quote(to)}` : `remove ${quote(remove)}`;
}

export function exposure(count: number, dryRun: boolean): string {
  const are = dryRun ? "would be" : count === 1 ? "is" : "are";
  return `${plural(count, "restricted collection")} ${are} open to everybody who can see the parent page`;
}

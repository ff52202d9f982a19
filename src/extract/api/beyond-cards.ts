// These are the things that Guru holds besides cards. Several of the requests are unconfirmed, so no answer is trusted
// to have a certain form, and none ends the run.

import { z } from "zod";
import { type GuruJson, guruJson } from "../../archive/format/records.ts";
import { digest } from "../../core/digest.ts";
import { ItemFailure, orFailure, Stop } from "../../core/errors.ts";
import type { Person } from "../../core/model/items.ts";
import { isBlank } from "../../core/text/text.ts";
import { type GuruClient, isDenial } from "./client.ts";
import { date, maybe, text, userShape } from "./schemas.ts";

export interface Entry {
  id: string;
  reply: GuruJson;
  /** This changes when the thing does, as far as the listing tells. */
  stamp: string;
  collectionId: string | undefined;
  /** A draft or an announcement is about this card. */
  cardId: string | undefined;
  isPrivate: boolean;
  parentId?: string | undefined;
  /** The tree of Pages always has a root. One that Guru does not list as a Page may do nothing but hold the others. */
  isBareRoot?: boolean;
  isOfPage?: boolean;
}

/** With a `failure`, the entries are only those that Guru has handed over in spite of it. */
export interface Listing<T = Entry> {
  entries: T[];
  failure?: ItemFailure | undefined;
}

/** Returns the answer, or else why there is none. Here even a listing that leads astray costs only itself. */
export async function tolerantly<T>(request: Promise<T>): Promise<T | ItemFailure> {
  try {
    return await orFailure(request);
  } catch (error) {
    if (error instanceof Stop && error.kind === "guru")
      return new ItemFailure("guru", error.message.replace(/\.$/, ""));
    throw error;
  }
}

/** Returns a list as Guru sends it. An entry that is no object costs that entry alone. */
export async function listReplies(guru: GuruClient, path: string, search?: object): Promise<Listing<GuruJson>> {
  const entries: GuruJson[] = [];
  const read = async (): Promise<ItemFailure | undefined> => {
    let isOdd = false;
    for await (const page of guru.pages(path, guruJson.optional().catch(undefined), "dispensable", search)) {
      entries.push(...page.filter((entry) => entry !== undefined));
      isOdd ||= page.includes(undefined);
    }
    return isOdd ? new ItemFailure("guru", "the list has entries of an unexpected form") : undefined;
  };
  return { entries, failure: await tolerantly(read()) };
}

const placeShape = { id: text, shareStatus: text, collection: maybe(z.object({ id: text })) };
const entryShape = z.object({ ...placeShape, alertId: text, cardId: text, card: maybe(z.object(placeShape)) });

const STAMPED = `lastModified version preferredPhrase title templateTitle cardTitle description note dateSent readCount
  unreadCount archived jsonContent`.split(/\s+/);

/** Two readings of one text may have their attributes in another order, so the tags count only by their length. */
export function stampOf(reply: GuruJson): string {
  const content = typeof reply.content === "string" ? reply.content : "";
  const tags = Array.isArray(reply.tags) ? reply.tags.length : 0;
  return digest([STAMPED.map((key) => reply[key]), content.length, content.replace(/<[^<>]*>/g, ""), tags]);
}

export function titleOf(reply: GuruJson): string {
  const titles = [reply.preferredPhrase, reply.templateTitle, reply.title, reply.cardTitle, reply.name];
  return titles.find((title): title is string => typeof title === "string" && !isBlank(title)) ?? "Untitled";
}

const receiptShape = z.object({ user: userShape, announcementViewedAt: date, announcementReadAt: date });

/** Returns who was sent an announcement, and when they opened it and said that they had read it. */
export function receiptOf(reply: GuruJson): {
  person: Person;
  openedAt: string | undefined;
  readAt: string | undefined;
} {
  const { user, announcementViewedAt, announcementReadAt } = receiptShape.parse(reply);
  return { person: user ?? userShape.parse(reply) ?? {}, openedAt: announcementViewedAt, readAt: announcementReadAt };
}

/** A thing without an id is still kept, under a digest of itself. */
export function entryOf(reply: GuruJson): Entry {
  const { id, alertId, cardId, card, collection, shareStatus } = entryShape.parse(reply);
  return {
    id: alertId ?? id ?? digest(reply),
    reply,
    stamp: stampOf(reply),
    collectionId: collection?.id ?? card?.collection?.id,
    cardId: cardId ?? card?.id,
    isPrivate: shareStatus === "PRIVATE" || card?.shareStatus === "PRIVATE",
  };
}

/** Returns the entries of several listings, each once, and the first failure. */
function joined(...listings: Listing<GuruJson>[]): Listing {
  const entries = listings.flatMap((listing) => listing.entries.map(entryOf));
  return {
    entries: [...new Map(entries.map((entry) => [entry.id, entry])).values()],
    failure: listings.find(({ failure }) => failure)?.failure,
  };
}

async function listTemplates(guru: GuruClient): Promise<Listing> {
  return joined(await listReplies(guru, "/templates/cards"));
}

/** A token that may not see everybody's drafts still gets those of its own user. */
async function listCardDrafts(guru: GuruClient): Promise<Listing> {
  const everybodys = await listReplies(guru, "/drafts/search?draftScope=ALL", {});
  if (!everybodys.failure) return joined(everybodys);
  const mine = await listReplies(guru, "/drafts/search?draftScope=MINE", {});
  return joined(everybodys, mine.failure ? await listReplies(guru, "/drafts") : mine);
}

/** A Guru that has no request for the drafts of Pages has no such drafts. */
async function listDrafts(guru: GuruClient): Promise<Listing> {
  const [ofCards, ofPages] = [await listCardDrafts(guru), joined(await listReplies(guru, "/pagedrafts"))];
  const hasNone = isDenial(ofPages.failure) && ofPages.failure.status === 404;
  return {
    entries: [...ofCards.entries, ...ofPages.entries.map((entry) => ({ ...entry, isOfPage: true }))],
    failure: ofCards.failure ?? (hasNone ? undefined : ofPages.failure),
  };
}

async function listAnnouncements(guru: GuruClient): Promise<Listing> {
  const view = async (when: string): Promise<Listing<GuruJson>[]> => {
    const everybodys = await listReplies(guru, `/announcements/delegated?view=ALL_${when}`);
    if (!isDenial(everybodys.failure)) return [everybodys];
    return [everybodys, await listReplies(guru, `/announcements/delegated?view=MY_${when}`)];
  };
  const sent = await view("SENT");
  const isBroken = sent.every(({ failure }) => failure);
  return joined(...sent, ...(isBroken ? [] : await view("SCHEDULED")));
}

function flattenPages({ subPages, ...page }: GuruJson, parentId?: string): Entry[] {
  const entry = { ...entryOf(page), parentId };
  const below = z.array(guruJson).safeParse(subPages).data ?? [];
  return [entry, ...below.flatMap((each) => flattenPages(each, entry.id))];
}

/** The tree gives the order, and the flat list what the tree may lack. Either is enough. */
async function listPages(guru: GuruClient): Promise<Listing> {
  const tree = await tolerantly(guru.one("/pages/nested", z.union([guruJson, z.array(guruJson), z.undefined()])));
  const flat = await listReplies(guru, "/pages");
  const roots = tree instanceof ItemFailure ? [] : [tree ?? []].flat().filter(({ id }) => typeof id === "string");
  const pages = new Map(roots.flatMap((root) => flattenPages(root)).map((entry) => [entry.id, entry]));
  for (const entry of flat.entries.flatMap((page) => flattenPages(page, text.parse(page.parentPageId))))
    pages.set(entry.id, { ...entry, parentId: pages.get(entry.id)?.parentId ?? entry.parentId });
  for (const { id, jsonContent } of flat.failure ? [] : roots) {
    const root = pages.get(String(id));
    if (root) root.isBareRoot = !jsonContent && !flat.entries.some((page) => page.id === id);
  }
  return {
    entries: [...pages.values()],
    failure: roots.length > 0 && isDenial(flat.failure) ? undefined : flat.failure,
  };
}

export const LISTS = {
  templates: listTemplates,
  drafts: listDrafts,
  announcements: listAnnouncements,
  pages: listPages,
} satisfies Record<string, (guru: GuruClient) => Promise<Listing>>;

export type Listed = keyof typeof LISTS;

export const LISTED: readonly Listed[] = ["templates", "drafts", "announcements", "pages"];

export const NOUNS: Record<Listed, string> = {
  templates: "template",
  drafts: "draft",
  announcements: "announcement",
  pages: "Page",
};

/** Each status is asked for by name, since it is not certain what Guru lists without one. */
export async function listAllThreads(
  guru: GuruClient,
  path: string,
  statuses = ["OPEN", "RESOLVED"],
): Promise<Listing<GuruJson>> {
  const threads = new Map<unknown, GuruJson>();
  for (const status of statuses) {
    const { entries, failure } = await listReplies(guru, `${path}?status=${status}`);
    for (const thread of entries) threads.set(thread.id ?? thread, { status, ...thread });
    if (failure) return { entries: [...threads.values()], failure };
  }
  return { entries: [...threads.values()] };
}

const viewedShape = z.object({ id: text, cardInfo: maybe(z.object({ analytics: maybe(guruJson) })) });

export type ViewCounts = Record<string, number>;

/** Returns the counts of views, copies and the like, by the id of each card that Guru gives them for. */
export async function listViews(guru: GuruClient): Promise<Listing<[string, ViewCounts]>> {
  const entries: [string, ViewCounts][] = [];
  const read = async (): Promise<undefined> => {
    for await (const page of guru.pages(
      "/search/cardmgr?sortField=dateCreated&sortOrder=ASC",
      viewedShape,
      "dispensable",
    )) {
      for (const { id, cardInfo } of page) {
        const counts = Object.entries(cardInfo?.analytics ?? {}).flatMap(([name, count]) =>
          typeof count === "number" ? [[name, count] as const] : [],
        );
        if (id && counts.length > 0) entries.push([id, Object.fromEntries(counts)]);
      }
      // A Guru that has no counts on the first page is not asked for the others.
      if (entries.length === 0) return;
    }
  };
  return { entries, failure: await tolerantly(read()) };
}

/** Returns a list only if all of it has come. */
export async function wholeList(guru: GuruClient, path: string): Promise<GuruJson[] | ItemFailure> {
  const { entries, failure } = await listReplies(guru, path);
  return failure ?? entries;
}

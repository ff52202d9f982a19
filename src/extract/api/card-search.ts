// Guru's search lists the cards. How it behaves is known only in part, so each listing has another way to fall back on.

import { z } from "zod";
import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure } from "../../core/errors.ts";
import { tolerantly } from "./beyond-cards.ts";
import { type GuruClient, isDenial, type Need } from "./client.ts";
import { unlessDenied } from "./collections.ts";
import { date } from "./schemas.ts";

/**
 * Cards are listed by creation date, so that an edit during the run moves none from one page of the listing to another.
 * There is no `maxResults`, which may end the listing after that many cards.
 */
const LISTING = "/search/query?sortField=dateCreated&sortOrder=ASC";
const BY_POST = "/search/cardmgr";
/** Where the search fails for this many collections, and has worked for none, the others are not tried. */
const COLLECTIONS_TRIED = 3;

export const cardReplyShape = z.looseObject({ id: z.string() });

/** Gets a page of a listing. A card may come more than once. */
export type TakePage = (replies: GuruJson[]) => Promise<unknown> | unknown;

/** The plain address may leave out the verifiers, and the other has no archived cards. */
export async function fetchCard(guru: GuruClient, id: string): Promise<GuruJson | ItemFailure> {
  const path = `/cards/${encodeURIComponent(id)}`;
  const extended = await tolerantly(guru.one(`${path}/extended`, cardReplyShape));
  if (!(extended instanceof ItemFailure)) return extended;
  const plain = await tolerantly(guru.one(path, cardReplyShape));
  // A card is gone only if both say so.
  return isDenial(plain) && plain.status === 404 ? extended : plain;
}

export class CardSearch {
  readonly #guru: GuruClient;
  readonly #liveIds = new Set<string>();
  /** The creation date that the listing has come to. It is null once that has been out of order, or missing. */
  #reached: string | null = "";

  constructor(guru: GuruClient) {
    this.#guru = guru;
  }

  async #read(path: string, take: TakePage, search?: object, need: Need = "dispensable"): Promise<undefined> {
    for await (const page of this.#guru.pages(path, cardReplyShape, need, search)) await take(page);
  }

  /** Lists the live cards that were made at this time or later, or without one all. */
  #byDate(take: TakePage, from = "", need?: Need): Promise<undefined> {
    const since = from && `&q=${encodeURIComponent(`dateCreated >= ${from.replace("Z", "+00:00")}`)}`;
    let last: string | null = "";
    const follow: TakePage = (page) => {
      for (const { id, dateCreated } of page) {
        this.#liveIds.add(String(id));
        const created = date.parse(dateCreated);
        last = last !== null && created && created >= last ? created : null;
      }
      if (this.#reached !== null && (last === null || last > this.#reached)) this.#reached = last;
      return take(page);
    };
    return this.#read(LISTING + since, follow, undefined, need);
  }

  /** Goes on from the date that the listing has come to, for as long as that leads further. Tells whether it has ended well. */
  async goOn(take: TakePage): Promise<boolean> {
    let hasEnded = false;
    for (let from = ""; this.#reached && this.#reached !== from; ) {
      from = this.#reached;
      hasEnded = !(await tolerantly(this.#byDate(take, from)));
    }
    return hasEnded && this.#reached !== null;
  }

  async #byCollection(collectionIds: readonly string[], take: TakePage): Promise<Map<string, ItemFailure> | undefined> {
    const failures = new Map<string, ItemFailure>();
    const note: TakePage = (page) => {
      for (const { id } of page) this.#liveIds.add(String(id));
      return take(page);
    };
    for (const [index, id] of collectionIds.entries()) {
      if (index === COLLECTIONS_TRIED && failures.size === index) return undefined;
      const failure = await tolerantly(this.#read(BY_POST, note, { queryType: "cards", collectionIds: [id] }));
      if (failure) failures.set(id, failure);
    }
    return failures.size < collectionIds.length ? failures : undefined;
  }

  /** Lists the live cards. Returns the collections whose cards Guru does not list, and ends the run if that is all. */
  async live(collectionIds: readonly string[], take: TakePage): Promise<Map<string, ItemFailure>> {
    if (!(await tolerantly(this.#byDate(take)))) return new Map();
    this.#guru.noteSurprise("the listing of cards fails", LISTING);
    if (await this.goOn(take)) return new Map();
    const failures = await this.#byCollection(collectionIds, take);
    // The last try sits out an outage.
    if (!failures) await unlessDenied(this.#byDate(take, "", "essential"), false);
    return failures ?? new Map();
  }

  /** A card may have been archived a moment ago, so Guru is asked about one that both listings have. */
  async #holdsLiveCards(page: readonly GuruJson[]): Promise<boolean> {
    const suspect = page.find(({ id, archived }) => !archived && this.#liveIds.has(String(id)));
    const card = suspect && (await fetchCard(this.#guru, String(suspect.id)));
    return card instanceof ItemFailure || (!!card && !card.archived);
  }

  #archivedAt(path: string, take: TakePage, search?: object): Promise<ItemFailure | undefined> {
    const check: TakePage = async (page) => {
      if (!(await this.#holdsLiveCards(page))) return take(page.map((reply) => ({ ...reply, archived: true })));
      this.#guru.noteSurprise("the search ignores queryType", path);
      throw new ItemFailure("guru", "it lists the live cards in their place");
    };
    return tolerantly(this.#read(path, check, search));
  }

  /** Lists the archived cards, after the live ones. Returns why that cannot be done. */
  async archived(take: TakePage): Promise<ItemFailure | undefined> {
    const failure = await this.#archivedAt(`${LISTING}&queryType=archived`, take);
    // Without a live card, nothing shows whether the question was understood.
    if (!failure && this.#liveIds.size > 0) return undefined;
    const second = await this.#archivedAt(BY_POST, take, { queryType: "archived" });
    return second && (failure ?? (isDenial(second) ? undefined : second));
  }
}

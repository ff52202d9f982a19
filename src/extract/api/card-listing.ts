// The one way in which Guru's cards are read, for a migration, for an archive and for `doctor`.

import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { cardIdsIn, refOf, refsOf } from "../../core/model/guru-urls.ts";
import { type Control, forEachConcurrently } from "../../core/net/concurrency.ts";
import { unseenCards } from "../../plan/ledger.ts";
import type { Census, LedgerEntry } from "../../state/index.ts";
import { CardSearch, fetchCard, type TakePage } from "./card-search.ts";
import { at, type GuruClient } from "./client.ts";
import type { Account } from "./collections.ts";
import type { FolderTree } from "./folders.ts";
import { type ApiCard, cardShape, statsShape } from "./schemas.ts";

export interface ListedCard {
  /** All that Guru sent, which may lack the content. */
  reply: GuruJson;
  card: ApiCard;
  collectionId: string | undefined;
  /** It was asked for by its id. Such a reply may lack fields that a listing has. */
  isSingle: boolean;
}

/** Where the cards go: into the state, or into an archive. */
export interface CardSink {
  /** Gets each card once, a page of the listing at a time. */
  take(cards: readonly ListedCard[]): Promise<void>;
  known(): Iterable<[id: string, collectionId: string]>;
  /** Guru neither lists this card nor hands it over. */
  miss(id: string, collectionId: string, failure: ItemFailure): void;
  missArchived(failure: ItemFailure): void;
  /** Guru does not list this collection's cards, so only those are known that its folders or an earlier run name. */
  missListing(collectionId: string, failure: ItemFailure): void;
}

export interface CardCounts {
  census: Census;
  entries: LedgerEntry[];
}

async function countTeam(guru: GuruClient, { teamId, limited }: Account): Promise<Census["team"]> {
  if (limited) return { refusal: "this is a collection token" };
  if (!teamId) return { refusal: "it does not name the team" };
  const answer = await orFailure(guru.one(at`/teams/${teamId}/stats`, statsShape));
  return answer instanceof ItemFailure ? { refusal: answer.message } : { cards: answer.stats["team-card-count"].count };
}

type Reading = Pick<Control, "progress" | "signal"> & { guru: GuruClient; account: Account };

/** Guru lists cards for the whole workspace only, so this sees those of every collection. */
export class CardListing {
  readonly seen = new Map<string, { collectionId: string | undefined; isArchived: boolean }>();
  readonly #context: Reading;
  readonly #take: CardSink["take"];
  readonly #search: CardSearch;
  /** Links may name the cards that were seen in these ways. */
  readonly #refs = new Set<string>();
  /** The ids that links name, by the collection that they stand in. */
  readonly #linked = new Map<string | undefined, Set<string>>();

  constructor(context: Reading, take: CardSink["take"]) {
    this.#context = context;
    this.#take = take;
    this.#search = new CardSearch(context.guru);
  }

  /** A card that names no collection is in the only one, if there is only one, or in the one whose folder holds it. */
  async #add(replies: readonly GuruJson[], isSingle: boolean, foundIn?: string): Promise<number> {
    const [only, ...others] = this.#context.account.collections;
    const fresh: ListedCard[] = [];
    for (const reply of replies) {
      const card = cardShape.parse(reply);
      if (this.seen.has(card.id)) continue;
      const collectionId = card.collection?.id ?? (others.length === 0 ? only?.id : undefined) ?? foundIn;
      this.seen.set(card.id, { collectionId, isArchived: !!card.archived });
      for (const ref of refsOf("card", card.id, card.slug)) this.#refs.add(ref);
      const linked = this.#linked.get(collectionId) ?? new Set();
      for (const id of cardIdsIn(card.content ?? "")) linked.add(id);
      this.#linked.set(collectionId, linked);
      fresh.push({ reply, card, collectionId, isSingle });
    }
    await this.#take(fresh);
    return fresh.length;
  }

  /** Takes a card that was asked for by its id. */
  addSingle(reply: GuruJson, foundIn?: string): Promise<number> {
    return this.#add([reply], true, foundIn);
  }

  async #list<T>(label: string, search: (take: TakePage) => Promise<T>): Promise<T> {
    const { progress, signal } = this.#context;
    const step = progress.step(label);
    return search(async (page) => {
      step.tick(await this.#add(page, false));
      signal.throwIfAborted();
    }).finally(() => step.done());
  }

  /** Returns the collections whose cards Guru does not list. */
  listLive(): Promise<Map<string, ItemFailure>> {
    const ids = this.#context.account.collections.map(({ id }) => id);
    return this.#list("Reading cards", (take) => this.#search.live(ids, take));
  }

  /** Returns why Guru does not list them. */
  listArchived(): Promise<ItemFailure | undefined> {
    return this.#list("Reading archived cards", (take) => this.#search.archived(take));
  }

  /** Only Guru's own word makes a card deleted: a listing may lag, or hide a private card. */
  async #askFor(id: string, collectionId: string, sink: Pick<CardSink, "miss">): Promise<void> {
    const reply = await fetchCard(this.#context.guru, id);
    if (reply instanceof ItemFailure) sink.miss(id, collectionId, reply);
    else await this.addSingle(reply, collectionId);
  }

  /**
   * Asks for the cards that links in these collections name, and that nothing has shown: an admin may open a card that
   * no listing has. `isKnown` spares the request.
   */
  async askForLinked(
    control: Control,
    collectionIds: readonly string[],
    isKnown: (id: string) => boolean,
  ): Promise<void> {
    const { guru, account } = this.#context;
    for (;;) {
      const linked = new Set(collectionIds.flatMap((id) => [...(this.#linked.get(id) ?? [])]));
      const due = [...linked].filter((id) => !this.#refs.has(refOf("card", id)) && !isKnown(id));
      if (due.length === 0) return;
      for (const id of due) this.#refs.add(refOf("card", id));
      await forEachConcurrently(control, { label: "Looking for linked cards", workers: 4 }, due, async (id) => {
        const reply = await fetchCard(guru, id);
        if (reply instanceof ItemFailure) return;
        // A collection token is for its one collection.
        const home = cardShape.parse(reply).collection?.id;
        if (!account.limited || account.collections.some((each) => each.id === home)) await this.addSingle(reply);
      });
    }
  }

  #tally(team: Census["team"]): CardCounts {
    const live = [...this.seen.values()].filter(({ isArchived }) => !isArchived);
    const entries = this.#context.account.collections.map(({ id, title, cards }) => ({
      id,
      title,
      cardCount: cards,
      listedCards: live.filter(({ collectionId }) => collectionId === id).length,
    }));
    const strays = live.length - entries.reduce((sum, { listedCards }) => sum + listedCards, 0);
    return { census: { team, listed: live.length, strays }, entries };
  }

  /**
   * Holds what was listed against Guru's own counts. A listing that is short may have lagged, or have a cap. So it is
   * read once more, and then from where it ends.
   */
  async count(): Promise<CardCounts> {
    const team = await countTeam(this.#context.guru, this.#context.account);
    const isShort = ({ census, entries } = this.#tally(team)): boolean => unseenCards(census, entries) > 0;
    if (isShort()) await this.listLive();
    if (isShort()) await this.#list("Reading cards", (take) => this.#search.goOn(take));
    return this.#tally(team);
  }

  /** Reads the live cards, the archived ones, and then those that these folders, an earlier run or a link know of. */
  async readAll(control: Control, trees: ReadonlyMap<string, FolderTree>, sink: CardSink): Promise<CardCounts> {
    for (const [id, failure] of await this.listLive()) if (trees.has(id)) sink.missListing(id, failure);
    const failure = await this.listArchived();
    if (failure) sink.missArchived(failure);
    const filed = [...trees].flatMap(([collectionId, tree]) =>
      [...tree.cardIds].map((id) => [id, collectionId] as const),
    );
    const unlisted = new Map([...filed, ...sink.known()].filter(([id]) => !this.seen.has(id)));
    await forEachConcurrently(control, { label: "Looking for unlisted cards", workers: 4 }, [...unlisted], (each) =>
      this.#askFor(...each, sink),
    );
    await this.askForLinked(control, [...trees.keys()], (id) => unlisted.has(id));
    return this.count();
  }
}

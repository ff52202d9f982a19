// The one way in which Guru's cards are read, for a migration, for an archive and for `doctor`.

import { z } from "zod";
import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { type Control, forEachConcurrently } from "../../core/net/concurrency.ts";
import { unseenCards } from "../../plan/ledger.ts";
import type { Census, LedgerEntry } from "../../state/index.ts";
import { tolerantly } from "./beyond-cards.ts";
import type { GuruClient } from "./client.ts";
import { at } from "./client.ts";
import { type Account, unlessDenied } from "./collections.ts";
import type { FolderTree } from "./folders.ts";
import { type ApiCard, cardShape, statsShape } from "./schemas.ts";

/**
 * Cards are listed by creation date, so that an edit during the run moves none from one page of the listing to another.
 * There is no `maxResults`, which may end the listing after that many cards.
 */
export const LISTING = "/search/query?sortField=dateCreated&sortOrder=ASC";
export const ARCHIVED_LISTING = `${LISTING}&queryType=archived`;

export const cardReplyShape = z.looseObject({ id: z.string() });

export interface ListedCard {
  /** All that Guru sent, which may lack the content. */
  reply: GuruJson;
  card: ApiCard;
  collectionId: string | undefined;
}

/** Where the cards go: into the state, or into an archive. */
export interface CardSink {
  /** Gets each card once, a page of the listing at a time. */
  take(cards: readonly ListedCard[]): Promise<void>;
  known(): Iterable<[id: string, collectionId: string]>;
  /** Guru neither lists this card nor hands it over. */
  miss(id: string, collectionId: string, failure: ItemFailure): void;
  missArchived(failure: ItemFailure): void;
}

export interface CardCounts {
  census: Census;
  entries: LedgerEntry[];
}

export function fetchCard(guru: GuruClient, id: string, part = ""): Promise<GuruJson | ItemFailure> {
  return tolerantly(guru.one(`/cards/${encodeURIComponent(id)}${part}`, cardReplyShape));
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

  constructor(context: Reading, take: CardSink["take"]) {
    this.#context = context;
    this.#take = take;
  }

  /** A card that names no collection is in the only one, if there is only one, or in the one whose folder holds it. */
  async add(replies: readonly GuruJson[], foundIn?: string): Promise<number> {
    const [only, ...others] = this.#context.account.collections;
    const fresh: ListedCard[] = [];
    for (const reply of replies) {
      const card = cardShape.parse(reply);
      if (this.seen.has(card.id)) continue;
      const collectionId = card.collection?.id ?? (others.length === 0 ? only?.id : undefined) ?? foundIn;
      this.seen.set(card.id, { collectionId, isArchived: !!card.archived });
      fresh.push({ reply, card, collectionId });
    }
    await this.#take(fresh);
    return fresh.length;
  }

  async #list(archived: boolean): Promise<undefined> {
    const { guru, progress, signal } = this.#context;
    const step = progress.step(archived ? "Reading archived cards" : "Reading cards");
    const [path, need] = archived ? [ARCHIVED_LISTING, "dispensable" as const] : [LISTING, "essential" as const];
    try {
      for await (const page of guru.pages(path, cardReplyShape, need)) {
        step.tick(await this.add(archived ? page.map((reply) => ({ ...reply, archived })) : page));
        signal.throwIfAborted();
      }
    } finally {
      step.done();
    }
  }

  listLive(): Promise<undefined> {
    return unlessDenied(this.#list(false), false);
  }

  /** Only Guru's own word makes a card deleted: a listing may lag, or hide a private card. */
  async askFor(id: string, collectionId: string, sink: Pick<CardSink, "miss">): Promise<void> {
    const reply = await fetchCard(this.#context.guru, id);
    if (reply instanceof ItemFailure) sink.miss(id, collectionId, reply);
    else await this.add([reply], collectionId);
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

  /** Holds what was listed against Guru's own counts. A listing may lag, so one that is short is read once more. */
  async count(): Promise<CardCounts> {
    const first = this.#tally(await countTeam(this.#context.guru, this.#context.account));
    if (unseenCards(first.census, first.entries) === 0) return first;
    await this.listLive();
    return this.#tally(first.census.team);
  }

  /** Reads the live cards, the archived ones, and then those that these folders or an earlier run know of. */
  async readAll(control: Control, trees: ReadonlyMap<string, FolderTree>, sink: CardSink): Promise<CardCounts> {
    await this.listLive();
    const failure = await tolerantly(this.#list(true));
    if (failure) sink.missArchived(failure);
    const filed = [...trees].flatMap(([collectionId, tree]) =>
      [...tree.cardIds].map((id) => [id, collectionId] as const),
    );
    const unlisted = [...new Map([...filed, ...sink.known()])].filter(([id]) => !this.seen.has(id));
    await forEachConcurrently(control, { label: "Looking for unlisted cards", workers: 4 }, unlisted, (each) =>
      this.askFor(...each, sink),
    );
    return this.count();
  }
}

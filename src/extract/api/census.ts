import { ItemFailure } from "../../core/errors.ts";
import { unseenCards } from "../../plan/ledger.ts";
import type { Census, LedgerEntry } from "../../state/index.ts";
import { type GuruClient, orFailure } from "./client.ts";
import type { Account } from "./collections.ts";
import { unlessDenied } from "./collections.ts";
import type { ApiCard } from "./schemas.ts";
import { cardShape, statsShape } from "./schemas.ts";

/**
 * Cards are listed by creation date, so that an edit during the run moves none from one page of the listing to another.
 * There is no `maxResults`, which may end the listing after that many cards.
 */
export const LISTING = "/search/query?sortField=dateCreated&sortOrder=ASC";

export const ARCHIVED_LISTING = `${LISTING}&queryType=archived`;

async function countTeam(guru: GuruClient, { teamId, limited }: Account): Promise<Census["team"]> {
  if (limited) return { refusal: "this is a collection token" };
  if (!teamId) return { refusal: "it does not name the team" };
  const answer = await orFailure(guru.one(`/teams/${encodeURIComponent(teamId)}/stats`, statsShape));
  return answer instanceof ItemFailure ? { refusal: answer.message } : { cards: answer.stats["team-card-count"].count };
}

/** Counts the cards that the token is shown, in every collection, to hold them against Guru's own counts. */
export class CardCount {
  readonly #guru: GuruClient;
  readonly #account: Account;
  /** These are the cards that are not archived, each with the id of its collection. */
  readonly #cards = new Map<string, string | undefined>();

  constructor(guru: GuruClient, account: Account) {
    this.#guru = guru;
    this.#account = account;
  }

  /** A card that names no collection is in the only one, if there is only one. */
  collectionOf({ collection }: Pick<ApiCard, "collection">): string | undefined {
    const [only, ...others] = this.#account.collections;
    return collection?.id ?? (others.length === 0 ? only?.id : undefined);
  }

  add(card: ApiCard): void {
    if (card.archived) this.#cards.delete(card.id);
    else this.#cards.set(card.id, this.collectionOf(card));
  }

  #tally(team: Census["team"]): { census: Census; entries: LedgerEntry[] } {
    const counts = new Map<string | undefined, number>();
    for (const id of this.#cards.values()) counts.set(id, (counts.get(id) ?? 0) + 1);
    const entries = this.#account.collections.map(({ id, title, cards }) => ({
      id,
      title,
      cardCount: cards,
      listedCards: counts.get(id) ?? 0,
    }));
    const listed = this.#cards.size;
    const strays = listed - entries.reduce((sum, { listedCards }) => sum + listedCards, 0);
    return { census: { team, listed, strays }, entries };
  }

  /** Returns the counts once the cards are listed. A listing may lag, so one that is short is read once more. */
  async settle(listAgain: () => Promise<unknown>): Promise<{ census: Census; entries: LedgerEntry[] }> {
    const first = this.#tally(await countTeam(this.#guru, this.#account));
    if (unseenCards(first.census, first.entries) === 0) return first;
    await listAgain();
    return this.#tally(first.census.team);
  }
}

/** Lists the cards without storing any, and returns the counts. */
export async function takeCensus(
  guru: GuruClient,
  account: Account,
): Promise<{ census: Census; entries: LedgerEntry[] }> {
  const count = new CardCount(guru, account);
  const list = async (): Promise<void> => {
    for await (const page of guru.pages(LISTING, cardShape, "essential")) for (const card of page) count.add(card);
  };
  await unlessDenied(list(), false);
  return count.settle(() => unlessDenied(list(), false));
}

import { z } from "zod";
import { ItemFailure } from "../../core/errors.ts";
import { shortIdOf } from "../../core/model/guru-urls.ts";
import { quote } from "../../core/text/text.ts";
import { withKnownFields } from "../../extract/api/absent-fields.ts";
import { stampOf, titleOf, tolerantly, wholeList } from "../../extract/api/beyond-cards.ts";
import type { CardCounts, CardSink, ListedCard } from "../../extract/api/card-listing.ts";
import { fetchCard } from "../../extract/api/card-search.ts";
import { at, isDenial } from "../../extract/api/client.ts";
import { type FolderTree, fileByBoards } from "../../extract/api/folders.ts";
import { CardListing } from "../../extract/index.ts";
import type { ArchiveContext, Wanted } from "../context.ts";
import { type ArchiveRecord, type GuruJson, guruJson, recordPath } from "../format/records.ts";

const NO_COLLECTION = "no-collection";

export interface CopiedCard {
  id: string;
  collectionId: string;
  title: string;
  stamp: string;
  isArchived: boolean;
}

/** A folder may list its cards, and so the titles of private ones. The archive has their ids in another place. */
export function withoutItems({ items: _, ...folder }: GuruJson): GuruJson {
  return folder;
}

function isPrivate(record: Pick<ArchiveRecord, "reply"> | undefined): boolean {
  return record?.reply?.shareStatus === "PRIVATE";
}

function laterChangesOf({ id, collectionId, reply = {} }: ArchiveRecord): Wanted {
  return { part: "cards", what: `any later change of the card ${quote(titleOf(reply))}`, cardId: id, collectionId };
}

export class CardCopier implements CardSink {
  readonly copied: CopiedCard[] = [];
  /** These cards are private, and stay out. */
  readonly leftOut = new Map<string, { collectionId: string; shortId: string | undefined }>();
  /** Cards name these collections, and Guru does not list them. */
  readonly strayCollections = new Map<string, GuruJson>();
  readonly #listing: CardListing;
  readonly #context: ArchiveContext;
  readonly #trees: ReadonlyMap<string, FolderTree>;

  /** `trees` has an entry for each collection to keep. */
  constructor(context: ArchiveContext, trees: ReadonlyMap<string, FolderTree>) {
    this.#context = context;
    this.#trees = trees;
    this.#listing = new CardListing(context, (cards) => this.take(cards));
  }

  /** Returns undefined for a card that Guru has not shown in this run. */
  collectionOf(cardId: string): string | undefined {
    const seen = this.#listing.seen.get(cardId);
    return seen && (seen.collectionId ?? NO_COLLECTION);
  }

  #leaveOut(id: string, collectionId: string, slug?: string): void {
    for (const sort of ["cards", "comments", "versions"] as const) this.#context.archive.remove(recordPath(sort, id));
    this.leftOut.set(id, { collectionId, shortId: shortIdOf(slug) });
  }

  /** The card itself names its first 25 collaborators, unless it is archived. */
  async #readersOf({ id, title, collectionId }: CopiedCard): Promise<GuruJson[] | undefined> {
    const { guru, gaps } = this.#context;
    const path = at`/cards/${id}`;
    const answer = await gaps.ask("collaborators", async () => {
      const card = await tolerantly(guru.one(`${path}/extended`, guruJson));
      const first =
        card instanceof ItemFailure ? undefined : z.array(guruJson).default([]).safeParse(card.collaborators).data;
      return first && first.length < 25 ? first : wholeList(guru, `${path}/collaborators`);
    });
    const what = `who could read the private card ${quote(title)}`;
    return gaps.take({ part: "access", what, cardId: id, collectionId }, answer);
  }

  /**
   * Tells whether the run is about a collection. One without --collection is also about those that Guru does not list.
   */
  #isChosen(collectionId: string, hit: GuruJson): boolean {
    const { options, account } = this.#context;
    if (this.#trees.has(collectionId)) return true;
    if (options.collections.length > 0 || account.limited) return false;
    const named = guruJson.safeParse(hit.collection).data;
    this.strayCollections.set(collectionId, { name: "Cards in no collection", ...named, id: collectionId });
    return true;
  }

  async take(cards: readonly ListedCard[]): Promise<void> {
    for (const card of cards) await this.#copy(card);
  }

  async #copy({ reply: hit, card, isSingle, collectionId = NO_COLLECTION }: ListedCard): Promise<void> {
    const { archive, options, gaps, guru } = this.#context;
    const { id, preferredPhrase: title = "" } = card;
    const earlier = archive.get("cards", id);
    // A card that was asked for while private stays in step without the flag.
    if (card.shareStatus === "PRIVATE" && !options.includePrivate && !isPrivate(earlier))
      return this.#leaveOut(id, collectionId, card.slug);
    if (!this.#isChosen(collectionId, hit)) {
      if (earlier && this.#trees.has(earlier.collectionId ?? ""))
        gaps.add(laterChangesOf(earlier), "it has moved to a collection that this run was not asked for");
      return;
    }
    const tree = this.#trees.get(collectionId);
    if (tree) fileByBoards(tree, id, card.boards ?? []);

    const record = { id, collectionId, title, stamp: stampOf(hit), isArchived: !!card.archived };
    const unchanged = earlier?.stamp === record.stamp && card.lastModified ? earlier.reply : undefined;
    const full = card.content !== undefined ? hit : (unchanged ?? (await fetchCard(guru, id)));
    if (full instanceof ItemFailure || typeof full.content !== "string")
      return gaps.add(
        { part: "cards", what: `the card ${quote(title)}`, cardId: id, collectionId, isProblem: true },
        full instanceof ItemFailure ? full : "it comes without content",
      );
    const { archived: _, ...before } = earlier?.reply ?? {};
    const boards = card.boards?.map(withoutItems) ?? (isSingle ? before.boards : undefined);
    const fresh = { ...full, ...hit, content: full.content, boards };
    const reply = isSingle ? { ...before, ...fresh } : await withKnownFields(fresh, before, () => fetchCard(guru, id));
    const readers = isPrivate({ reply }) ? ((await this.#readersOf(record)) ?? earlier?.readers) : undefined;
    archive.put("cards", { id, collectionId, stamp: record.stamp, reply, readers });
    this.copied.push(record);
  }

  /** A card that Guru has deleted, or refuses to show, stays and is marked. */
  miss(id: string, collectionId: string, failure: ItemFailure): void {
    const { archive, gaps, readAt } = this.#context;
    const [earlier, status] = [archive.get("cards", id), isDenial(failure) ? failure.status : undefined];
    if (earlier && status === 404) return void archive.put("cards", { ...earlier, goneAt: readAt });
    if (earlier && status === 403) {
      archive.put("cards", { ...earlier, refusedAt: earlier.refusedAt ?? readAt });
      return void gaps.add(laterChangesOf(earlier), failure);
    }
    const isProblem = (status !== 403 && status !== 404) || undefined;
    const what = `the card ${earlier ? quote(titleOf(earlier.reply ?? {})) : id}`;
    gaps.add({ part: "cards", what, cardId: id, collectionId, isProblem }, failure);
  }

  missListing(collectionId: string, failure: ItemFailure): void {
    const what = `any new cards of ${quote(this.#context.account.collections.find(({ id }) => id === collectionId)?.title ?? "")} that are in no folder`;
    this.#context.gaps.add({ part: "cards", what, collectionId, isProblem: true }, failure);
  }

  missArchived(failure: ItemFailure): void {
    this.#context.gaps.add({ part: "archived", what: "the archived cards" }, failure);
  }

  *known(): Generator<[string, string]> {
    for (const { id, collectionId = "", goneAt } of this.#context.archive.all("cards"))
      if (!goneAt && (this.#trees.has(collectionId) || this.strayCollections.has(collectionId)))
        yield [id, collectionId];
  }

  /** A private card that Guru has stopped showing stays left out, and so do its drafts and announcements. */
  #recallPrivate(): void {
    const { archive, options } = this.#context;
    if (options.includePrivate) return;
    for (const { id: collectionId } of archive.account()?.collections ?? [])
      for (const { id, shortId } of archive.collection(String(collectionId))?.privateCards ?? [])
        if (!this.#listing.seen.has(id)) this.leftOut.set(id, { collectionId: String(collectionId), shortId });
  }

  async copyAll(): Promise<CardCounts> {
    const counts = await this.#listing.readAll(this.#context, this.#trees, this);
    this.#recallPrivate();
    return counts;
  }
}

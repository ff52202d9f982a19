import { z } from "zod";
import { ItemFailure } from "../../core/errors.ts";
import { shortIdOf } from "../../core/model/guru-urls.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { listReplies, stampOf, titleOf, tolerantly } from "../../extract/api/beyond-cards.ts";
import { ARCHIVED_LISTING, CardCount, LISTING } from "../../extract/api/census.ts";
import { isDenial } from "../../extract/api/client.ts";
import { unlessDenied } from "../../extract/api/collections.ts";
import { type FolderTree, fileByBoards } from "../../extract/api/folders.ts";
import { cardShape } from "../../extract/api/schemas.ts";
import type { Census, LedgerEntry } from "../../state/index.ts";
import type { ArchiveContext } from "../context.ts";
import { type Gaps, orMissing, wholeList } from "../context.ts";
import type { ArchiveRecord, GuruJson } from "../format/records.ts";
import { guruJson, recordPath } from "../format/records.ts";

const hitShape = z.looseObject({ id: z.string() });

/** Cards that name no collection are kept in one with this id. */
const NO_COLLECTION = "no-collection";

/** This is a card that Guru has now, and that the archive keeps. */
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

function isPrivate(record: ArchiveRecord | undefined): boolean {
  return record?.reply?.shareStatus === "PRIVATE";
}

function laterChangesOf({ id, collectionId, reply = {} }: ArchiveRecord): Parameters<Gaps["add"]>[0] {
  return { part: "cards", what: `any later change of the card ${quote(titleOf(reply))}`, cardId: id, collectionId };
}

/** Copies the cards of some collections into the archive. */
export class CardCopier {
  readonly record: CopiedCard[] = [];
  /** These cards are private, and stay out. */
  readonly leftOut = new Map<string, { collectionId: string; shortId: string | undefined }>();
  /** Cards name these collections, and Guru does not list them. */
  readonly strayCollections = new Map<string, GuruJson>();
  /** These are all the cards that Guru has shown, each with the id of its collection. */
  readonly seen = new Map<string, string>();
  readonly #context: ArchiveContext;
  readonly #trees: ReadonlyMap<string, FolderTree>;
  readonly #count: CardCount;

  /** `trees` has an entry for each collection to keep. */
  constructor(context: ArchiveContext, trees: ReadonlyMap<string, FolderTree>) {
    this.#context = context;
    this.#trees = trees;
    this.#count = new CardCount(context.guru, context.account);
  }

  #fetch(path: string): Promise<GuruJson | ItemFailure> {
    return tolerantly(this.#context.guru.one(path, hitShape));
  }

  #leaveOut(id: string, collectionId: string, slug?: string): void {
    for (const sort of ["cards", "comments", "versions"] as const) this.#context.archive.remove(recordPath(sort, id));
    this.leftOut.set(id, { collectionId, shortId: shortIdOf(slug) });
  }

  /** The card itself names its first 25 collaborators, unless it is archived. */
  async #readersOf({ id, title, collectionId }: CopiedCard): Promise<GuruJson[] | undefined> {
    const { guru, gaps } = this.#context;
    const path = `/cards/${encodeURIComponent(id)}`;
    const answer = await gaps.ask("collaborators", async () => {
      const card = await this.#fetch(`${path}/extended`);
      const first =
        card instanceof ItemFailure ? undefined : z.array(guruJson).default([]).safeParse(card.collaborators).data;
      return first && first.length < 25 ? first : wholeList(listReplies(guru, `${path}/collaborators`));
    });
    const what = `who could read the private card ${quote(title)}`;
    return orMissing(gaps, { part: "access", what, cardId: id, collectionId }, answer);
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

  async #keep(hit: GuruJson, foundIn?: string): Promise<void> {
    const { archive, options, gaps } = this.#context;
    const card = cardShape.parse(hit);
    const { id, preferredPhrase: title = "" } = card;
    if (this.seen.has(id)) return;
    const collectionId = this.#count.collectionOf(card) ?? foundIn ?? NO_COLLECTION;
    this.seen.set(id, collectionId);
    this.#count.add({ ...card, collection: { id: collectionId } });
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
    const full =
      card.content !== undefined ? hit : (unchanged ?? (await this.#fetch(`/cards/${encodeURIComponent(id)}`)));
    if (full instanceof ItemFailure)
      return gaps.add(
        { part: "cards", what: `the card ${quote(title)}`, cardId: id, collectionId, isProblem: true },
        full,
      );
    const readers = card.shareStatus === "PRIVATE" ? ((await this.#readersOf(record)) ?? earlier?.readers) : undefined;
    const reply = { ...full, ...hit, content: full.content, boards: card.boards?.map(withoutItems) };
    archive.put("cards", { id, collectionId, stamp: record.stamp, reply, readers });
    this.record.push(record);
  }

  async #list(archived: boolean): Promise<void> {
    const { guru, progress, signal } = this.#context;
    const step = progress.step(archived ? "Reading archived cards" : "Reading cards");
    const [path, need] = archived ? [ARCHIVED_LISTING, "dispensable" as const] : [LISTING, "essential" as const];
    try {
      for await (const page of guru.pages(path, hitShape, need)) {
        for (const hit of page) await this.#keep(archived ? { ...hit, archived } : hit);
        signal.throwIfAborted();
        step.tick(page.length);
      }
    } finally {
      step.done();
    }
  }

  /** Asks for a card that the listings lack. One that Guru has deleted, or refuses to show, stays and is marked. */
  async #askFor(id: string, collectionId: string): Promise<void> {
    const { archive, gaps, readAt } = this.#context;
    const card = await this.#fetch(`/cards/${encodeURIComponent(id)}`);
    if (!(card instanceof ItemFailure)) return this.#keep(card, collectionId);
    const [earlier, status] = [archive.get("cards", id), isDenial(card) ? card.status : undefined];
    if (earlier && status === 404) return archive.put("cards", { ...earlier, goneAt: readAt });
    if (earlier && status === 403) {
      archive.put("cards", { ...earlier, refusedAt: earlier.refusedAt ?? readAt });
      return gaps.add(laterChangesOf(earlier), card);
    }
    const isProblem = (status !== 403 && status !== 404) || undefined;
    const what = `the card ${earlier ? quote(titleOf(earlier.reply ?? {})) : id}`;
    gaps.add({ part: "cards", what, cardId: id, collectionId, isProblem }, card);
  }

  /** Returns the cards that a folder holds, or that an earlier run kept, and that the listings lack. */
  #unlisted(): [id: string, collectionId: string][] {
    const ids = new Map(
      [...this.#trees].flatMap(([collectionId, tree]) => [...tree.cardIds].map((id) => [id, collectionId])),
    );
    for (const { id, collectionId = "", goneAt } of this.#context.archive.all("cards"))
      if (!goneAt && (this.#trees.has(collectionId) || this.strayCollections.has(collectionId)))
        ids.set(id, collectionId);
    return [...ids].filter(([id]) => !this.seen.has(id));
  }

  /** A private card that Guru has stopped showing stays left out, and so do its drafts and announcements. */
  #recallPrivate(): void {
    const { archive, options } = this.#context;
    if (options.includePrivate) return;
    for (const { id: collectionId } of archive.account()?.collections ?? [])
      for (const { id, shortId } of archive.collection(String(collectionId))?.privateCards ?? [])
        if (!this.seen.has(id)) this.leftOut.set(id, { collectionId: String(collectionId), shortId });
  }

  /** Returns how many cards the token was shown, beside Guru's own counts. */
  async keepAll(): Promise<{ census: Census; entries: LedgerEntry[] }> {
    const context = this.#context;
    const listLiveCards = (): Promise<void> => unlessDenied(this.#list(false), false);
    await listLiveCards();
    orMissing(context.gaps, { part: "archived", what: "the archived cards" }, await tolerantly(this.#list(true)));
    const label = "Looking for unlisted cards";
    await forEachConcurrently(context, { label, workers: 4 }, this.#unlisted(), (each) => this.#askFor(...each));
    const counts = await this.#count.settle(listLiveCards);
    this.#recallPrivate();
    return counts;
  }
}

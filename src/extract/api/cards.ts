import { ItemFailure } from "../../core/errors.ts";
import { problem, warning } from "../../core/model/findings.ts";
import { isCardInGuru } from "../../core/model/items.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural } from "../../core/text/text.ts";
import { homeRef } from "../../plan/links.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { ARCHIVED_LISTING, CardCount, LISTING } from "./census.ts";
import { type GuruClient, isDenial, orFailure } from "./client.ts";
import type { Account } from "./collections.ts";
import { unlessDenied } from "./collections.ts";
import { type FolderTree, fileByBoards } from "./folders.ts";
import { type ApiCard, cardDetails, cardShape, templateShape } from "./schemas.ts";
import { TagSpelling } from "./tags.ts";

/** Reads the cards of some collections. Guru lists them for the whole workspace only. */
export class CardReader {
  readonly #context: ExtractContext;
  readonly #guru: GuruClient;
  readonly #snapshot: Snapshot;
  readonly #trees: Map<string, FolderTree>;
  readonly #seen = new Set<string>();
  readonly #count: CardCount;
  readonly #limited: boolean;
  readonly #tags: TagSpelling;
  #templates: Promise<{ id: string; templateTitle?: string }[] | undefined> | undefined;

  /** `trees` has an entry for each collection to read. */
  constructor(
    context: ExtractContext,
    guru: GuruClient,
    account: Account,
    snapshot: Snapshot,
    trees: Map<string, FolderTree>,
  ) {
    this.#count = new CardCount(guru, account);
    this.#limited = account.limited;
    this.#tags = new TagSpelling(guru, account.teamId);
    this.#context = context;
    this.#guru = guru;
    this.#snapshot = snapshot;
    this.#trees = trees;
  }

  async #listTemplates(): Promise<{ id: string; templateTitle?: string }[] | undefined> {
    const templates = await orFailure(this.#guru.all("/templates/cards", templateShape));
    if (!(templates instanceof ItemFailure)) return templates;
    const message = `Guru does not list the templates (${templates.message}), so a rule under "records" that names one by its title misses new cards. The next run tries again.`;
    if (!isDenial(templates)) this.#context.findings.push(warning("templates-unlisted", message));
    return undefined;
  }

  /** Without Guru's list, a card keeps the title that it had, and so stays in its database. */
  async #templateTitle({ id: cardId, cardTemplateId: id }: ApiCard): Promise<string | undefined> {
    if (!id) return undefined;
    this.#templates ??= this.#listTemplates();
    const [templates, known] = [await this.#templates, this.#context.state.items.get(cardId)?.details];
    if (!templates) return known?.template === id ? known.templateTitle : undefined;
    return templates.find((template) => template.id === id)?.templateTitle;
  }

  #fetch(id: string): Promise<ApiCard> {
    return this.#guru.one(`/cards/${encodeURIComponent(id)}`, cardShape);
  }

  /** `foundIn` is the collection whose folder holds the cards, for those that do not name theirs. */
  async store(cards: readonly ApiCard[], foundIn?: string): Promise<void> {
    const { items, contents, findings } = this.#context.state;
    const ours: Extracted[] = [];
    const others: ApiCard[] = [];
    const unreadable = new Map<string, string>();
    for (const card of cards) {
      this.#seen.add(card.id);
      const collectionId = this.#count.collectionOf(card) ?? foundIn;
      this.#count.add(collectionId ? { ...card, collection: { id: collectionId } } : card);
      const tree = collectionId && this.#trees.get(collectionId);
      if (!tree) {
        others.push(card);
        continue;
      }
      fileByBoards(tree, card.id, card.boards ?? []);
      const full = card.content === undefined ? await orFailure(this.#fetch(card.id)) : card;
      if (full instanceof ItemFailure) unreadable.set(card.id, full.message);
      const content = (full instanceof ItemFailure ? contents.source(card.id) : full)?.content ?? "";
      ours.push({
        id: card.id,
        kind: "card",
        collectionId,
        title: card.preferredPhrase ?? "",
        details: {
          ...cardDetails(card),
          tags: await this.#tags.tagsOf(card, items.get(card.id)?.details.tags),
          templateTitle: await this.#templateTitle(card),
        },
        content,
      });
    }
    await this.#snapshot.put(ours, () => {
      for (const [id, reason] of unreadable)
        findings.add(
          id,
          "extract",
          problem(
            "card-unreadable",
            `Guru lists this card but does not hand over its content (${reason}). Run the command again, if need be with a token that may read it.`,
          ),
        );
      for (const { id, slug, collection } of others) {
        this.#snapshot.alias({ kind: "card", id, details: { slug } });
        if (collection) items.alias(homeRef(id), collection.id);
        const known = items.get(id);
        if (known && this.#trees.has(known.collectionId)) items.leaveOut(id, "moved");
      }
    });
  }

  async #list(path: string, archived: boolean): Promise<true> {
    const step = this.#context.progress.step(archived ? "Listing archived cards" : "Reading cards");

    try {
      for await (const page of this.#guru.pages(path, cardShape, archived ? "dispensable" : "essential")) {
        const fresh = page.filter((card) => !this.#seen.has(card.id));
        await this.store(archived ? fresh.map((card) => ({ ...card, archived })) : fresh);
        step.tick(fresh.length);
      }
      return true;
    } finally {
      step.done();
    }
  }

  /** Asks for one card. Only Guru's own word makes it deleted: a listing may lag, or hide a private card. */
  async readOne(id: string, collectionId: string): Promise<void> {
    const { items, findings } = this.#context.state;
    const card = await orFailure(this.#fetch(id));
    if (!(card instanceof ItemFailure)) return this.store([card], collectionId);
    const status = isDenial(card) ? card.status : undefined;
    const known = items.get(id);
    if (status !== 403 && status !== 404) {
      // A card that is left out already is not missed, and stays as it is.
      const message = `Guru does not hand over the card ${id} (${card.message}), so it is missing or may be behind. The next run tries again.`;
      if (!known?.leftOut) findings.add(known ? id : collectionId, "extract", problem("card-unreadable", message));
    } else if (known) items.leaveOut(id, status === 404 ? "deleted" : "unreadable");
    else
      findings.add(
        collectionId,
        "extract",
        warning("card-unreadable", `A folder holds the card ${id}, which this token may not read.`),
      );
  }

  /** Returns the cards that a folder holds, or that an earlier run saw, and that the listing lacks. */
  #unlisted(): { id: string; collectionId: string }[] {
    const { items } = this.#context.state;
    return [...this.#trees].flatMap(([collectionId, tree]) => {
      const known = items.within(collectionId).filter(({ kind, leftOut }) => kind === "card" && leftOut !== "deleted");
      const ids = new Set([...tree.cardIds, ...known.map(({ id }) => id)]);
      const missing = [...ids].filter(
        (id) => !this.#seen.has(id) && (!items.get(id) || isCardInGuru(items.require(id))),
      );
      return missing.map((id) => ({ id, collectionId }));
    });
  }

  /** Records how many cards the token was shown, in the collections that are read and in all others. */
  async #recordCounts(): Promise<void> {
    const { state } = this.#context;
    const { census, entries } = await this.#count.settle(() => unlessDenied(this.#list(LISTING, false), false));
    state.transaction(() => {
      // What a user token has counted says more than a collection token can.
      if (!this.#limited || !state.settings.get("census")) state.settings.set("census", census);
      for (const { id, cardCount = 0, listedCards = 0 } of entries) {
        state.ledger.update(id, { listedCards });
        if (listedCards >= cardCount || !this.#trees.has(id)) continue;
        const message = `Guru counts ${plural(cardCount, "card")} in this collection and shows this token ${listedCards}. A private card is hidden even from an admin who was not invited to it.`;
        state.findings.add(id, "extract", warning("cards-hidden", message));
      }
    });
  }

  #reportUnlistedArchive({ message: reason }: ItemFailure): void {
    const { options, state, findings } = this.#context;
    const message = `Guru does not list the archived cards (${reason}), so they are neither counted nor moved.`;
    if (!options.includeArchived) findings.push(warning("archive-unlisted", message));
    // A problem is stored, so that a later validation does not pass over it.
    else for (const id of this.#trees.keys()) state.findings.add(id, "extract", problem("archive-unlisted", message));
  }

  async readAll(): Promise<void> {
    await unlessDenied(this.#list(LISTING, false), false);
    const archive = await orFailure(this.#list(ARCHIVED_LISTING, true));
    if (archive instanceof ItemFailure) this.#reportUnlistedArchive(archive);
    const label = "Looking for unlisted cards";
    await forEachConcurrently(this.#context, { label, workers: 4 }, this.#unlisted(), ({ id, collectionId }) =>
      this.readOne(id, collectionId),
    );
    await this.#recordCounts();
  }
}

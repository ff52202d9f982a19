import { ItemFailure, orFailure } from "../../core/errors.ts";
import { problem, warning } from "../../core/model/findings.ts";
import { isCardInGuru } from "../../core/model/items.ts";
import { plural } from "../../core/text/text.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { lacksKnownValue, withKnownValues } from "./absent-fields.ts";
import { CardListing, type CardSink, type ListedCard } from "./card-listing.ts";
import { fetchCard } from "./card-search.ts";
import { type GuruClient, isDenial } from "./client.ts";
import type { Account } from "./collections.ts";
import { type FolderTree, fileByBoards } from "./folders.ts";
import { type ApiCard, cardDetails, cardShape, templateShape } from "./schemas.ts";
import { TagSpelling } from "./tags.ts";

export class CardStore implements CardSink {
  readonly listing: CardListing;
  readonly #context: ExtractContext;
  readonly #guru: GuruClient;
  readonly #snapshot: Snapshot;
  readonly #trees: Map<string, FolderTree>;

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
    this.listing = new CardListing({ ...context, guru, account }, (cards) => this.take(cards));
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

  /** Returns the card with what its own address adds, where the listing lacks its content or a value that it had. */
  async #completed({
    card,
    reply,
    isSingle,
  }: ListedCard): Promise<{ card: ApiCard; isSure: boolean; reason?: string }> {
    const known = this.#context.state.items.get(card.id)?.details;
    if (isSingle || (card.content !== undefined && !lacksKnownValue(card, known))) return { card, isSure: !isSingle };
    const full = await fetchCard(this.#guru, card.id);
    if (full instanceof ItemFailure) return { card, isSure: false, reason: full.message };
    const given = Object.entries(reply).filter(([, value]) => value !== null);
    return { card: cardShape.parse({ ...full, ...Object.fromEntries(given) }), isSure: true };
  }

  async take(cards: readonly ListedCard[]): Promise<void> {
    const { items, contents, findings } = this.#context.state;
    const ours: Extracted[] = [];
    const others: ApiCard[] = [];
    const unreadable = new Map<string, string>();
    for (const listed of cards) {
      const { collectionId } = listed;
      const tree = collectionId && this.#trees.get(collectionId);
      if (!tree) {
        others.push(listed.card);
        continue;
      }
      const { card, isSure, reason = "its answer has none" } = await this.#completed(listed);
      const known = items.get(card.id);
      fileByBoards(tree, card.id, card.boards ?? []);
      if (card.content === undefined) unreadable.set(card.id, reason);
      const details = {
        ...cardDetails(card),
        tags: await this.#tags.tagsOf(card, known?.details.tags),
        templateTitle: await this.#templateTitle(card),
      };
      ours.push({
        id: card.id,
        kind: "card",
        collectionId,
        title: card.preferredPhrase ?? known?.title ?? "",
        details: withKnownValues(card, details, known?.details, isSure),
        content: card.content ?? contents.source(card.id)?.content ?? "",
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
      for (const card of others) {
        const { id, slug, collection, preferredPhrase: title = "" } = card;
        this.#snapshot.alias({ kind: "card", id, details: { slug } });
        if (collection)
          this.#snapshot.noteUnread({ id, collectionId: collection.id, title, details: cardDetails(card) });
        const known = items.get(id);
        if (known && this.#trees.has(known.collectionId)) items.leaveOut(id, "moved");
      }
    });
  }

  miss(id: string, collectionId: string, failure: ItemFailure): void {
    const { items, findings } = this.#context.state;
    const status = isDenial(failure) ? failure.status : undefined;
    const known = items.get(id);
    if (status !== 403 && status !== 404) {
      // A card that is left out already is not missed, and stays as it is.
      const message = `Guru does not hand over the card ${id} (${failure.message}), so it is missing or may be behind. The next run tries again.`;
      if (!known?.leftOut)
        findings.add(known ? id : collectionId, "extract", problem("card-unreadable", message, { key: id }));
    } else if (known) items.leaveOut(id, status === 404 ? "deleted" : "unreadable");
    else
      findings.add(
        collectionId,
        "extract",
        warning("card-unreadable", `A folder holds the card ${id}, which this token may not read.`),
      );
  }

  known(): [string, string][] {
    return this.#context.state.items
      .detailedWithin(...this.#trees.keys())
      .filter((item) => item.kind === "card" && item.leftOut !== "deleted" && isCardInGuru(item))
      .map(({ id, collectionId }) => [id, collectionId]);
  }

  /** Also records how many cards the token was shown, in the collections that are read and in all others. */
  async readAll(): Promise<void> {
    const { state } = this.#context;
    state.transaction(() => state.ledger.all().forEach(({ id }) => void state.items.forgetUnreadCards(id)));
    const { census, entries } = await this.listing.readAll(this.#context, this.#trees, this);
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

  missListing(collectionId: string, { message: reason }: ItemFailure): void {
    const message = `Guru does not list its cards (${reason}), so any that are new and in no folder are missing. The next run tries again.`;
    this.#context.state.findings.add(collectionId, "extract", problem("card-unreadable", message, { key: "listing" }));
  }

  missArchived({ message: reason }: ItemFailure): void {
    const { options, state, findings } = this.#context;
    const message = `Guru does not list the archived cards (${reason}), so they are neither counted nor moved.`;
    if (!options.includeArchived) findings.push(warning("archive-unlisted", message));
    // A problem is stored, so that a later validation does not pass over it.
    else for (const id of this.#trees.keys()) state.findings.add(id, "extract", problem("archive-unlisted", message));
  }
}

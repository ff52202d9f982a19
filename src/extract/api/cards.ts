import { problem, warning } from "../../core/model/findings.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural } from "../../core/text/text.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { type GuruClient, GuruHttpError } from "./client.ts";
import { listingRefused, unlessDenied } from "./collections.ts";
import { type FolderTree, fileByBoards } from "./folders.ts";
import { type ApiCard, cardDetails, cardShape, templateShape } from "./schemas.ts";

/**
 * Cards are listed by creation date, so that an edit during the run moves none from one page of the listing to another.
 */
const LISTING = "/search/query?sortField=dateCreated&sortOrder=ASC&maxResults=50";

/** Reads the cards of some collections. Guru lists them for the whole workspace only. */
export class CardReader {
  readonly #context: ExtractContext;
  readonly #guru: GuruClient;
  readonly #snapshot: Snapshot;
  readonly #trees: Map<string, FolderTree>;
  readonly #seen = new Set<string>();
  #templates: Promise<{ id: string; templateTitle?: string }[] | undefined> | undefined;

  /** `trees` has an entry for each collection to read. */
  constructor(context: ExtractContext, guru: GuruClient, snapshot: Snapshot, trees: Map<string, FolderTree>) {
    this.#context = context;
    this.#guru = guru;
    this.#snapshot = snapshot;
    this.#trees = trees;
  }

  async #templateTitle(id: string | undefined): Promise<string | undefined> {
    if (!id) return undefined;
    this.#templates ??= unlessDenied(this.#guru.all("/templates/cards", templateShape));
    return (await this.#templates)?.find((template) => template.id === id)?.templateTitle;
  }

  #fetch(id: string): Promise<ApiCard> {
    return this.#guru.one(`/cards/${encodeURIComponent(id)}`, cardShape);
  }

  async store(cards: readonly ApiCard[], onlyCollection?: string): Promise<void> {
    const { items, contents, findings } = this.#context.state;
    const ours: Extracted[] = [];
    const others: ApiCard[] = [];
    const unreadable: string[] = [];
    for (const card of cards) {
      this.#seen.add(card.id);
      const collectionId = card.collection?.id ?? onlyCollection;
      const tree = collectionId && this.#trees.get(collectionId);
      if (!tree) {
        others.push(card);
        continue;
      }
      if (tree.fromCards) fileByBoards(tree, card.id, card.boards ?? []);
      const full = card.content === undefined ? await unlessDenied(this.#fetch(card.id)) : card;
      if (!full) unreadable.push(card.id);
      const content = full ? (full.content ?? "") : (contents.source(card.id)?.content ?? "");
      ours.push({
        id: card.id,
        kind: "card",
        collectionId,
        title: card.preferredPhrase ?? "",
        details: { ...cardDetails(card), templateTitle: await this.#templateTitle(card.cardTemplateId) },
        content,
      });
    }
    await this.#snapshot.put(ours, () => {
      for (const id of unreadable)
        findings.add(
          id,
          "extract",
          problem(
            "card-unreadable",
            "Guru lists this card but does not hand over its content. Try a token that may read it.",
          ),
        );
      for (const { id, slug } of others) {
        this.#snapshot.alias({ kind: "card", id, details: { slug } });
        const known = items.get(id);
        if (known && this.#trees.has(known.collectionId)) items.leaveOut(id, "moved");
      }
    });
  }

  async #list(path: string, archived: boolean): Promise<true> {
    const step = this.#context.progress.step(archived ? "Listing archived cards" : "Reading cards");
    const only = this.#trees.size === 1 ? [...this.#trees.keys()][0] : undefined;
    try {
      for await (const page of this.#guru.pages(path, cardShape)) {
        const fresh = page.filter((card) => !this.#seen.has(card.id));
        await this.store(archived ? fresh.map((card) => ({ ...card, archived })) : fresh, only);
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
    try {
      await this.store([await this.#fetch(id)], collectionId);
    } catch (error) {
      if (!(error instanceof GuruHttpError) || (error.status !== 403 && error.status !== 404))
        throw listingRefused(error);
      if (items.get(id)) items.leaveOut(id, error.status === 404 ? "deleted" : "unreadable");
      else
        findings.add(
          collectionId,
          "extract",
          warning("card-unreadable", `A folder holds the card ${id}, which this token may not read.`),
        );
    }
  }

  /** Returns the cards that a folder holds, or that an earlier run saw, and that the listing lacks. */
  #unlisted(): { id: string; collectionId: string }[] {
    const { items } = this.#context.state;
    return [...this.#trees].flatMap(([collectionId, tree]) => {
      const known = items.within(collectionId).filter(({ kind, leftOut }) => kind === "card" && leftOut !== "deleted");
      const ids = new Set([...tree.cardIds, ...known.map(({ id }) => id)]);
      const missing = [...ids].filter((id) => !this.#seen.has(id) && !items.get(id)?.details.provisional);
      return missing.map((id) => ({ id, collectionId }));
    });
  }

  #checkCount(collectionId: string): void {
    const { items, findings } = this.#context.state;
    const counted = items.require(collectionId).details.cardCount ?? 0;
    const listed = items
      .within(collectionId)
      .filter(({ id, kind, leftOut }) => kind === "card" && leftOut !== "moved" && this.#seen.has(id));
    const active = listed.filter(({ id }) => !items.require(id).details.archived).length;
    if (active >= counted) return;
    const message = `Guru counts ${plural(counted, "card")} in this collection and shows this token ${active}. A private card is hidden even from an admin who was not invited to it.`;
    findings.add(collectionId, "extract", warning("cards-hidden", message));
  }

  async readAll(limited: boolean): Promise<void> {
    await unlessDenied(this.#list(LISTING, false), false);
    if (!(await unlessDenied(this.#list(`${LISTING}&queryType=archived`, true), limited))) {
      const severity = this.#context.options.includeArchived ? problem : warning;
      this.#context.findings.push(
        severity("archive-unlisted", "This token may not list archived cards, so they are neither counted nor moved."),
      );
    }
    const label = "Looking for unlisted cards";
    await forEachConcurrently(this.#context, { label, workers: 4 }, this.#unlisted(), ({ id, collectionId }) =>
      this.readOne(id, collectionId),
    );
    for (const collectionId of this.#trees.keys()) this.#checkCount(collectionId);
  }
}

import type { BlockObjectResponse } from "@notionhq/client";
import { bareId, notionUrl } from "../core/blocks/links.ts";
import { ItemFailure, orFailure } from "../core/errors.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { quote } from "../core/text/text.ts";
import { linkedPageOf, listIfThere, titleOf } from "../notion/calls.ts";
import { sameTitle, unrecordedPagesIn } from "../pages/reconcile/index.ts";
import { isPresenceKept } from "../plan/condition.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { containerLevels, type Outline } from "../plan/outline.ts";
import { parentOf } from "../plan/parents.ts";
import type { Synced } from "../plan/targets.ts";
import { isolateFailure } from "../run.ts";
import { BY_PEOPLE, checkBlocks, checkTitle, type Validating } from "./check-page.ts";
import { explainAbsence } from "./missing-page.ts";

/** Compares the tree of pages in Notion with Guru's collections and folders. */
export class TreeCheck {
  /** This says for each folder and collection how many of its cards Notion shows there, as a page or a link. */
  readonly counts = new Map<string, number>();
  readonly #context: Validating;
  readonly #outline: Outline;
  readonly #targets: Map<string, Synced>;

  constructor(context: Validating, outline: Outline) {
    this.#context = context;
    this.#outline = outline;
    this.#targets = new Map(outline.items.map((target) => [target.id, target]));
  }

  #report(itemId: string, ...findings: Finding[]): void {
    for (const finding of findings) this.#context.state.findings.addOnce(itemId, "structure", finding);
  }

  /** `listed` is the page as its parent shows it. */
  async #checkPage(item: Synced, listed: BlockObjectResponse | undefined): Promise<void> {
    const page = listed?.type === "child_page" ? listed : await explainAbsence(this.#context, item);
    if (!page) return;
    this.#context.found.set(item.id, page.last_edited_by.id);
    this.#context.notion.authors.learnOfPage(page.created_by.id);
    checkTitle(this.#context, item.id, page.object === "page" ? titleOf(page) : page.child_page.title, page);
  }

  /** Without a listing, the pages are looked for one by one. */
  async #checkPages(items: readonly Synced[], listing: readonly BlockObjectResponse[] | undefined): Promise<void> {
    const { pages } = this.#context.state;
    const byId = new Map(listing?.map((block) => [block.id, block]));
    const sought = items.filter(({ id }) => this.#context.isSought(id));
    for (const item of sought) {
      const listed = byId.get(pages.liveId(item.id) ?? "");
      await isolateFailure(this.#context, item.id, "structure", () => this.#checkPage(item, listed));
    }
    const isTwin = (title: string, own: boolean): boolean => own && items.some((item) => sameTitle(item.title, title));
    for (const { itemId, pageId } of await unrecordedPagesIn(this.#context, listing ?? [], isTwin)) {
      if (itemId && pages.liveId(itemId) && this.#context.isSought(itemId))
        this.#report(
          itemId,
          problem("page-doubled", `It has a second page, which can be deleted: ${notionUrl(pageId)}`, { key: pageId }),
        );
    }
  }

  async #checkContainer(container: Synced): Promise<void> {
    const { state } = this.#context;
    const pageId = this.#context.found.has(container.id) ? state.pages.liveId(container.id) : undefined;
    const { entries } = container;
    if (!this.#context.isSought(container.id))
      return void this.counts.set(container.id, entries.filter(({ item }) => item.kind === "card").length);
    const homed = entries.flatMap(({ item, link }) => (link ? [] : (this.#targets.get(item.id) ?? [])));
    const listing = pageId ? await orFailure(listIfThere(this.#context.notion, pageId)) : undefined;
    await this.#checkPages(homed, listing instanceof ItemFailure ? undefined : listing);
    if (listing instanceof ItemFailure) throw listing;
    if (!pageId || !listing) return;

    const shownAs = (block: BlockObjectResponse): string =>
      (linkedPageOf(block) ? "link " : "") + bareId(linkedPageOf(block) ?? block.id);
    const indexes = new Map(listing.map((block, index) => [shownAs(block), index]));
    const found = entries.map(({ item, link }) => {
      const id = state.pages.liveId(item.id);
      return { item, link, index: id ? indexes.get((link ? "link " : "") + bareId(id)) : undefined };
    });
    this.counts.set(
      container.id,
      found.filter(({ item, index }) => item.kind === "card" && index !== undefined).length,
    );
    if (this.#context.scope.skipped.has(container.id)) return;
    for (const { item, link, index } of found) {
      const linked = link && index === undefined && state.pages.liveId(item.id);
      if (linked && !isPresenceKept(state, container.id, linked))
        this.#report(
          container.id,
          problem("link-missing", `Its page lacks the link to ${quote(item.title)}.`, {
            key: item.id,
            data: BY_PEOPLE,
          }),
        );
    }
    for (const { blockId } of state.databases.viewsOf(container.id)) {
      if (indexes.has(bareId(blockId)) || isPresenceKept(state, container.id, blockId)) continue;
      this.#report(
        container.id,
        warning("view-missing", "Its page no longer has the view that lists its cards.", { data: BY_PEOPLE }),
      );
    }
    const order = found.flatMap(({ index }) => index ?? []);
    if (order.some((index, at) => index < (order[at - 1] ?? -1)))
      this.#report(container.id, warning("order-differs", "Its pages are in another order than in Guru."));

    const record = state.pages.live(container.id);
    const { body } = expectedPage(state, container.id);
    const blocks = record && (await checkBlocks(this.#context, record, body, new Map([[pageId, listing]])));
    this.#report(container.id, ...(blocks?.findings ?? []));
    if (!blocks?.observed && !this.#context.unequal.has(container.id))
      state.findings.replace(container.id, "edits", []);
  }

  async check(): Promise<void> {
    const context = this.#context;
    const { notion, workspace } = context;
    const { items } = this.#outline;
    const collections = items.filter(({ kind }) => kind === "collection");
    const step = context.progress.step("Counting pages", this.#outline.containers.size);
    try {
      const parentOfItem = ({ id }: Synced): string => parentOf(context.state, id) ?? workspace.parentId;
      for (const parentId of new Set(collections.filter(({ id }) => context.isSought(id)).map(parentOfItem))) {
        const here = collections.filter((collection) => parentOfItem(collection) === parentId);
        await this.#checkPages(here, (await listIfThere(notion, parentId)) ?? []);
      }
      await this.#checkPages(
        items.filter(({ place }) => "detached" in place),
        undefined,
      );
      for (const level of containerLevels(this.#outline)) {
        await forEachConcurrently(context, { workers: notion.workers }, level, async (container) => {
          await isolateFailure(context, container.id, "structure", () => this.#checkContainer(container));
          step.tick();
        });
      }
    } finally {
      step.done();
    }
  }
}

import type { BlockObjectResponse } from "@notionhq/client";
import { bareId, notionUrl } from "../core/blocks/links.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { quote } from "../core/text/text.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import { containerLevels, type Outline } from "../pages/plan/outline.ts";
import { diffBlocks, listIfThere, readBody, sameTitle, unrecordedPagesIn } from "../pages/reconcile/index.ts";
import type { StageContext } from "../run.ts";
import { isolateFailure } from "../run.ts";
import { describeEdits } from "./differences.ts";
import { explainAbsence, isUnsettled } from "./missing-page.ts";

/** Compares the tree of pages in Notion with Guru's collections and folders. */
export class TreeCheck {
  /** These are the items whose pages exist, outside the trash. */
  readonly present = new Set<string>();
  /** This says for each folder and collection how many of its cards Notion shows there, as a page or a link. */
  readonly counts = new Map<string, number>();
  readonly #context: StageContext;
  readonly #outline: Outline;

  constructor(context: StageContext, outline: Outline) {
    this.#context = context;
    this.#outline = outline;
  }

  #report(itemId: string, ...findings: Finding[]): void {
    for (const finding of findings) this.#context.state.findings.add(itemId, "structure", finding);
  }

  /** `listed` is the page as its parent shows it, and `parentIsThere` whether that parent is outside the trash. */
  async #checkPage(item: ItemSummary, listed: BlockObjectResponse | undefined, parentIsThere: boolean): Promise<void> {
    if (listed?.type !== "child_page") {
      if (await explainAbsence(this.#context, item, parentIsThere)) this.present.add(item.id);
      return;
    }
    this.present.add(item.id);
    const { title } = expectedPage(this.#context.state, item.id, []).properties;
    if (sameTitle(String(title?.value), listed.child_page.title) || isUnsettled(this.#context, item.id)) return;
    this.#report(item.id, problem("title-differs", `Its page is called ${quote(listed.child_page.title)} in Notion.`));
  }

  async #checkPages(items: readonly ItemSummary[], listing: readonly BlockObjectResponse[] | undefined): Promise<void> {
    const { pages } = this.#context.state;
    const byId = new Map(listing?.map((block) => [block.id, block]));
    for (const item of items) {
      const pageId = pages.liveId(item.id);
      await this.#checkPage(item, pageId ? byId.get(pageId) : undefined, listing !== undefined);
    }
    const isTwin = (title: string, own: boolean): boolean => own && items.some((item) => sameTitle(item.title, title));
    for (const { itemId, pageId } of await unrecordedPagesIn(this.#context, listing ?? [], isTwin)) {
      if (itemId && pages.liveId(itemId))
        this.#report(
          itemId,
          problem("page-doubled", `It has a second page, which can be deleted: ${notionUrl(pageId)}`),
        );
    }
  }

  async #checkContainer(container: ItemSummary): Promise<void> {
    const { state } = this.#context;
    const pageId = this.present.has(container.id) ? state.pages.liveId(container.id) : undefined;
    const listing = pageId ? await listIfThere(this.#context.notion, pageId) : undefined;
    const places = this.#outline.places.get(container.id) ?? [];
    await this.#checkPages(
      places.flatMap(({ item, link }) => (link ? [] : [item])),
      listing,
    );
    if (!pageId || !listing) return;

    const shownAs = (block: BlockObjectResponse): string =>
      block.type === "link_to_page" && block.link_to_page.type === "page_id"
        ? `link ${bareId(block.link_to_page.page_id)}`
        : bareId(block.id);
    const indexes = new Map(listing.map((block, index) => [shownAs(block), index]));
    const found = places.map(({ item, link }) => {
      const id = state.pages.liveId(item.id);
      return { item, link, index: id ? indexes.get((link ? "link " : "") + bareId(id)) : undefined };
    });
    this.counts.set(
      container.id,
      found.filter(({ item, index }) => item.kind === "card" && index !== undefined).length,
    );
    for (const { item, link, index } of found) {
      if (link && index === undefined && state.pages.liveId(item.id))
        this.#report(container.id, problem("link-missing", `Its page lacks the link to ${quote(item.title)}.`));
    }
    for (const { blockId } of state.databases.viewsOf(container.id)) {
      if (!indexes.has(bareId(blockId)))
        this.#report(container.id, warning("view-missing", "Its page no longer has the view that lists its cards."));
    }
    const order = found.flatMap(({ index }) => index ?? []);
    if (order.some((index, at) => index < (order[at - 1] ?? -1)))
      this.#report(container.id, warning("order-differs", "Its pages are in another order than in Guru."));

    // What people add to a folder's page is theirs to add.
    const { blocks } = await readBody(this.#context, pageId, container.kind, {
      listed: new Map([[pageId, listing]]),
      measureFiles: true,
    });
    const edits = diffBlocks(pageId, blocks, expectedPage(state, container.id).body);
    this.#report(container.id, ...describeEdits(edits.filter(({ kind }) => kind !== "remove")));
  }

  async check(): Promise<void> {
    const context = this.#context;
    const { notion, workspace } = context;
    const [collections = [], ...deeper] = containerLevels(this.#outline);
    const step = context.progress.step("Counting pages", this.#outline.places.size);
    try {
      await this.#checkPages(collections, (await listIfThere(notion, workspace.parentId)) ?? []);
      for (const level of [collections, ...deeper]) {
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

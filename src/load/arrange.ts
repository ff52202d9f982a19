// After the pages are written, this makes each folder's page show its pages and links in Guru's order.
//
// Say Guru's folder holds A, X, B, C, where X has its page in another folder. Notion's page holds B, A, C.
// Notion moves a page only to the end of another page, and never to the page that holds it already.
//
//   Step                                                    The folder then holds
//   A is the first in Guru, and stays                       B A C
//   B should come after A: it moves into A, and back        A C B
//   C should come after B: it moves into B, and back        A B C
//   A link to X is added after A, as links go anywhere      A X B C
//
// A folder in which nothing has changed costs no request, since the state records how it was last arranged.

import type { BlockObjectResponse } from "@notionhq/client";
import { LIMITS } from "../core/blocks/limits.ts";
import { bareId, notionUrl } from "../core/blocks/links.ts";
import { warning } from "../core/model/findings.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { linkedPageOf, listChildren, movePage, trash } from "../notion/calls.ts";
import { appendPosition, listWork, PeoplesComments, type Position } from "../pages/reconcile/index.ts";
import { orderKey } from "../plan/due.ts";
import { containerLevels, type Outline } from "../plan/outline.ts";
import { isolateFailure, type StageContext } from "../run.ts";
import type { Placed } from "../state/index.ts";

interface Line extends Placed {
  itemId: string;
}

/** These sets of item ids say what `load` did before it came to arrange. */
export interface Earlier {
  /** These pages went straight to their place when they were created. */
  created: ReadonlySet<string>;
  /** These pages came out of the trash, and Notion does not say where it put them. */
  restored: ReadonlySet<string>;
  /** The links on these pages are checked even if nothing changed in Guru. */
  forced: ReadonlySet<string>;
}

/** Puts the pages and links of one folder or collection in Guru's order. */
class Arrangement {
  readonly #context: StageContext;
  readonly #itemId: string;
  readonly #pageId: string;
  readonly #expected: Line[];
  readonly #before: Placed[];

  constructor(context: StageContext, outline: Outline, itemId: string, pageId: string) {
    const { pages, databases } = context.state;
    this.#context = context;
    this.#itemId = itemId;
    this.#pageId = pageId;
    this.#before = pages.arrangement(itemId);
    this.#expected = (outline.containers.get(itemId)?.entries ?? []).flatMap(({ item, link }) => {
      const id = pages.liveId(item.id);
      const parentId = pages.get(item.id)?.parentId;
      // A row that failed may have values of people's, which it would lose outside its database.
      const isHeldBack =
        context.scope.skipped.has(item.id) || (context.failed.has(item.id) && databases.bySource(parentId ?? ""));
      const staysAway = !link && isHeldBack && parentId !== pageId;
      return id && !staysAway ? [{ itemId: item.id, pageId: id, link }] : [];
    });
  }

  #isElsewhere({ itemId }: Line): boolean {
    return this.#context.state.pages.get(itemId)?.parentId !== this.#pageId;
  }

  /** A page that this run created went straight to its place, and so needs no look. */
  needsListing({ created, restored }: Earlier): boolean {
    const pages = this.#expected.filter(({ link }) => !link);
    const older = pages.filter(({ itemId }) => !created.has(itemId));
    const ids = new Set(older.map(({ pageId }) => pageId));
    const before = this.#before.filter(({ pageId, link }) => !link && ids.has(pageId));
    return (
      orderKey(older) !== orderKey(before) ||
      older.some(({ itemId }) => restored.has(itemId)) ||
      pages.some((entry) => this.#isElsewhere(entry))
    );
  }

  async #move(entry: Line, via: string | undefined): Promise<void> {
    const { pages } = this.#context.state;
    const { notion } = this.#context;
    pages.update(entry.itemId, { parentId: null });
    if (via) await movePage(notion, entry.pageId, { page_id: via });
    await movePage(notion, entry.pageId, { page_id: this.#pageId });
    pages.update(entry.itemId, { parentId: this.#pageId });
  }

  /**
   * Notion moves a page only to the end of another page. So the pages after the first that is out of place are all
   * moved: into a sibling, which shows them to nobody new, and back.
   */
  async #orderPages(listing: readonly BlockObjectResponse[]): Promise<void> {
    const { state } = this.#context;
    const indexes = new Map(listing.map(({ id }, index) => [id, index]));
    // If the state has a page in this folder and the listing lacks it, a person moved or trashed it. It is left alone.
    const pages = this.#expected.filter(
      (entry) => !entry.link && (indexes.has(entry.pageId) || this.#isElsewhere(entry)),
    );
    let [last, moved] = [-1, false];
    let sibling: string | undefined;
    for (const entry of pages) {
      const index = indexes.get(entry.pageId);
      if (!moved && index !== undefined && index > last) {
        if (this.#isElsewhere(entry)) state.pages.update(entry.itemId, { parentId: this.#pageId });
        [last, sibling] = [index, entry.pageId];
        continue;
      }
      if (
        !(await isolateFailure(this.#context, entry.itemId, "arrange", () =>
          this.#move(entry, index === undefined ? undefined : sibling),
        ))
      )
        continue;
      this.#context.recordAction(entry.itemId, "move");
      [moved, sibling] = [true, entry.pageId];
    }
  }

  #ownLinks(listing: readonly BlockObjectResponse[]): { id: string; index: number; target: string }[] {
    const { authors } = this.#context.notion;
    const known = new Set(
      [...this.#before, ...this.#expected].filter(({ link }) => link).map(({ pageId }) => bareId(pageId)),
    );
    return listing.flatMap((block, index) => {
      const target = bareId(linkedPageOf(block) ?? "");
      if (!target) return [];
      // An adopted page has no record of its links, and another connection may have made them.
      const isOurs = known.has(target)
        ? authors.madeOurPages(block.created_by.id) || this.#before.length === 0
        : authors.isToolAlone(block.created_by.id);
      return isOurs ? [{ id: block.id, index, target }] : [];
    });
  }

  async #placeLinks(listing: readonly BlockObjectResponse[], progressed: () => void): Promise<void> {
    const { notion } = this.#context;
    const indexes = new Map(listing.map(({ id }, index) => [id, index]));
    const spare = new Set(this.#ownLinks(listing));
    const entries = this.#expected.filter(({ link, pageId }) => link || indexes.has(pageId));
    const firstPlace = Math.min(
      listing.length,
      ...[...spare].map(({ index }) => index),
      ...entries.flatMap(({ pageId }) => indexes.get(pageId) ?? []),
    );
    const inserts: { after: number; targets: string[] }[] = [];
    let last = firstPlace - 1;
    for (const [at, { link, pageId }] of entries.entries()) {
      if (!link) {
        last = indexes.get(pageId) ?? last;
        continue;
      }
      const next = entries.slice(at).find((each) => !each.link);
      const nextPage = (next && indexes.get(next.pageId)) ?? listing.length;
      // Where people have reordered the pages, a link after its predecessor is as good as it gets.
      const existing = [...spare].find(
        ({ target, index }) => target === bareId(pageId) && index > last && (index < nextPage || nextPage < last),
      );
      const open = inserts.at(-1);
      if (existing && spare.delete(existing)) last = existing.index;
      else if (open?.after === last && open.targets.length < LIMITS.children) open.targets.push(pageId);
      else inserts.push({ after: last, targets: [pageId] });
    }
    // The links are sent backwards, so that two appends after the same block end up in order.
    for (const { after, targets } of inserts.toReversed()) {
      const anchor = listing[after];
      const position: Position = anchor ? { after: anchor.id } : "start";
      const children = targets.map((page_id) => ({ link_to_page: { page_id } }));
      await notion.silently.append({ block_id: this.#pageId, children, ...appendPosition(position) });
      progressed();
    }
    const comments = new PeoplesComments(this.#context, this.#itemId);
    for (const { id } of spare) {
      const work = await comments.on(id);
      const message = `An outdated link on its page stays, since it carries ${listWork(work)}. Delete it when that is settled: ${notionUrl(this.#pageId, id)}`;
      if (work.length > 0) this.#context.findings.push(warning("link-kept", message, { itemId: this.#itemId }));
      else await trash(notion, id);
    }
    if (inserts.length + spare.size > 0) this.#context.recordAction(this.#itemId, "update");
  }

  async orderPages(earlier: Earlier): Promise<void> {
    if (this.needsListing(earlier)) await this.#orderPages(await listChildren(this.#context.notion, this.#pageId));
  }

  /** Places the links if anything has changed. If nothing has, `needsALook` is asked whether to list the page. */
  async placeLinks(needsALook: () => boolean): Promise<void> {
    const { pages } = this.#context.state;
    const { notion } = this.#context;
    const changed = orderKey(this.#before) !== orderKey(this.#expected);
    const hasLinks = [...this.#before, ...this.#expected].some(({ link }) => link);
    if (hasLinks && (changed || needsALook())) {
      await notion.retryAfterChecking(async (after, progressed) => {
        if (after) pages.update(this.#itemId, { unclearWriteAt: Date.now() });
        await this.#placeLinks(await listChildren(notion, this.#pageId), progressed);
      });
    }
    if (changed)
      pages.putArrangement(
        this.#itemId,
        this.#expected.map(({ pageId, link }) => ({ pageId, link })),
      );
  }
}

async function withArrangement(
  context: StageContext,
  outline: Outline,
  itemId: string,
  work: (arrangement: Arrangement) => Promise<void>,
): Promise<boolean> {
  const pageId = context.state.pages.liveId(itemId);
  if (!pageId) return false;
  return isolateFailure(context, itemId, "arrange", () => work(new Arrangement(context, outline, itemId, pageId)));
}

/** Lists the page, and adds, moves and removes links until they are right. */
export function repairFolderLinks(context: StageContext, outline: Outline, itemId: string): Promise<boolean> {
  return withArrangement(context, outline, itemId, (arrangement) => arrangement.placeLinks(() => true));
}

export async function arrange(context: StageContext, outline: Outline, earlier: Earlier): Promise<void> {
  context.state.findings.clear(context.scope.collectionIds, "arrange");
  const { workers } = context.notion;
  const ordered: string[] = [];
  // Levels go from the top down, so that a folder has left its old parent before that parent moves into it.
  for (const level of containerLevels(outline)) {
    await forEachConcurrently(context, { workers }, level, async ({ id }) => {
      if (await withArrangement(context, outline, id, (arrangement) => arrangement.orderPages(earlier)))
        ordered.push(id);
    });
  }
  // Links are placed beside pages, so they wait until no page moves any more.
  await forEachConcurrently(context, { workers }, ordered, (id) =>
    withArrangement(context, outline, id, (arrangement) =>
      arrangement.placeLinks(() => earlier.forced.has(id) || arrangement.needsListing(earlier)),
    ),
  );
}

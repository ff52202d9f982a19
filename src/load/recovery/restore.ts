import type { PageObjectResponse } from "@notionhq/client";
import { ignoring } from "../../core/errors.ts";
import { trashed } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import { findPage, movePage, parentIdOf, trash } from "../../notion/calls.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";
import { TrashAbove } from "../../notion/trash-above.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import { conditionOf } from "../../plan/condition.ts";
import { rootOf } from "../../plan/decided.ts";
import type { Outline } from "../../plan/outline.ts";
import { requireParent } from "../../plan/parents.ts";
import { isolateFailure, type StageContext } from "../../run.ts";
import { idsWith, type Stances } from "../stances.ts";

/** Takes pages out of the trash, so that they keep their ids and their comments. */
class Restoring {
  /** The items whose page came out of the trash. */
  readonly restored = new Set<string>();
  readonly #context: StageContext;
  readonly #inOutline: Set<string>;
  readonly #trash: TrashAbove;

  constructor(context: StageContext, outline: Outline) {
    this.#context = context;
    this.#inOutline = new Set(outline.items.map(({ id }) => id));
    this.#trash = new TrashAbove(context.notion, [context.workspace.parentId]);
  }

  async #untrash(page_id: string): Promise<void> {
    await this.#context.notion.silently.updatePage({ page_id, in_trash: false });
    this.#trash.forget();
  }

  /**
   * Notion changes nothing under a page in the trash. So where a page above is to stay there, as that of a deleted
   * folder is, it comes out for as long as it takes to move this one away.
   */
  async #liftOut(item: Item, page: PageObjectResponse, above: { itemId: string; pageId: string }): Promise<void> {
    const { notion, state } = this.#context;
    const isGone = state.items.require(above.itemId).leftOut !== null;
    if (isGone) state.pages.update(above.itemId, { status: "trashing" });
    await this.#untrash(above.pageId);
    const between = await this.#trash.highest(page);
    const itemId = between && state.pages.itemOf(between);
    if (between && itemId) await this.#liftOut(item, page, { itemId, pageId: between });
    else {
      await this.#untrash(page.id);
      state.pages.update(item.id, { parentId: null });
      const root = rootOf(state, item);
      await movePage(notion, page.id, { page_id: state.pages.liveId(root) ?? requireParent(state, root) });
    }
    await trash(notion, above.pageId);
    if (isGone) state.pages.update(above.itemId, { status: "trashed" });
    this.#trash.forget();
  }

  /** Returns the page once it is out of the trash, or undefined if it cannot be brought back. */
  async #raise(item: Item, pageId: string, isForced: boolean): Promise<PageObjectResponse | undefined> {
    const { notion, state } = this.#context;
    const page = await findPage(notion, pageId);
    const above = page && (await this.#trash.highest(page));
    if (!page || !(above || page.in_trash)) return page;
    const itemId = above && state.pages.itemOf(above);
    if (above && !itemId) return undefined;
    if (above && itemId && this.#inOutline.has(itemId)) {
      if (!isForced) throw trashed();
      await this.restore(itemId, { force: "reported" });
      return state.pages.get(itemId) && this.#raise(item, pageId, false);
    }
    await (above && itemId ? this.#liftOut(item, page, { itemId, pageId: above }) : this.#untrash(pageId));
    this.restored.add(item.id);
    this.#context.recordAction(item.id, "restore");
    return findPage(notion, pageId);
  }

  /** A page that cannot be brought back is forgotten, to be made anew. */
  async restore(itemId: string, { force }: Stance): Promise<void> {
    const { pages, items, facts } = this.#context.state;
    const record = pages.get(itemId);
    if (!record?.pageId) return;
    const status = record.status.startsWith("trash") ? (record.digest ? "written" : "writing") : record.status;
    // What people have trashed is reported as such, like any other page of theirs in the trash.
    if (!force && facts.get(itemId, "wasInTrash")) return pages.update(itemId, { status, checked: "not" });
    facts.set(itemId, "wasInTrash", undefined);
    const raising = this.#raise(items.require(itemId), record.pageId, force !== undefined);
    const page = await raising.catch(ignoring(NotFoundError, RejectedError));
    if (!page) return pages.remove(itemId);
    // With its real parent recorded, a page that is not where it belongs is moved. A person's move has to be given up.
    const goesBack = force === "all" || this.restored.has(itemId) || conditionOf(this.#context.state, itemId).wasMoved;
    pages.update(itemId, { status, checked: "not", ...(goesBack && { parentId: parentIdOf(page) ?? null }) });
  }
}

/**
 * Brings back the pages that `--prune` trashed and whose cards are back, and those that `--force` is for. Returns the
 * ids of the items whose page came out of the trash.
 */
export async function restorePages(context: StageContext, outline: Outline, stances: Stances): Promise<Set<string>> {
  const { pages } = context.state;
  const restoring = new Restoring(context, outline);
  const forced = idsWith(stances, "force", outline);
  const withHomes = new Set(forced);
  for (const id of withHomes) withHomes.add(outline.homes.get(id) ?? id);
  // Parents go first, since Notion restores nothing under a page that is in the trash itself.
  for (const { id } of outline.items.filter((item) => !context.scope.skipped.has(item.id))) {
    if (forced.has(id)) pages.forgetRefusals(id);
    const stance: Stance = forced.has(id) ? (stances.get(id) ?? {}) : withHomes.has(id) ? { force: "reported" } : {};
    if (stance.force || pages.get(id)?.status.startsWith("trash"))
      await isolateFailure(context, id, "load", () => restoring.restore(id, stance));
  }
  return restoring.restored;
}

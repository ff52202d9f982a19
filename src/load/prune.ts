import { notionUrl } from "../core/blocks/links.ts";
import { ItemFailure } from "../core/errors.ts";
import type { WarningKind } from "../core/kinds.ts";
import { warning } from "../core/model/findings.ts";
import type { ItemSummary, LeftOut } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { trash } from "../notion/calls.ts";
import { bothLinks, conflict, isForced } from "../pages/reconcile/index.ts";
import { inspectPage } from "../pages/reconcile/inspect-page.ts";
import type { PageContext, StageContext } from "../run.ts";
import { connectStage, isolateFailure, type Run } from "../run.ts";
import type { State } from "../state/index.ts";

/** These are the reasons that let `--prune` trash a page. Each has its warning, and says what happened in Guru. */
const GONE: Partial<Record<LeftOut, { kind: WarningKind; happened: string }>> = {
  archived: { kind: "gone-archived", happened: "It was archived in Guru." },
  deleted: { kind: "gone-deleted", happened: "It was deleted in Guru." },
  private: { kind: "gone-private", happened: "It was made private in Guru." },
  unreadable: {
    kind: "gone-unreadable",
    happened: "It was made private in Guru, or this token may no longer read it.",
  },
};

/** An item is left behind if it is left out of the migration, and its page is still in Notion. */
interface LeftBehind extends ItemSummary {
  leftOut: LeftOut;
  pageId: string;
}

function pagesLeftBehind({ state, scope }: Pick<StageContext, "state" | "scope">): LeftBehind[] {
  return scope.collectionIds
    .flatMap((id) => state.items.within(id))
    .flatMap((item) => {
      const { id, leftOut } = item;
      if (!leftOut || scope.skipped.has(id)) return [];
      const record = state.pages.get(id);
      return record?.pageId && record.status !== "trashed" ? [{ ...item, leftOut, pageId: record.pageId }] : [];
    });
}

async function pruneOne(context: PageContext, { id: itemId, pageId }: LeftBehind): Promise<void> {
  const { pages, items } = context.state;
  const item = items.require(itemId);
  const record = pages.live(itemId);
  const found = record && (await inspectPage(context, record));
  if (record && found) {
    const kept = "so its page was not trashed";
    if (found.holds.length > 0)
      throw new ItemFailure(
        "conflict",
        `Its page still holds the pages of other cards, ${kept}. ${bothLinks(item, pageId)}`,
      );
    if (found.edited && !isForced(context.options, item)) throw conflict(item, pageId, "so it was not trashed");
    if (found.added.length > 0 && !isForced(context.options, item)) {
      throw new ItemFailure(
        "conflict",
        `People added pages under it, ${kept}. Move them out, or trash them too with "sync --prune --force ${itemId}". ${bothLinks(item, pageId)}`,
      );
    }
  }
  pages.update(itemId, { status: "trashing" });
  if (found || !record) await trash(context.notion, pageId);
  pages.update(itemId, { status: "trashed" });
  context.recordAction(itemId, "trash");
}

/** Returns how many of our pages stand above this one. */
function depthOf(state: State, itemId: string, seen = new Set<string>()): number {
  const parent = state.pages.holderOf(itemId);
  return parent && !seen.has(parent) ? depthOf(state, parent, seen.add(itemId)) + 1 : 0;
}

/** Reports the pages whose card or folder is gone from Guru, and with `--prune` trashes them. */
export async function prune(run: Run, scope: Scope): Promise<void> {
  const context = await connectStage(run, scope);
  const { state, options } = context;
  for (const id of scope.collectionIds) state.findings.clear(id, "gone");
  const gone = pagesLeftBehind(context).filter(({ leftOut }) => GONE[leftOut]);
  if (options.prune) {
    const cards = gone.filter(({ kind }) => kind === "card");
    const folders = gone
      .filter(({ kind }) => kind === "folder")
      .sort((a, b) => depthOf(state, b.id) - depthOf(state, a.id));
    const pruneItem = (item: LeftBehind): Promise<boolean> =>
      isolateFailure(context, item.id, "gone", () => pruneOne(context, item));
    await forEachConcurrently(context, { label: "Pruning pages", workers: context.notion.workers }, cards, pruneItem);
    await forEachConcurrently(context, { label: "Pruning folders", workers: 1 }, folders, pruneItem);
  }
  for (const { id, leftOut, pageId } of pagesLeftBehind(context)) {
    if (context.failed.has(id)) continue;
    const link = notionUrl(pageId);
    const reason = GONE[leftOut];
    const message = reason
      ? `${reason.happened} Its page is still in Notion, and "sync --prune" trashes it: ${link}`
      : `It was moved to another collection in Guru. Its page follows when that collection is migrated or synced: ${link}`;
    state.findings.add(id, "gone", warning(reason?.kind ?? "moved-away", message));
  }
}

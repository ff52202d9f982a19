import { notionUrl } from "../core/blocks/links.ts";
import { USUAL_MAX_PRUNE } from "../core/config/options.ts";
import type { WarningKind } from "../core/kinds.ts";
import type { Finding } from "../core/model/findings.ts";
import { problem, warning } from "../core/model/findings.ts";
import type { ItemSummary, LeftOut } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { plural, quote } from "../core/text/text.ts";
import { isPresenceKept, presenceKey } from "../pages/reconcile/index.ts";
import { withoutHandedOver } from "../plan/handover.ts";
import type { StageContext } from "../run.ts";
import { connectStage, isolateFailure, type Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { erasePrivateCards } from "./erase-private.ts";
import { prunePage } from "./prune-page.ts";
import { stancesOf } from "./stances.ts";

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

function leftBehindWarning({ leftOut, pageId }: LeftBehind, isKept: boolean): Finding {
  const [link, reason] = [notionUrl(pageId), GONE[leftOut]];
  const fate = isKept ? "was kept" : 'is still in Notion, and "sync --prune" trashes it';
  if (reason) return warning(reason.kind, `${reason.happened} Its page ${fate}: ${link}`);
  if (leftOut === "unlisted")
    return warning(
      "page-without-card",
      `It is not in the source any more. "sync --prune" asks Guru about it, and trashes its page if it is gone: ${link}`,
    );
  return warning(
    "moved-away",
    `It was moved to another collection in Guru. Its page follows when that collection is migrated or synced: ${link}`,
  );
}

/** Returns how many of our pages stand above this one. */
function depthOf(state: State, itemId: string, seen = new Set<string>()): number {
  const parent = state.pages.holderOf(itemId);
  return parent && !seen.has(parent) ? depthOf(state, parent, seen.add(itemId)) + 1 : 0;
}

/** Tells whether that many pages may go. Guru can archive cards by itself, and a token can lose its access overnight. */
async function mayPrune(
  { options, findings, canAsk, confirm }: Run,
  scope: Scope,
  gone: readonly LeftBehind[],
): Promise<boolean> {
  const asks = options.maxPrune === undefined && canAsk && !options.dryRun;
  const most = options.maxPrune ?? (asks ? USUAL_MAX_PRUNE : Number.POSITIVE_INFINITY);
  if (gone.length <= most) return true;
  const situation = `--prune would trash ${plural(gone.length, "page")}, such as ${quote(gone[0]?.title ?? "")}.`;
  if (asks && (await confirm(`${situation}\nTrash them all?`))) return true;
  const only =
    options.namedCollections.length > 0 ? scope.collectionIds.map((id) => ` --collection ${id}`).join("") : "";
  const advice = `Look at the warnings that name them. If they should go, run "sync --prune --max-prune ${gone.length}${only}".`;
  findings.push(problem("too-many-to-prune", `${situation} That is more than ${most}, so none was trashed. ${advice}`));
  return false;
}

/** Reports the pages whose card or folder is gone from Guru, and with `--prune` trashes them. */
export async function prune(run: Run, chosen: Scope): Promise<void> {
  const scope = withoutHandedOver(run.state, chosen);
  const context = await connectStage(run, scope);
  const { state, options } = context;
  const stances = stancesOf(context);
  for (const id of scope.collectionIds) state.findings.clear(id, "gone");
  for (const { id, pageId } of pagesLeftBehind(context))
    if (stances.get(id)?.keep) state.merges.addWork(id, "kept", [presenceKey(pageId)]);
  const isKept = ({ id, pageId }: LeftBehind): boolean =>
    stances.get(id)?.force !== "all" && isPresenceKept(state, id, pageId);
  // Where a folder could not be listed, the picture of its collection is not whole.
  const isWhole = (id: string): boolean => !state.findings.within(id).some(({ kind }) => kind === "folder-unreadable");
  const whole = new Set(scope.collectionIds.filter(isWhole));
  const gone = pagesLeftBehind(context).filter(
    (item) => GONE[item.leftOut] && whole.has(item.collectionId) && !isKept(item),
  );
  if (options.prune && (await mayPrune(run, scope, gone))) {
    const cards = gone.filter(({ kind }) => kind === "card");
    const folders = gone
      .filter(({ kind }) => kind === "folder")
      .sort((a, b) => depthOf(state, b.id) - depthOf(state, a.id));
    const pruneItem = (item: LeftBehind): Promise<boolean> =>
      isolateFailure(context, item.id, "gone", () =>
        prunePage(context, item.id, item.pageId, stances.get(item.id) ?? {}),
      );
    await forEachConcurrently(context, { label: "Pruning pages", workers: context.notion.workers }, cards, pruneItem);
    await forEachConcurrently(context, { label: "Pruning folders", workers: 1 }, folders, pruneItem);
  }
  for (const item of pagesLeftBehind(context))
    if (!context.failed.has(item.id)) state.findings.add(item.id, "gone", leftBehindWarning(item, isKept(item)));
  erasePrivateCards(context);
}

import { notionUrl } from "../core/blocks/links.ts";
import { ItemFailure, orFailure } from "../core/errors.ts";
import { warning } from "../core/model/findings.ts";
import { START_PAGE } from "../core/model/items.ts";
import { wholeCollections } from "../core/model/scope.ts";
import { listChildren, movePage } from "../notion/calls.ts";
import { reconcilePage, sameTitle, unrecordedPagesIn } from "../pages/reconcile/index.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import { dueFor, includes } from "../plan/due.ts";
import { isInNotion, ledgerOf } from "../plan/ledger.ts";
import { outlineOf } from "../plan/outline.ts";
import { planStartPage, START_TITLE } from "../plan/start-page.ts";
import { connectStage, type Run, type StageContext } from "../run.ts";
import { createPage } from "./create-page.ts";
import { recordFound, settleIntents } from "./recovery/adopt.ts";
import { removeLateDuplicates } from "./recovery/late-writes.ts";
import { SiblingOrder } from "./sibling-order.ts";

/** A state that was lost does not know the page, and people may have reported faults on it. */
async function findOrCreate(context: StageContext, parentId: string): Promise<void> {
  const { notion, state } = context;
  if (state.pages.get(START_PAGE)) await settleIntents(context);
  if (state.pages.liveId(START_PAGE)) return;
  const isWorthALook = (title: string, own: boolean): boolean => own || sameTitle(title, START_TITLE);
  const pages = await unrecordedPagesIn(context, await listChildren(notion, parentId), isWorthALook);
  const earlier = pages.find(({ itemId, listing, title }) => (listing ? itemId === START_PAGE : title === START_TITLE));
  if (earlier) return recordFound(context, START_PAGE, { pageId: earlier.pageId, parentId });
  const place = new SiblingOrder(notion, parentId, [{ id: START_PAGE, pageId: undefined }]);
  await createPage(context, place, START_PAGE, () => false);
}

async function carryOut(run: Run, parent: string): Promise<void> {
  const { state } = run;
  const target = planStartPage(run, parent);
  if (dueFor(state, target).length === 0) return;
  const context = await connectStage(run, wholeCollections([]));
  await findOrCreate(context, parent);
  const { pageId, parentId } = state.pages.live(START_PAGE) ?? {};
  if (pageId && parentId !== parent) {
    await movePage(context.notion, pageId, { page_id: parent }, true);
    state.pages.update(START_PAGE, { parentId: parent });
    run.recordAction(START_PAGE, "move");
  }
  // People are asked to write on this page, so their side always wins.
  if (includes(dueFor(state, target), "write")) await reconcilePage(context, START_PAGE, { keep: true });
  await removeLateDuplicates(context, outlineOf(state, context.scope), START_PAGE);
}

/**
 * With `startPage`, brings the page "Moved from Guru" up to date. It holds nothing of Guru's, so what goes wrong with it
 * is a warning, and no obstacle.
 */
export async function keepStartPage(run: Run): Promise<void> {
  const { state, findings } = run;
  const [parent, pageId] = [state.settings.get("parent"), state.pages.liveId(START_PAGE)];
  const warn = (message: string): void =>
    void findings.push(warning("start-page", `The page "${START_TITLE}" ${message}`));
  if (!rowSettingsOf(run).startPage) {
    if (pageId && state.facts.get(START_PAGE, "wasInTrash")) state.pages.remove(START_PAGE);
    return;
  }
  if (!pageId && !ledgerOf(state).some(isInNotion)) return;
  if (!parent) return warn('needs a common parent. Name one with "parent" in the config.');
  const failure = await orFailure(carryOut(run, parent));
  const isInTrash = failure instanceof ItemFailure && failure.kind === "trashed" && !!pageId;
  state.facts.set(START_PAGE, "wasInTrash", isInTrash || undefined);
  if (isInTrash) warn(`is in Notion's trash. Restore it, or set "startPage" to false: ${notionUrl(pageId)}`);
  else if (failure instanceof ItemFailure) warn(`could not be written (${failure.message}). The next run tries again.`);
}

import { randomUUID } from "node:crypto";
import { notionUrl } from "../core/blocks/links.ts";
import { USUAL_MAX_PRUNE } from "../core/config/options.ts";
import { ItemFailure } from "../core/errors.ts";
import type { WarningKind } from "../core/kinds.ts";
import type { Finding } from "../core/model/findings.ts";
import { problem, warning } from "../core/model/findings.ts";
import type { Item, ItemSummary, LeftOut } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { forEachConcurrently } from "../core/net/concurrency.ts";
import { plural, quote } from "../core/text/text.ts";
import { trash } from "../notion/calls.ts";
import { withoutHandedOver } from "../pages/plan/handover.ts";
import { requireParent } from "../pages/plan/parents.ts";
import type { Inspection, Stance } from "../pages/reconcile/index.ts";
import {
  bothLinks,
  COMMENTS_UNSEEN,
  digestOfWork,
  givenUpBy,
  isPresenceKept,
  listWork,
  moveOut,
  noteReported,
  PeoplesComments,
  presenceKey,
  type Work,
} from "../pages/reconcile/index.ts";
import { inspectPage } from "../pages/reconcile/inspect-page.ts";
import type { StageContext } from "../run.ts";
import { connectStage, isolateFailure, type Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { erasePrivateCards } from "./erase-private.ts";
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

/** Returns the pages and databases that people added. What cannot be read may have grown, so its key is never the same. */
async function addedWork(context: StageContext, itemId: string, { added }: Inspection): Promise<Work[]> {
  const comments = new PeoplesComments(context, itemId);
  const work: Work[] = [];
  for (const { id, database, inside } of added)
    work.push({
      key: inside.every(({ isWhole }) => isWhole) ? await digestOfWork(inside, comments) : randomUUID(),
      description: `the added ${database ? "database" : "page"} ${notionUrl(id)}`,
    });
  return work;
}

/** Throws if the page holds what must not go to the trash with it. */
async function checkContents(
  context: StageContext,
  item: Item,
  pageId: string,
  found: Inspection,
  stance: Stance,
): Promise<void> {
  const { state, failed } = context;
  const links = bothLinks(item, pageId);
  const added = await addedWork(context, item.id, found);
  // A page that names no card was made with this token, and may be another program's.
  const nameless =
    item.id === pageId ? [{ key: `nameless ${pageId}`, description: "content that cannot be traced to a card" }] : [];
  const work = [...nameless, ...added, ...found.work];
  const isGivenUp = givenUpBy(state, item.id, stance);
  if (!work.every(({ key }) => isGivenUp(key))) {
    noteReported(state, item.id, work);
    const advice = `Keep the page with "sync --keep ${item.id}", or trash all of it with "sync --prune --force ${item.id}".`;
    throw new ItemFailure(
      "conflict",
      `Its page was not trashed, since it holds people's work: ${listWork(work)}. ${advice} ${links}`,
    );
  }
  const stuck = found.holds.find(({ itemId }) => failed.has(itemId));
  if (stuck) {
    const title = quote(state.items.require(stuck.itemId).title);
    throw new ItemFailure(
      "conflict",
      `Its page was not trashed, since it holds that of ${title}. It goes once the problem of that one is solved. ${links}`,
    );
  }
}

async function pruneOne(context: StageContext, { id: itemId, pageId }: LeftBehind, stance: Stance): Promise<void> {
  const { pages, items, findings } = context.state;
  const item = items.require(itemId);
  const { status, digest } = pages.get(itemId) ?? {};
  // A run that was killed may not have trashed the page, and people may have worked on it since.
  if (status === "trashing") pages.update(itemId, { status: digest ? "written" : "adopted" });
  const record = pages.live(itemId);
  const found = record && (await inspectPage(context, record));
  if (found) {
    await checkContents(context, item, pageId, found, stance);
    if (found.commentsUnseen) context.findings.push({ ...COMMENTS_UNSEEN, itemId });
    // A card that has moved to another collection waits under its old one's page until that one is migrated.
    await moveOut(
      context,
      found,
      () => pages.liveId(item.collectionId) ?? requireParent(context.state, item.collectionId),
    );
  }
  // Somebody may yet restore a folder that they trashed, to get at the pages in it. Then it has to be pruned again.
  const mayComeBack =
    status !== "trashing" &&
    !found &&
    item.kind === "folder" &&
    findings.problemsWithin(item.collectionId).some(({ kind }) => kind === "trashed");
  if (mayComeBack) return;
  pages.update(itemId, { status: "trashing" });
  if (found) await trash(context.notion, pageId);
  pages.update(itemId, { status: "trashed" });
  context.recordAction(itemId, "trash");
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
      isolateFailure(context, item.id, "gone", () => pruneOne(context, item, stances.get(item.id) ?? {}));
    await forEachConcurrently(context, { label: "Pruning pages", workers: context.notion.workers }, cards, pruneItem);
    await forEachConcurrently(context, { label: "Pruning folders", workers: 1 }, folders, pruneItem);
  }
  for (const item of pagesLeftBehind(context))
    if (!context.failed.has(item.id)) state.findings.add(item.id, "gone", leftBehindWarning(item, isKept(item)));
  erasePrivateCards(context);
}

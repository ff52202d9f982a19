import { USUAL_MAX_PRUNE } from "../core/config/options.ts";
import { problem } from "../core/model/findings.ts";
import { forEachConcurrently, forEachInTurn } from "../core/net/concurrency.ts";
import { plural, quote } from "../core/text/text.ts";
import { presenceKey } from "../plan/condition.ts";
import { dueFor, includes, isDroppedByUser, isGone, pageLeftBehind } from "../plan/due.ts";
import { type Target, targetsOf } from "../plan/targets.ts";
import { isolateFailure, type StageContext } from "../run.ts";
import type { State } from "../state/index.ts";
import { erasePrivateCards } from "./erase-private.ts";
import { prunePage } from "./prune-page.ts";
import type { Stances } from "./stances.ts";

/** Returns how many of our pages stand above this one. */
function depthOf(state: State, itemId: string, seen = new Set<string>()): number {
  const parent = state.pages.holderOf(itemId);
  return parent && !seen.has(parent) ? depthOf(state, parent, seen.add(itemId)) + 1 : 0;
}

/** Tells whether that many pages may go. Guru can archive cards by itself, and a token can lose its access overnight. */
async function mayPrune(
  { state, options, findings, canAsk, confirm }: StageContext,
  gone: readonly Target[],
): Promise<boolean> {
  const asks = options.maxPrune === undefined && canAsk && !options.dryRun;
  const most = options.maxPrune ?? (asks ? USUAL_MAX_PRUNE : Number.POSITIVE_INFINITY);
  const question = `This run would trash ${plural(gone.length, "page")}, such as ${quote(gone[0]?.title ?? "")}.\nTrash them all?`;
  const isAllowed = gone.length <= most || (asks && (await confirm(question)));
  state.settings.set("pruneCap", isAllowed ? undefined : most);
  const collectionIds = options.namedCollections.length > 0 ? [...new Set(gone.map(({ unit }) => unit))] : undefined;
  const cause = options.prune ? undefined : "dropped";
  if (!isAllowed)
    findings.push(problem("too-many-to-prune", "", { data: { count: gone.length, most, collectionIds, cause } }));
  return isAllowed;
}

/** Trashes the pages that the user has dropped, and with `--prune` those that are gone from Guru. `--keep` lets one stay. */
export async function prune(context: StageContext, stances: Stances): Promise<void> {
  const { state, options, scope, notion } = context;
  state.findings.clear(scope.collectionIds, "prune");
  const leftBehind = [...targetsOf(state, scope.collectionIds).values()].flatMap((target) => {
    const pageId = scope.skipped.has(target.id) ? undefined : pageLeftBehind(state, target);
    return pageId ? [{ ...target, pageId }] : [];
  });
  for (const { id, pageId } of leftBehind)
    if (stances.get(id)?.keep) state.facts.addWork(id, "kept", [presenceKey(pageId)]);
  // Where a folder could not be listed, the picture of its collection is not whole.
  const whole = scope.collectionIds.filter(
    (id) => !state.findings.within(id).some(({ kind }) => kind === "folder-unreadable"),
  );
  const isToGo = (target: Target): boolean =>
    includes(dueFor(state, target), "trash") || (isGone(target) && stances.get(target.id)?.force === "all");
  const gone = leftBehind.filter(
    (target) => whole.includes(target.unit) && (options.prune || isDroppedByUser(target)) && isToGo(target),
  );
  if (gone.length > 0 && (await mayPrune(context, gone))) {
    const cards = gone.filter(({ kind }) => kind === "card");
    const folders = gone
      .filter(({ kind }) => kind !== "card")
      .sort((a, b) => depthOf(state, b.id) - depthOf(state, a.id));
    const pruneOne = ({ id, pageId }: { id: string; pageId: string }): Promise<boolean> =>
      isolateFailure(context, id, "prune", () => prunePage(context, id, pageId, stances.get(id) ?? {}));
    await forEachConcurrently(context, { label: "Pruning pages", workers: notion.workers }, cards, pruneOne);
    await forEachInTurn(context, "Pruning folders", folders, pruneOne);
  }
  erasePrivateCards(context);
}

import type { Options } from "../../core/config/options.ts";
import { ignoring } from "../../core/errors.ts";
import { sleep } from "../../core/net/sleep.ts";
import { trash } from "../../notion/calls.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { removeLateComments } from "../../pages/comments/post.ts";
import { copiesOf, removeLateBlocks } from "../../pages/reconcile/index.ts";
import { isHandedOver } from "../../plan/handover.ts";
import type { Outline } from "../../plan/outline.ts";
import { forEachIsolated, type StageContext } from "../../run.ts";
import { repairFolderLinks } from "../arrange.ts";
import { removeLateViews } from "../database/linked-view.ts";

/** Notion gives up on a write after about 55 seconds, so nothing is saved later than this. */
const LATEST_SAVE_MS = 60_000;

/** Returns how long a run waits for a late write to show: 3 seconds at the default patience. */
export function graceMs(options: Options): number {
  return Math.min(LATEST_SAVE_MS, options.patienceSeconds * 25);
}

async function removeLateCopies(context: StageContext, outline: Outline, itemId: string): Promise<void> {
  const { pages, facts } = context.state;
  const started = Date.now();
  const record = pages.live(itemId);
  if (!record) return;
  for (const pageId of await copiesOf(context, itemId)) await trash(context.notion, pageId);
  await removeLateComments(context, record);
  if (outline.containers.has(itemId)) await removeLateViews(context, record);
  if (record.status !== "written") return;
  if (!facts.get(itemId, "hasClearBlocks")) await removeLateBlocks(context, record);
  if (outline.containers.has(itemId)) await repairFolderLinks(context, outline, itemId);
  if (started - (pages.get(itemId)?.unclearWriteAt ?? 0) > LATEST_SAVE_MS)
    pages.update(itemId, { unclearWriteAt: null });
}

/**
 * A write whose connection broke may be saved after the tool has looked for it and sent it again. So each page that
 * had such a write is looked at once more at the end, and by the next run too if that was within Notion's deadline.
 */
export async function removeLateDuplicates(context: StageContext, outline: Outline, only?: string): Promise<void> {
  const withUnclearWrites = context.state.pages
    .withUnclearWrites()
    .filter(({ itemId }) => itemId === (only ?? itemId))
    .filter(({ itemId }) => !context.failed.has(itemId) && !isHandedOver(context.state, itemId));
  if (withUnclearWrites.length === 0) return;
  const newest = withUnclearWrites.reduce((most, { unclearWriteAt }) => Math.max(most, unclearWriteAt ?? 0), 0);
  const grace = graceMs(context.options);
  await sleep(Math.min(grace, Math.max(0, newest + grace - Date.now())), context.signal);
  // A page that is gone holds nothing twice. Validation reports it.
  await forEachIsolated(context, "Checking unclear writes", "arrange", withUnclearWrites, ({ itemId }) =>
    removeLateCopies(context, outline, itemId).catch(ignoring(NotFoundError)),
  );
}

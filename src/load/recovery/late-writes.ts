import { sleep } from "../../core/net/sleep.ts";
import { trash } from "../../notion/calls.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { removeLateComments } from "../../pages/comments/post.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import { copiesOf, lateCopies, readBody } from "../../pages/reconcile/index.ts";
import { type Connection, forEachConcurrently, isolateFailure, type Run } from "../../run.ts";
import { repairFolderLinks } from "../arrange.ts";
import { removeLateViews } from "../database/views.ts";

/** Notion gives up on a write after about 55 seconds, so nothing is saved later than this. */
const LATEST_SAVE_MS = 60_000;

/** How long a run waits for a late write to show: 3 seconds at the default patience. */
export function graceMs({ options }: Run): number {
  return Math.min(LATEST_SAVE_MS, options.patienceSeconds * 25);
}

async function removeLateCopies(run: Run, connection: Connection, outline: Outline, itemId: string): Promise<void> {
  const { pages, items } = run.state;
  const started = Date.now();
  const record = pages.live(itemId);
  if (!record) return;
  for (const pageId of await copiesOf(run, connection, itemId)) await trash(connection.notion, pageId);
  await removeLateComments(run, connection, record);
  if (outline.places.has(itemId)) await removeLateViews(run, connection, record);
  if (record.status !== "written") return;
  const { blocks } = await readBody(connection, record.pageId, items.require(itemId).kind);
  const copies = lateCopies(run, connection, record, blocks) ?? [];
  for (const { id } of copies) await trash(connection.notion, id);
  if (copies.length > 0) pages.markAnchorsStale(itemId);
  if (outline.places.has(itemId)) await repairFolderLinks(run, connection, outline, itemId);
  if (started - (pages.get(itemId)?.unclearWriteAt ?? 0) > LATEST_SAVE_MS)
    pages.update(itemId, { unclearWriteAt: null });
}

/**
 * A write whose connection broke may be saved after the tool has looked for it and sent it again. So each page that
 * had such a write is looked at once more at the end, and by the next run too if that was within Notion's deadline.
 */
export async function removeLateDuplicates(run: Run, connection: Connection, outline: Outline): Promise<void> {
  const withUnclearWrites = run.state.pages.withUnclearWrites().filter(({ itemId }) => !run.failed.has(itemId));
  if (withUnclearWrites.length === 0) return;
  const newest = withUnclearWrites.reduce((most, { unclearWriteAt }) => Math.max(most, unclearWriteAt ?? 0), 0);
  const grace = graceMs(run);
  await sleep(Math.min(grace, Math.max(0, newest + grace - Date.now())), run.signal);
  await forEachConcurrently(
    run,
    { label: "Checking unclear writes", workers: connection.notion.workers },
    withUnclearWrites,
    ({ itemId }) =>
      isolateFailure(run, itemId, "arrange", () =>
        removeLateCopies(run, connection, outline, itemId).catch((error: unknown) => {
          // A page that is gone holds nothing twice. Validation reports it.
          if (!(error instanceof NotFoundError)) throw error;
        }),
      ),
  );
}

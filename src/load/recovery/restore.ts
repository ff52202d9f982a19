import { Stop } from "../../core/errors.ts";
import type { ItemSummary } from "../../core/model/items.ts";
import { quote } from "../../core/text/text.ts";
import { findPage, parentIdOf } from "../../notion/calls.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";
import { expectedPage } from "../../pages/plan/expected-page.ts";
import { namesItem } from "../../pages/plan/match-names.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import { bucketFaults } from "../../pages/reconcile/bucket-check.ts";
import { isForced } from "../../pages/reconcile/index.ts";
import { type Connection, forEachConcurrently, isolateFailure, type Run, recordAction } from "../../run.ts";

/** The items that `--force` is for: those it names, or else all that a run has reported a problem of their page for. */
export function forcedItems(run: Run, outline: Outline): Set<string> {
  const { state, options } = run;
  if (options.force === false) return new Set();
  const known = run.scope.flatMap((id) => state.items.within(id)).map(({ id }) => state.items.require(id));
  for (const name of options.force === true ? [] : options.force) {
    if (!known.some((item) => namesItem(name, item)))
      throw new Stop(
        "usage",
        `--force names ${quote(name)}, which is no card of these collections. Give a card's id, address or title.`,
      );
  }
  const isReported = ({ id }: ItemSummary): boolean =>
    state.findings
      .of(id)
      .some(({ stage, severity }) => severity === "problem" && stage !== "extract" && stage !== "transform");
  const ids = new Set(outline.items.map(({ id }) => id));
  return new Set(
    known
      .filter((item) => ids.has(item.id) && isForced(run, item) && (options.force !== true || isReported(item)))
      .map(({ id }) => id),
  );
}

/** Takes a page out of the trash, so that it keeps its id and its comments. If that fails, it is made anew. */
async function restore(run: Run, { notion, workspace }: Connection, itemId: string, pageId: string): Promise<void> {
  const { pages } = run.state;
  let page = await findPage(notion, pageId);
  const holder = page && pages.itemOf(parentIdOf(page) ?? "");
  const parentIsLive =
    page &&
    (page.parent.type !== "page_id" || page.parent.page_id === workspace.parentId || !holder || pages.liveId(holder));
  try {
    if (page?.in_trash && parentIsLive) {
      await notion.writeIdempotent((client) => client.pages.update({ page_id: pageId, in_trash: false }));
      recordAction(run, itemId, "restore");
    } else if (page?.in_trash) page = undefined;
  } catch (error) {
    if (!(error instanceof NotFoundError || error instanceof RejectedError)) throw error;
    page = undefined;
  }
  const record = pages.get(itemId);
  if (!page || !record) return pages.remove(itemId);
  // A parent that differs from the wanted one has the page moved there. A collection's page may stand anywhere.
  const status = record.status.startsWith("trash") ? (record.digest ? "written" : "writing") : record.status;
  pages.update(itemId, { status, parentId: parentIdOf(page) ?? "", checked: "not" });
}

/** Brings back the pages that `--prune` trashed and whose cards are back, and those that `--force` is for. */
export async function restorePages(
  run: Run,
  connection: Connection,
  outline: Outline,
  forced: ReadonlySet<string>,
): Promise<void> {
  const { pages } = run.state;
  const withParents = new Set(forced);
  for (const id of withParents) withParents.add(outline.homes.get(id) ?? id);
  // In the outline's order, since Notion restores nothing under a page that is in the trash itself.
  for (const { id } of outline.items) {
    const record = pages.get(id);
    const pageId = record?.pageId;
    if (forced.has(id)) pages.forgetRefusals(id);
    if (pageId && (withParents.has(id) || record.status.startsWith("trash")))
      await isolateFailure(run, id, "load", () => restore(run, connection, id, pageId));
  }
}

/** Forgets the files of forced items that S3 has lost or changed, so that every page with one is due to store it again. */
export async function forgetBrokenFiles(run: Run, connection: Connection, forced: ReadonlySet<string>): Promise<void> {
  if (forced.size === 0 || !run.options.s3) return;
  await forEachConcurrently(
    run,
    { label: "Checking files in S3", workers: connection.notion.workers },
    [...forced],
    (id) =>
      isolateFailure(run, id, "load", async () => {
        for (const { file } of await bucketFaults(run, connection, expectedPage(run.state, id).files))
          if (run.cache.has(file)) run.state.files.forgetUpload(run.state.files.finalHash(file.hash));
      }),
  );
}

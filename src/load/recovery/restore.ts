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
import type { PageContext, StageContext } from "../../run.ts";
import { forEachIsolated, isolateFailure } from "../../run.ts";

/** Returns the items that `--force` is for: those that it names, or else all whose page has a reported problem. */
export function forcedItems(context: Pick<StageContext, "state" | "options" | "scope">, outline: Outline): Set<string> {
  const { state, options } = context;
  if (options.force === false) return new Set();
  const known = context.scope.collectionIds
    .flatMap((id) => state.items.within(id))
    .map(({ id }) => state.items.require(id));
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
      .filter((item) => ids.has(item.id) && isForced(options, item) && (options.force !== true || isReported(item)))
      .map(({ id }) => id),
  );
}

/**
 * Takes a page out of the trash, so that it keeps its id and its comments. If that fails, the page is forgotten, to be
 * made anew. Returns whether it came out of the trash.
 */
async function restore(context: PageContext, itemId: string, pageId: string): Promise<boolean> {
  const { notion, workspace } = context;
  const { pages } = context.state;
  let restored = false;
  let page = await findPage(notion, pageId);
  const parentId = page && parentIdOf(page);
  const holder = parentId && pages.itemOf(parentId);
  const parentIsLive =
    page &&
    (page.parent.type !== "page_id" || page.parent.page_id === workspace.parentId || !holder || pages.liveId(holder));
  try {
    if (page?.in_trash && parentIsLive) {
      await notion.writeIdempotent((client) => client.pages.update({ page_id: pageId, in_trash: false }));
      context.recordAction(itemId, "restore");
      restored = true;
    } else if (page?.in_trash) page = undefined;
  } catch (error) {
    if (!(error instanceof NotFoundError || error instanceof RejectedError)) throw error;
    page = undefined;
  }
  const record = pages.get(itemId);
  if (!page || !record) {
    pages.remove(itemId);
    return restored;
  }
  // The page's real parent is recorded, so that `arrange` moves it if that is not where it belongs.
  const status = record.status.startsWith("trash") ? (record.digest ? "written" : "writing") : record.status;
  pages.update(itemId, { status, parentId: parentId ?? null, checked: "not" });
  return restored;
}

/**
 * Brings back the pages that `--prune` trashed and whose cards are back, and those that `--force` is for. Returns the
 * ids of the items whose page came out of the trash.
 */
export async function restorePages(
  context: StageContext,
  outline: Outline,
  forced: ReadonlySet<string>,
): Promise<Set<string>> {
  const { pages } = context.state;
  const restored = new Set<string>();
  const withParents = new Set(forced);
  for (const id of withParents) withParents.add(outline.homes.get(id) ?? id);
  // Parents go first, since Notion restores nothing under a page that is in the trash itself.
  for (const { id } of outline.items) {
    const record = pages.get(id);
    const pageId = record?.pageId;
    if (forced.has(id)) pages.forgetRefusals(id);
    if (pageId && (withParents.has(id) || record.status.startsWith("trash")))
      await isolateFailure(context, id, "load", async () => {
        if (await restore(context, id, pageId)) restored.add(id);
      });
  }
  return restored;
}

/**
 * Forgets the files of forced items that S3 has lost or changed, so that every page with one is due to store it again.
 */
export async function forgetBrokenFiles(context: StageContext, forced: ReadonlySet<string>): Promise<void> {
  if (forced.size === 0 || !context.options.s3) return;
  await forEachIsolated(
    context,
    { label: "Checking files in S3", source: "load", idOf: (id) => id },
    [...forced],
    async (id) => {
      for (const { file } of await bucketFaults(context, expectedPage(context.state, id).files))
        if (context.cache.has(file)) context.state.files.forgetUpload(context.state.files.finalHash(file.hash));
    },
  );
}

import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { findPage, parentIdOf } from "../notion/calls.ts";
import { pageMoved, placeKey, trashed } from "../pages/reconcile/index.ts";
import type { StageContext } from "../run.ts";

/**
 * Tells whether a page is known to be behind: a card that failed has its problem already, and one that the filter
 * skipped is behind on purpose.
 */
export function isUnsettled({ failed, scope }: Pick<StageContext, "scope" | "failed">, itemId: string): boolean {
  return failed.has(itemId) || scope.skipped.has(itemId);
}

/**
 * Reports why an item's page is not listed where it belongs. Returns the page if it exists, outside the trash.
 * `mayExist` is false where its parent is in the trash, and `homeId` is the page that should hold it.
 */
export async function explainAbsence(
  { state, scope, notion }: Pick<StageContext, "state" | "notion" | "scope">,
  item: ItemSummary,
  { mayExist, homeId }: { mayExist: boolean; homeId?: string },
): Promise<PageObjectResponse | undefined> {
  const report = (finding: Finding): void => state.findings.add(item.id, "structure", finding);
  const pageId = state.pages.liveId(item.id);
  const page = pageId && mayExist ? await findPage(notion, pageId) : undefined;
  if (page && !page.in_trash) {
    const parentId = parentIdOf(page);
    if ((homeId && parentId === homeId) || scope.skipped.has(item.id)) return page;
    if (state.merges.work(item.id, "kept").has(placeKey(parentId))) {
      report(
        warning(
          "edit-kept",
          `Its page is not where it belongs, and was accepted there with --keep: ${notionUrl(page.id)}`,
        ),
      );
      return page;
    }
    // People are free to put a whole collection where they like.
    if (item.kind === "collection")
      report(warning("page-moved", `Its page is not under the parent any more: ${notionUrl(page.id)}`));
    else if (!state.findings.of(item.id).some(({ kind }) => kind === "page-moved"))
      report(problem("page-moved", pageMoved(item.id, page.id).message));
    return page;
  }
  const isReported = state.findings
    .of(item.id)
    .some(({ stage, kind, severity }) => stage === "load" && severity === "problem" && (!pageId || kind === "trashed"));
  if (isReported) return undefined;
  report(
    pageId
      ? problem("trashed", trashed(state.items.require(item.id), pageId).message)
      : problem("page-missing", 'It has no page in Notion yet. Run "migrate".'),
  );
  return undefined;
}

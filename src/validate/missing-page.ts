import { notionUrl } from "../core/blocks/links.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import { findPage } from "../notion/calls.ts";
import { trashed } from "../pages/reconcile/index.ts";
import type { StageContext } from "../run.ts";

/**
 * Tells whether a page is known to be behind: a card that failed has its problem already, and one that the filter
 * skipped is behind on purpose.
 */
export function isUnsettled({ failed, scope }: Pick<StageContext, "scope" | "failed">, itemId: string): boolean {
  return failed.has(itemId) || scope.skipped.has(itemId);
}

/**
 * Reports why an item's page is not where it belongs. Returns whether it exists elsewhere, outside the trash.
 * `mayExist` is false where its parent is in the trash.
 */
export async function explainAbsence(
  { state, scope, notion }: Pick<StageContext, "state" | "notion" | "scope">,
  item: ItemSummary,
  mayExist: boolean,
): Promise<boolean> {
  const report = (finding: Finding): void => state.findings.add(item.id, "structure", finding);
  const pageId = state.pages.liveId(item.id);
  const page = pageId && mayExist ? await findPage(notion, pageId) : undefined;
  if (page && !page.in_trash) {
    // People are free to put a whole collection where they like.
    const severity = item.kind === "collection" ? warning : problem;
    if (!scope.skipped.has(item.id))
      report(severity("page-moved", `Its page is not where it belongs: ${notionUrl(page.id)}`));
    return true;
  }
  const isReported = state.findings
    .of(item.id)
    .some(({ stage, kind, severity }) => stage === "load" && severity === "problem" && (!pageId || kind === "trashed"));
  if (isReported) return false;
  report(
    pageId
      ? problem("trashed", trashed(state.items.require(item.id), pageId).message)
      : problem("page-missing", 'It has no page in Notion yet. Run "migrate".'),
  );
  return false;
}

import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { type Finding, problem, trashed, warning } from "../core/model/findings.ts";
import { findPage, parentIdOf } from "../notion/calls.ts";
import { placeKey } from "../plan/condition.ts";
import { homeIdOf } from "../plan/outline.ts";
import type { Synced } from "../plan/targets.ts";
import type { StageContext } from "../run.ts";
import type { PageRecord } from "../state/index.ts";
import { BY_PEOPLE, type Validating } from "./check-page.ts";

/**
 * Tells whether a page is known to be behind: a card that failed has its problem already, and one that the filter
 * skipped is behind on purpose.
 */
export function isUnsettled({ failed, scope }: Pick<StageContext, "scope" | "failed">, itemId: string): boolean {
  return failed.has(itemId) || scope.skipped.has(itemId);
}

function movedFinding({ state, scope }: Validating, { id, kind }: Synced, page: PageObjectResponse): Finding {
  const link = notionUrl(page.id);
  if (state.facts.work(id, "kept").has(placeKey(parentIdOf(page))))
    return warning("edit-kept", `Its page is not where it belongs, and was accepted there with --keep: ${link}`);
  // People are free to put a whole collection where they like.
  if (kind === "collection") return warning("page-moved", `Its page is not under the parent any more: ${link}`);
  return (scope.skipped.has(id) ? warning : problem)("page-moved", "", { data: BY_PEOPLE });
}

/** Looks for a page that is not listed where it belongs, and reports what became of it. Returns it if it is outside the trash. */
export async function explainAbsence(context: Validating, target: Synced): Promise<PageObjectResponse | undefined> {
  const { state } = context;
  const record = state.pages.live(target.id);
  if (!record) return undefined;
  const found = await findPage(context.notion, record.pageId);
  const isInPlace = !!found && [record.parentId, homeIdOf(state, target.place)].includes(parentIdOf(found));
  // A page in a folder that was found is in the trash only if it says so itself.
  const isBelowFound = isInPlace && context.found.has(state.pages.holderOf(target.id) ?? "");
  const page = found && !found.in_trash && (isBelowFound || !(await context.trash.highest(found))) ? found : undefined;
  const finding = page
    ? !isInPlace && record.parentId !== null && movedFinding(context, target, page)
    : trashed().finding;
  if (finding) state.findings.addOnce(target.id, "structure", finding);
  return page;
}

/** A page that was written is owed a check, until one has passed. */
export function isOwed(record: PageRecord | undefined): boolean {
  return record?.checked === "not" || record?.checked === "differs";
}

import { notionUrl } from "../core/blocks/links.ts";
import { warning } from "../core/model/findings.ts";
import { findPage } from "../notion/calls.ts";
import type { Target } from "../plan/targets.ts";
import { forEachIsolated } from "../run.ts";
import type { Validating } from "./check-page.ts";
import { isOwed } from "./missing-page.ts";

/**
 * Returns the cards that were handed over and still have their page. People may move, rename and delete such a page, so
 * each is looked up by itself. A run that writes looks only at those that it has written to.
 */
export async function findHandedOver(
  context: Validating,
  frozen: readonly Target[],
  onlyOwed: boolean,
): Promise<{ sought: number; found: Target[] }> {
  const { state, notion } = context;
  const sought = frozen.filter(({ id }) => state.pages.liveId(id) && (!onlyOwed || isOwed(state.pages.get(id))));
  const label = "Looking up the pages that were handed over";
  await forEachIsolated(context, label, "structure", sought, async ({ id }) => {
    const pageId = state.pages.requireLiveId(id);
    const page = await findPage(notion, pageId);
    const isThere = !!page && !page.in_trash;
    const message = `Its page was handed over, and is now in Notion's trash or no longer shared: ${notionUrl(pageId)}`;
    state.findings.replace(id, "structure", isThere ? [] : [warning("trashed", message)]);
    if (isThere) return void context.found.set(id, page.last_edited_by.id);
    state.findings.replace(id, "validate", []);
    state.pages.update(id, { checked: "counted" });
  });
  const cards = sought.filter(({ id, kind }) => kind === "card" && !state.items.require(id).leftOut);
  return { sought: cards.length, found: cards.filter(({ id }) => context.found.has(id)) };
}

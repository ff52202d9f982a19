import { notionUrl } from "../core/blocks/links.ts";
import { warning } from "../core/model/findings.ts";
import type { ItemSummary } from "../core/model/items.ts";
import type { Scope } from "../core/model/scope.ts";
import { findPage } from "../notion/calls.ts";
import { forEachIsolated } from "../run.ts";
import type { Validating } from "./check-page.ts";

/**
 * Returns the cards that were handed over and still have their page. People may move, rename and delete such a page, so
 * each is looked up by itself. A run that writes looks only at those that it has written to.
 */
export async function findHandedOver(
  context: Validating,
  { collectionIds }: Scope,
  onlyWritten: boolean,
): Promise<{ sought: number; found: ItemSummary[] }> {
  const { state, notion } = context;
  const items = state.merges
    .handedOver()
    .map((id) => state.items.require(id))
    .filter(
      ({ id, collectionId }) =>
        collectionIds.includes(collectionId) && (!onlyWritten || state.pages.get(id)?.checked === "not"),
    );
  const found: ItemSummary[] = [];
  await forEachIsolated(
    context,
    { label: "Looking up the pages that were handed over", source: "structure", idOf: ({ id }) => id },
    items,
    async (item) => {
      const pageId = state.pages.requireLiveId(item.id);
      const page = await findPage(notion, pageId);
      const isThere = !!page && !page.in_trash;
      const message = `Its page was handed over, and is now in Notion's trash or no longer shared: ${notionUrl(pageId)}`;
      state.findings.replace(item.id, "structure", isThere ? [] : [warning("trashed", message)]);
      if (isThere) context.found.set(item.id, page.last_edited_by.id);
      else state.findings.replace(item.id, "validate", []);
      if (!isThere || item.kind !== "card") state.pages.update(item.id, { checked: "counted" });
      else if (!item.leftOut) found.push(item);
    },
  );
  return { sought: items.filter(({ kind, leftOut }) => kind === "card" && !leftOut).length, found };
}

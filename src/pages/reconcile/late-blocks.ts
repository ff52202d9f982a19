import { trash } from "../../notion/calls.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { removedBy } from "./edits.ts";
import { settledNotes } from "./merge.ts";
import { PagePlanner } from "./plan-page.ts";
import { tracePage } from "./trace-page.ts";

/** Trashes the blocks that stand twice because a write was saved after this tool had looked for it and sent it again. */
export async function removeLateBlocks(context: PageContext, record: LivePage): Promise<void> {
  const { pages, facts } = context.state;
  const { itemId, pageId } = record;
  const body = pages.body(itemId);
  const { slots } = await tracePage(context, record, { expected: body });
  const merge = await new PagePlanner(context, record, slots, { cardChanged: false }, {}).plan(body);
  const copies = removedBy(merge.edits);
  if (copies.length === 0) return;
  facts.set(itemId, "blocks", merge.notes);
  pages.markAnchorsStale(itemId);
  context.listings.take(pageId);
  for (const { id } of copies) await trash(context.notion, id);
  facts.set(itemId, "blocks", settledNotes(merge.notes, body));
}

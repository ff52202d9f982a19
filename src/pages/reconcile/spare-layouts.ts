// Columns or a box take the place of a table by removing it. Where people have worked on that table, the layout keeps its
// plain form, which is that very table. So their work stays, and later changes of the card still merge cell by cell.

import type { Block, Layout } from "../../core/blocks/model.ts";
import { flatten, withChildren } from "../../core/blocks/tree.ts";
import { contentOf } from "../../plan/cleanup.ts";
import { pageFromCard } from "../../plan/expected-page.ts";
import { sparedLayout } from "../../plan/plain-layouts.ts";
import type { State } from "../../state/index.ts";
import type { Merge } from "./merge.ts";

/** A table that somebody deleted is in nobody's way, and would come back as columns. So the work that stands counts too. */
function sparesMore(merge: Merge, than: Merge): boolean {
  if (merge.stuck !== than.stuck) return merge.stuck < than.stuck;
  const deletions = ({ standing }: Merge): number => standing.filter(({ change }) => change === "deleted").length;
  return deletions(merge) > deletions(than);
}

function withPlainForm(blocks: readonly Block[], layout: Layout): Block[] {
  return blocks.flatMap((block) =>
    block === layout ? layout.plain : withChildren(block, withPlainForm(block.children ?? [], layout)),
  );
}

/** Records the layouts whose plain form spares people's work, and returns whether there are any. */
export function spareWorkedLayouts(
  state: State,
  itemId: string,
  planned: Merge,
  rehearse: (body: Block[]) => Merge,
): boolean {
  const blocks = contentOf(state, itemId);
  let best = planned;
  for (const layout of flatten(blocks).filter((block) => block.type === "layout")) {
    const merge = rehearse(pageFromCard(state, itemId, withPlainForm(blocks, layout)).body);
    if (!sparesMore(merge, best)) continue;
    state.pages.putRefusal(itemId, sparedLayout(layout));
    best = merge;
  }
  return best !== planned;
}

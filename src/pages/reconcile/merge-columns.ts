import type { Pair } from "../../core/blocks/align.ts";
import type { Block } from "../../core/blocks/model.ts";
import type { Slot } from "./trace.ts";

/** Tells whether Guru has changed the width of a column, and nobody in Notion has. */
export function needsResizing(written: Block, actual: Block, block: Block): boolean {
  if (written.type !== "column" || actual.type !== "column" || block.type !== "column") return false;
  const isNear = (a: number | undefined, b = 0): boolean => a === undefined || Math.abs(a - b) < 0.002;
  return !isNear(written.ratio, block.ratio) && isNear(actual.ratio, written.ratio);
}

/** Columns are paired by their place, since none can be added to a list or moved within it. */
export function pairColumns(slots: readonly Slot[], expected: readonly Block[]): Pair<Slot, Block>[] {
  const blocks = expected.values();
  return slots.map((slot): Pair<Slot, Block> => {
    const block = slot.written && blocks.next().value;
    return block ? [slot, block] : [slot, undefined];
  });
}

import { hasColumns, unfold } from "../../core/blocks/layouts.ts";
import type { Block } from "../../core/blocks/model.ts";
import { paragraph } from "../../core/blocks/tree.ts";
import type { PictureInLine } from "./context.ts";

/** About this many pixels fit on a line of a card. A picture that finds no room there starts the next line. */
export const CARD_WIDTH = 1200;
/** A picture that does not say how wide it is counts as this wide. */
const USUAL_WIDTH = CARD_WIDTH / 5;

/** Returns shares in hundredths of a per cent, each above 0, which add up to 1. */
function ratiosOf(widths: readonly number[]): number[] {
  const least = Math.max(1, ...widths) / 20;
  const kept = widths.map((width) => Math.max(width, least));
  const total = kept.reduce((sum, width) => sum + width, 0);
  const shares = kept.slice(1).map((width) => Math.floor((width / total) * 10_000));
  return [shares.reduce((rest, share) => rest - share, 10_000), ...shares].map((share) => share / 10_000);
}

/** Returns these blocks as columns. Notion allows no column to be empty, and none to hold more columns. */
export function columnList(columns: readonly { width: number; blocks: Block[] }[]): Block {
  const ratios = ratiosOf(columns.map(({ width }) => width));
  const children = columns.map(
    ({ blocks }, index): Block => ({
      type: "column",
      ratio: ratios[index],
      children: blocks.length > 0 ? unfold(blocks, hasColumns) : [paragraph([])],
    }),
  );
  return { type: "column_list", children };
}

/** Returns the blocks for pictures that have nothing between them: columns for those that share a line. */
export function sideBySide(pictures: readonly PictureInLine[]): Block[] {
  const lines: { width: number; blocks: Block[] }[][] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const { shownWidth, ...picture } of pictures) {
    const width = shownWidth ?? USUAL_WIDTH;
    if (used + width > CARD_WIDTH) {
      lines.push([]);
      used = 0;
    }
    lines.at(-1)?.push({ width, blocks: [picture] });
    used += width;
  }
  return lines.flatMap((line): Block[] => {
    const plain = line.flatMap(({ blocks }) => blocks);
    return line.length > 1 ? [{ type: "layout", children: [columnList(line)], plain }] : plain;
  });
}

import { unfold } from "../core/blocks/layouts.ts";
import type { Block } from "../core/blocks/model.ts";
import { flatten, listedHeadings, ownText, spansOf } from "../core/blocks/tree.ts";

const FEWEST_HEADINGS = 3;
/** A card with this many characters, or this many blocks, does not fit on a screen. */
const LONG = { characters: 2500, blocks: 30 };

/** Returns the blocks with a table of contents first, if the card is long, has several headings, and has none of its own. */
export function withTableOfContents(blocks: Block[]): Block[] {
  const all = flatten(unfold(blocks));
  const isLong =
    all.length >= LONG.blocks || all.reduce((sum, block) => sum + ownText(block).length, 0) >= LONG.characters;
  const ownEntries = all.flatMap((block) => spansOf(block).flat()).filter(({ guru }) => guru?.refs.length === 0);
  const isDue =
    isLong &&
    listedHeadings(blocks).length >= FEWEST_HEADINGS &&
    new Set(ownEntries.map(({ guru }) => guru?.anchor)).size < FEWEST_HEADINGS;
  return isDue ? [{ type: "table_of_contents" }, ...blocks] : blocks;
}

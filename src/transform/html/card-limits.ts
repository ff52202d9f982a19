import { ItemFailure } from "../../core/errors.ts";

/** Past these a card is refused. The largest of 158 real cards has 0.4 MB, and none nests 20 elements deep. */
export const CARD_LIMITS = {
  /** A card may have this many characters of HTML or Markdown, not counting embedded pictures. */
  markup: 8_000_000,
  /** A card may have this many characters in all. */
  total: 100_000_000,
  nesting: 400,
  /** A table may have this many cells, once its rows are filled up to the same width. */
  cells: 1_000_000,
} as const;

export function tooDeep(): ItemFailure {
  return new ItemFailure("card-too-deep", `Its elements nest more than ${CARD_LIMITS.nesting} levels deep.`);
}

export function tooLarge(): ItemFailure {
  const [markup, total] = [CARD_LIMITS.markup / 1e6, CARD_LIMITS.total / 1e6];
  return new ItemFailure(
    "card-too-large",
    `It is larger than a card may be: ${markup} MB of markup, ${total} MB with embedded pictures, a million cells a table.`,
  );
}

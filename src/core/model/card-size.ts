/** Past these a card is refused. The largest of 158 real cards has 0.4 MB, about 4,000 elements, and none nests 20 deep. */
export const CARD_LIMITS = {
  /** A card may have this many characters of HTML or Markdown, not counting embedded pictures. */
  markup: 8_000_000,
  /** A card may have this many characters in all. */
  total: 100_000_000,
  /** A card may have this many elements, styles and pictures, or lines and marks of Markdown. Memory goes by these. */
  parts: 100_000,
  nesting: 400,
  /** A table may have this many cells, once its rows are filled up to the same width. */
  cells: 1_000_000,
} as const;

export const LIMITS = {
  children: 100,
  /** The three levels are a block, its children and their children. */
  levels: 3,
  blocks: 1000,
  /** Notion says 500 KB without saying which kilobyte, and a page's properties travel with its blocks. */
  bytes: 420_000,
  textLength: 2000,
  spans: 100,
  urlLength: 2000,
  cells: 100,
  fileName: 100,
  equation: 1000,
} as const;

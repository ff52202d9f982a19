export { type Chunk, countChunks, firstChunk, openingBlocks } from "./chunks.ts";
export { type Conversion, type ConvertOptions, convertCard } from "./convert.ts";
export { fitBlocks, splitSpans } from "./fit.ts";
export type { Format } from "./format.ts";
export { CARD_LIMITS } from "./limits.ts";
export { originalHtml } from "./original.ts";
export { printable } from "./spans.ts";

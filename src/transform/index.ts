export { type Chunk, countChunks, firstChunk, openingBlocks } from "./chunks.ts";
export { type Conversion, type ConvertOptions, convertCard } from "./convert.ts";
export { fitBlocks, splitSpans } from "./fit.ts";
export { decodeMarkdownAttribute, detectFormat, type Format, MARKDOWN_ATTRIBUTE } from "./format.ts";
export { CARD_LIMITS } from "./limits.ts";
export { markdownToHtml } from "./markdown.ts";
export { printable } from "./spans.ts";

import { LIMITS } from "./limits.ts";
import type { Block, Span } from "./model.ts";
import { spansOf } from "./tree.ts";

/** The JSON around a block takes at most this many bytes. The next two are for a span, and for a span's marks. */
const BLOCK_FRAME = 250;
const SPAN_FRAME = 25;
const MARKS_FRAME = 125;
/** A link into Guru may grow to a Notion address with a block id. */
const NOTION_LINK = 100;

function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text));
}

/** Returns an upper bound for the bytes that the span takes in a request. */
export function spanBytes(span: Span): number {
  const marked = span.bold || span.italic || span.underline || span.strikethrough || span.code || span.color;
  const address = Math.max(
    span.url ? jsonBytes(span.url) : 0,
    span.inline ? SPAN_FRAME : 0,
    span.guru ? NOTION_LINK : 0,
  );
  const frame = SPAN_FRAME + (marked ? MARKS_FRAME : 0) + (address > 0 ? address + SPAN_FRAME : 0);
  return jsonBytes(span.text) + frame * Math.ceil((span.text.length + 1) / (LIMITS.textLength * 0.8));
}

/** Returns an upper bound for the bytes that the block takes in a request, without its children. */
export function blockBytes(block: Block): number {
  let bytes = BLOCK_FRAME + ("file" in block ? jsonBytes(`${"url" in block.file && block.file.url}${block.name}`) : 0);
  if ("url" in block) bytes += jsonBytes(block.url);
  for (const spans of spansOf(block)) bytes += spans.reduce((sum, span) => sum + spanBytes(span), 3);
  return bytes;
}

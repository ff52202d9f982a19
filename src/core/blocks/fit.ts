import { concatMap } from "../group.ts";
import type { WarningKind } from "../kinds.ts";
import { splitText } from "../text/text.ts";
import { LIMITS } from "./limits.ts";
import type { Block, Row, Span, Table, TextBlock } from "./model.ts";
import { blockBytes, spanBytes } from "./size.ts";
import { paragraph, spansOf, withChildren } from "./tree.ts";

type Warn = (kind: WarningKind, message: string) => void;

/** One block may have this many bytes. That leaves room in a request for its parents, and for its page's properties. */
const BLOCK_BYTES = 350_000;

function isShort(spans: readonly Span[]): boolean {
  return spans.length <= LIMITS.spans && spans.every((span) => span.text.length <= LIMITS.textLength);
}

/** Tells whether a block is small enough for a request. Only one with much text or many links has to be weighed. */
function isLight(block: Block): boolean {
  let [count, length] = [0, 0];
  for (const spans of spansOf(block))
    for (const { text, url } of spans) {
      count++;
      length += text.length + (url?.length ?? 0);
    }
  return (count <= LIMITS.spans && length <= LIMITS.textLength * 10) || blockBytes(block) <= BLOCK_BYTES;
}

/** Deals spans out into as few lists as Notion's limits allow, ending each at a space where one is near. */
export function splitSpans(spans: readonly Span[], mostSpans: number = LIMITS.spans): Span[][] {
  const lists: Span[][] = [];
  let list: Span[] = [];
  let bytes = 0;
  for (const span of spans) {
    for (const text of splitText(span.text, LIMITS.textLength)) {
      const piece = { ...span, text };
      if (list.length === mostSpans || bytes + spanBytes(piece) > BLOCK_BYTES) {
        const gap = /^\s/.test(text) ? -1 : list.findLastIndex((each) => /\s$/.test(each.text));
        const carried = gap >= 0 && gap >= list.length - 5 ? list.splice(gap + 1) : [];
        lists.push(list);
        list = carried;
        bytes = carried.reduce((sum, each) => sum + spanBytes(each), 0);
      }
      list.push(piece);
      bytes += spanBytes(piece);
    }
  }
  return [...lists, list];
}

function fitText(block: TextBlock, warn: Warn): Block[] {
  const [first = [], ...more] = splitSpans(block.text);
  if (more.length === 0) return [block];
  warn("long-block", "A block with more text or formatting than Notion allows in one goes on in the next.");
  const repeats =
    block.type === "paragraph" || block.type === "code" || (block.type.startsWith("heading") && !block.toggleable);
  if (repeats) return [{ ...block, text: first }, ...more.map((text) => ({ ...block, text, anchors: undefined }))];
  return [withChildren({ ...block, text: first }, [...more.map(paragraph), ...(block.children ?? [])])];
}

/** What does not fit goes on in the same column of a new row, which keeps the order of the words. */
function fitRow(row: Row, width: number, warn: Warn): Row[] {
  if (row.cells.length === width && row.cells.every(isShort) && isLight(row)) return [row];
  const rows: Span[][][] = [];
  let cells: Span[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  row.cells.forEach((cell, index) => {
    splitSpans(cell).forEach((spans, part) => {
      const size = spans.reduce((sum, span) => sum + spanBytes(span), 0);
      if (part > 0 || index % width === 0 || bytes + size > BLOCK_BYTES) {
        cells = Array.from({ length: width }, () => []);
        rows.push(cells);
        bytes = 0;
      }
      cells[index % width] = spans;
      bytes += size;
    });
  });
  if (rows.length > 1)
    warn("long-row", "A table row with more cells or text than Notion allows in one goes on in the next.");
  return rows.map((each, index) => ({
    type: "table_row",
    cells: each,
    anchors: index === 0 ? row.anchors : undefined,
  }));
}

function fitTable(table: Table, warn: Warn): Table {
  const width = Math.min(table.width, LIMITS.cells);
  const rows = concatMap(table.children ?? [], (row) => (row.type === "table_row" ? fitRow(row, width, warn) : []));
  return { ...table, width, children: rows };
}

/** Splits every block that no request could carry. Nothing is cut. */
export function fitBlocks(blocks: readonly Block[], warn: Warn): Block[] {
  return concatMap(blocks, (source): Block[] => {
    if (source.type === "table") return [fitTable(source, warn)];
    if (source.type === "layout")
      return [
        { ...source, children: fitBlocks(source.children ?? [], warn), plain: fitBlocks(source.plain, () => {}) },
      ];
    const block = source.children ? withChildren(source, fitBlocks(source.children, warn)) : source;
    if ("text" in block) return isShort(block.text) && isLight(block) ? [block] : fitText(block, warn);
    if (!("caption" in block)) return [block];
    const [caption = [], ...more] = splitSpans(block.caption);
    return more.length === 0 ? [block] : [{ ...block, caption }, ...more.map(paragraph)];
  });
}

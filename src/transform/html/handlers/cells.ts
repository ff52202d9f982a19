import type { Block, Span } from "../../../core/blocks/model.ts";
import { flatten } from "../../../core/blocks/tree.ts";
import { concatMap } from "../../../core/group.ts";
import type { Context } from "../context.ts";
import { isItem, nestItems } from "../nest-lists.ts";
import { inBold, joinLines, mergeSpans } from "../spans.ts";

const INDENT = "\u00a0\u00a0\u00a0\u00a0";

function markerOf(block: Block, depth: number): string {
  if (block.type === "quote") return "│ ";
  if (block.type === "toggle") return "▸ ";
  if (!isItem(block)) return "";
  if (block.type === "to_do") return block.checked ? "☑ " : "☐ ";
  if (block.number !== undefined) return `${block.number}. `;
  return depth % 2 === 0 ? "• " : "◦ ";
}

function ownLine(block: Block): Span[] {
  if (block.type === "divider") return [{ text: "———" }];
  if (block.type === "table_row")
    return block.cells.flatMap((cell, index) => (index > 0 ? [{ text: " | " }, ...cell] : cell));
  if (!("text" in block)) return [];
  if (block.type.startsWith("heading")) return inBold(block.text);
  return block.type === "code" || block.type === "equation"
    ? block.text.map((span) => ({ ...span, code: true }))
    : block.text;
}

function linesOf(blocks: readonly Block[], depth: number): Span[][] {
  return concatMap(blocks, (block) => {
    const [own, marker] = [ownLine(block), markerOf(block, depth)];
    const line = own.length > 0 ? [[{ text: INDENT.repeat(Math.min(depth, 8)) + marker }, ...own]] : [];
    return [...line, ...linesOf(block.children ?? [], marker ? depth + 1 : depth)];
  });
}

/** A Notion cell holds text alone, so each block of a Guru cell becomes a line of it. */
export function cellText(blocks: Block[], context: Context): { text: Span[]; anchors: string[] } {
  const only = blocks.length === 1 ? blocks[0] : undefined;
  if (only?.type === "paragraph" && !only.children) return { text: only.text, anchors: only.anchors ?? [] };
  if (blocks.some(({ type }) => type !== "paragraph" && type !== "to_do")) {
    context.card.warn("cell-blocks", "A list, heading or other block in a table cell is written as lines of text.");
  }
  const lines = linesOf(nestItems(blocks), 0);
  return {
    text: mergeSpans(joinLines(lines)),
    anchors: concatMap(flatten(blocks), (block) => block.anchors ?? []),
  };
}

import { HTMLElement, type Node } from "node-html-parser";
import type { Block, Row, Span, Table } from "../../../core/blocks/model.ts";
import { isBlank } from "../../../core/text/text.ts";
import { CARD_LIMITS, tooDeep, tooLarge } from "../card-limits.ts";
import { type Context, type Figure, type Handler, LINE_BREAK, tagOf } from "../context.ts";
import { flow, iconDrawer } from "../paragraphs.ts";
import { cellText } from "./cells.ts";

interface SourceRow {
  element?: HTMLElement;
  cells: Node[];
}

function isCell(node: Node, pattern = /^t[dh]$/): node is HTMLElement {
  return node instanceof HTMLElement && pattern.test(tagOf(node));
}

function hasContent(node: Node): boolean {
  return node instanceof HTMLElement ? !/^col(group)?$/.test(tagOf(node)) || !isBlank(node.text) : !isBlank(node.text);
}

/** Whatever stands between the rows or cells of a broken table counts as a cell, so that it keeps its place. */
function rowsOf(nodes: readonly Node[], depth: number): SourceRow[] {
  if (depth > CARD_LIMITS.nesting) throw tooDeep();
  const rows: SourceRow[] = [];
  for (const node of nodes.filter(hasContent)) {
    const last = rows.at(-1);
    if (isCell(node, /^t(head|body|foot)$/)) for (const row of rowsOf(node.childNodes, depth + 1)) rows.push(row);
    else if (isCell(node, /^tr$/)) rows.push({ element: node, cells: node.childNodes.filter(hasContent) });
    else if (last && !last.element) last.cells.push(node);
    else rows.push({ cells: [node] });
  }
  return rows.filter((row) => row.cells.length > 0);
}

function spanOf(cell: Node, name: string): number {
  const span = cell instanceof HTMLElement ? Number.parseInt(cell.getAttribute(name) ?? "", 10) : 1;
  return span > 1 ? Math.min(span, 100) : 1;
}

/** Notion merges no cells: a merged one keeps its content in the first, and the others stay empty. */
function layOut(rows: SourceRow[], context: Context): Row[] {
  const coveredUntil: number[] = [];
  return rows.map((row, index) => {
    const cells: Span[][] = [];
    const anchors = [row.element?.id || []].flat();
    for (const cell of row.cells) {
      while ((coveredUntil[cells.length] ?? 0) > index) cells.push([]);
      const content = cellText(flow(context.convert([cell], context)), context);
      const [across, down] = [spanOf(cell, "colspan"), spanOf(cell, "rowspan")];
      if (across > 1 || down > 1)
        context.card.warn("merged-cells", "A merged table cell is split, with its content in the first part.");
      for (let part = 0; part < across; part++) {
        coveredUntil[cells.length] = index + down;
        cells.push(part === 0 ? content.text : []);
      }
      for (const anchor of content.anchors) anchors.push(anchor);
    }
    return { type: "table_row", cells, anchors: anchors.length > 0 ? anchors : undefined };
  });
}

function headers(element: HTMLElement, rows: SourceRow[]): Pick<Table, "columnHeader" | "rowHeader"> {
  const [first, ...others] = rows;
  const flag = element.getAttribute("data-ghq-table-header");
  const inHead = first?.element?.parentNode ? tagOf(first.element.parentNode) === "thead" : false;
  return {
    columnHeader: flag ? flag === "true" : inHead || !!first?.cells.every((cell) => isCell(cell, /^th$/)),
    rowHeader: others.length > 0 && others.every(({ cells: [cell] }) => cell && isCell(cell, /^th$/)),
  };
}

/** Collects the pictures and files of a table's cells, each once and with a numbered mark. */
function cellFigures(context: Context): { lift: NonNullable<Context["lift"]>; blocks: () => Block[] } {
  const marks = new Map<string, string>();
  const groups: Record<string, Block[]> = {};
  const inOrder: Block[] = [];
  const lift = (figure: Figure, icon = false): string => {
    const key = JSON.stringify([figure, icon]);
    const known = marks.get(key);
    if (known) return known;
    context.card.warn("cell-media", "A picture or file in a table cell follows the table, with a mark in the cell.");
    const noun = icon ? "icon" : figure.type !== "attachment" ? "embed" : figure.picture ? "image" : "file";
    const group = groups[noun] ?? [];
    groups[noun] = group;
    const mark = `[${noun} ${group.length + 1}]`;
    const block = { ...figure, caption: [{ text: figure.caption.length > 0 ? `${mark} ` : mark }, ...figure.caption] };
    group.push(block);
    if (!icon) inOrder.push(block);
    marks.set(key, mark);
    return mark;
  };
  return { lift, blocks: () => [...inOrder, ...iconDrawer(groups.icon ?? [])] };
}

export const table: Handler = (element, context) => {
  const nodes = element.childNodes.filter(hasContent);
  const captions = nodes[0] && isCell(nodes[0], /^caption$/) ? nodes.splice(0, 1) : [];
  const caption = flow(context.convert(captions, context));
  const figures = cellFigures(context);
  const source = rowsOf(nodes, context.depth);
  const rows = layOut(source, { ...context, lift: context.lift ?? figures.lift });
  const width = rows.reduce((most, row) => Math.max(most, row.cells.length), 0);
  if (width === 0) return [...caption, LINE_BREAK];
  if (width * rows.length > CARD_LIMITS.cells) throw tooLarge();
  for (const row of rows) while (row.cells.length < width) row.cells.push([]);
  return [...caption, { type: "table", width, ...headers(element, source), children: rows }, ...figures.blocks()];
};

// This reads where each cell of a table stands, however its markup is written.

import type { HTMLElement, Node } from "node-html-parser";
import type { Table } from "../../../core/blocks/model.ts";
import { concatMap } from "../../../core/group.ts";
import { CARD_LIMITS } from "../../../core/model/card-size.ts";
import { isBlank } from "../../../core/text/text.ts";
import { tooLarge } from "../card-limits.ts";
import { isElement, tagOf, writtenTagOf } from "../context.ts";

export interface GridCell {
  node: Node;
  column: number;
  /** The cell is merged across this many columns, and down this many rows. */
  across: number;
  down: number;
}

export interface GridRow {
  element?: HTMLElement;
  cells: GridCell[];
}

export interface Grid extends Pick<Table, "width" | "columnHeader" | "rowHeader"> {
  rows: GridRow[];
}

export function hasTag(node: Node, pattern: RegExp): node is HTMLElement {
  return isElement(node) && pattern.test(tagOf(node));
}

/** An empty cell counts. Any other element between cells counts only if it shows something. */
export function hasContent(node: Node): boolean {
  if (!isElement(node)) return !isBlank(node.text);
  if (/^(t[dh]|img|iframe|video|audio|embed|object|math|hr)$/.test(writtenTagOf(node))) return true;
  if (tagOf(node) === "input") return node.getAttribute("type")?.toLowerCase() !== "hidden";
  return node.hasAttribute("href") || node.childNodes.some(hasContent);
}

/** A form or the like may be wrapped around the cells of a row. */
function cellsIn(row: HTMLElement): Node[] {
  const isWrapper = (node: Node): node is HTMLElement =>
    hasTag(node, /^(form|tbody)$/) && node.children.some((child) => hasTag(child, /^t[dh]$/));
  return concatMap(row.childNodes.filter(hasContent), (node) => (isWrapper(node) ? cellsIn(node) : [node]));
}

/** Whatever stands between the rows or cells of a broken table counts as a cell, so that it keeps its place. */
function rowsOf(nodes: readonly Node[]): { element?: HTMLElement; cells: Node[] }[] {
  const rows: ReturnType<typeof rowsOf> = [];
  for (const node of nodes.filter(hasContent)) {
    const last = rows.at(-1);
    if (hasTag(node, /^t(head|body|foot)$/)) for (const row of rowsOf(node.childNodes)) rows.push(row);
    else if (hasTag(node, /^tr$/)) rows.push({ element: node, cells: cellsIn(node) });
    else if (last && !last.element) last.cells.push(node);
    else rows.push({ cells: [node] });
  }
  return rows.filter((row) => row.cells.length > 0);
}

function spanOf(cell: Node, name: string): number {
  const span = isElement(cell) && cell.rawAttrs ? Number.parseInt(cell.getAttribute(name) ?? "", 10) : 1;
  return span > 1 ? Math.min(span, 100) : 1;
}

export function readGrid(table: HTMLElement, nodes: readonly Node[]): Grid {
  const coveredUntil: number[] = [];
  const rows = rowsOf(nodes).map(({ element, cells }, index) => {
    let next = 0;
    const place = (node: Node): GridCell => {
      while ((coveredUntil[next] ?? 0) > index) next++;
      const cell = { node, column: next, across: spanOf(node, "colspan"), down: spanOf(node, "rowspan") };
      for (; next < cell.column + cell.across; next++) coveredUntil[next] = index + cell.down;
      return cell;
    };
    return { element, cells: cells.map(place) };
  });
  const width = coveredUntil.length;
  if (width * rows.length > CARD_LIMITS.cells) throw tooLarge();
  const [first, ...others] = rows;
  const flag = table.getAttribute("data-ghq-table-header");
  const inHead = first?.element?.parentNode ? tagOf(first.element.parentNode) === "thead" : false;
  return {
    rows,
    width,
    columnHeader: flag ? flag === "true" : inHead || !!first?.cells.every(({ node }) => hasTag(node, /^th$/)),
    rowHeader: others.length > 0 && others.every(({ cells: [cell] }) => cell && hasTag(cell.node, /^th$/)),
  };
}

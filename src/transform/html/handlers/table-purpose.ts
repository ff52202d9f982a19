// Authors use tables for three things, and Notion has a block for each.
//
//   Plan   Price          [picture]  [picture]        | Before you start |
//   Basic  10             Fern       Palm             | • Pack the bag   |
//   data: a table         pictures: columns           a box: a callout

import type { HTMLElement, Node } from "node-html-parser";
import { LIMITS } from "../../../core/blocks/limits.ts";
import { concatMap } from "../../../core/group.ts";
import { isBlank } from "../../../core/text/text.ts";
import { isElement, tagOf } from "../context.ts";
import { isIcon, locateFile } from "./media.ts";
import type { Grid, GridRow } from "./table-grid.ts";

export type Purpose = "data" | "columns" | "box";

/** What a cell holds. A video counts as a picture. */
interface Holdings {
  picture?: boolean;
  file?: boolean;
  blocks?: boolean;
  /** It has words, other than the name of a file. */
  words?: boolean;
}

function holdingsOf(node: Node, found: Holdings = {}): Holdings {
  if (!isElement(node)) {
    found.words ||= !isBlank(node.text);
    return found;
  }
  const tag = tagOf(node);
  if (tag === "a" && locateFile(node.getAttribute("href") ?? "", () => "embedded") && !node.querySelector("img"))
    return Object.assign(found, { file: true });
  if (tag === "img" && isIcon(node)) found.words = true;
  else if (/^(img|iframe|video|audio|embed|object)$/.test(tag)) found.picture = true;
  else if (/^(li|h[1-6]|pre|blockquote|section|details|table)$/.test(tag)) found.blocks = true;
  for (const child of node.childNodes) holdingsOf(child, found);
  return found;
}

function filledCells({ cells }: GridRow): Holdings[] {
  return cells.map(({ node }) => holdingsOf(node)).filter(({ picture, file, words }) => picture || file || words);
}

function isShowing({ picture, file, words }: Holdings): boolean {
  return !!picture || (!!file && !words);
}

/** A gallery row shows a picture or file in each cell that is not empty. In a mixed row, some cells have only words. */
export function kindOfRow(row: GridRow): "gallery" | "mixed" | "words" {
  const cells = filledCells(row);
  return !cells.some(isShowing) ? "words" : cells.every(isShowing) ? "gallery" : "mixed";
}

function isOnlyForLayout(table: HTMLElement): boolean {
  return /^(presentation|none)$/.test(table.getAttribute("role") ?? "");
}

export function hasLines(table: HTMLElement): boolean {
  return !isOnlyForLayout(table) && table.getAttribute("border") !== "0";
}

export function purposeOf(table: HTMLElement, grid: Grid): Purpose {
  const rows = grid.rows.map(filledCells).filter((cells) => cells.length > 0);
  const cells = concatMap(rows, (row) => row);
  const isRich = cells.some(({ picture, file, blocks }) => picture || file || blocks);
  if (grid.width === 1) return isRich || !hasLines(table) ? "box" : "data";
  if (!isRich || grid.width > LIMITS.children) return "data";
  // Some editors mark every table as being for layout, so rows of words beside each other count for more than the mark.
  const hasRowsOfWords = rows.filter((row) => row.length > 1 && !row.some(isShowing)).length > 1;
  if (isOnlyForLayout(table) && !hasRowsOfWords) return "columns";
  const showing = rows.filter((row) => row.some(isShowing));
  if (showing.length === 0) return "data";
  const share = cells.filter(isShowing).length / cells.length;
  if (rows.length <= 2) return share >= 1 / 8 ? "columns" : "data";
  // Among many rows, pictures are the point of the table only if most rows have one, or if whole rows are made of them.
  const isThroughout = showing.length >= 0.7 * (rows.length - 1);
  const isGallery = showing.some((row) => row.length > 1 && row.every(isShowing));
  return share >= 1 / 5 && (isThroughout || isGallery) ? "columns" : "data";
}

// A table that lays out pictures is cut into bands, and each band becomes one list of columns.
//
//   Fern       Palm          A row of labels and its row of pictures are one band, so that each
//   [picture]  [picture]     column holds a picture with its label.
//
//   Fern       [picture]     A row with its label beside its picture is a band by itself.
//   Palm       [picture]

import type { HTMLElement } from "node-html-parser";
import type { Block } from "../../../core/blocks/model.ts";
import { mapSpans } from "../../../core/blocks/tree.ts";
import { CARD_WIDTH, columnList } from "../columns.ts";
import { type Context, isElement } from "../context.ts";
import { widthOf } from "../css.ts";
import { fill, flow } from "../paragraphs.ts";
import { inBold } from "../spans.ts";
import type { Grid, GridRow } from "./table-grid.ts";
import { hasLines, kindOfRow, type Purpose } from "./table-purpose.ts";

/** Guru lets a wide table scroll. Notion squeezes its columns, so a gallery with more than this goes on below. */
const MOST_COLUMNS = 6;

/** A row whose cells are blocks now. */
interface Line {
  kind: ReturnType<typeof kindOfRow>;
  cells: { column: number; across: number; blocks: Block[] }[];
}

function convertRow(row: GridRow, isHeader: boolean, context: Context): Line {
  if (row.element?.id) context.card.waitingAnchors.push(row.element.id);
  const embolden = (block: Block): Block => (isHeader && block.type === "paragraph" ? mapSpans(block, inBold) : block);
  const cells = row.cells.map(({ node, column, across }) => ({
    column,
    across,
    blocks: flow(context.convert([node], context)).map(embolden),
  }));
  return { kind: kindOfRow(row), cells };
}

/** Returns the width of each column: from Guru's own list, from the `<col>` elements, or from the cells of a row. */
function widthsOf(table: HTMLElement, { rows, width }: Grid): number[] {
  const cols = table.children
    .flatMap((child) => [child, ...child.children])
    .filter(({ rawTagName }) => rawTagName === "col");
  const sources = [
    table.getAttribute("data-ghq-table-column-widths")?.split(",").map(Number.parseFloat) ?? [],
    cols.map((col) => widthOf(col, CARD_WIDTH)),
    rows
      .find(({ cells }) => cells.length === width)
      ?.cells.map(({ node }) => (isElement(node) ? widthOf(node, CARD_WIDTH) : undefined)) ?? [],
  ];
  const given = sources.find((widths) => widths.some(Boolean)) ?? [];
  const known = given.slice(0, width).filter((each): each is number => !!each && each > 0);
  const room = CARD_WIDTH - known.reduce((sum, each) => sum + each, 0);
  return Array.from(
    { length: width },
    (_, column) => given[column] || Math.max(room / (width - known.length), CARD_WIDTH / 8),
  );
}

function shapeOf({ cells }: Line): string {
  return cells.flatMap(({ column, across }) => (across > 1 ? `${column}+${across}` : [])).join();
}

/** Labels go with the gallery row below them if the table starts with labels, and else with the one above. */
function bandsOf(lines: readonly Line[]): Line[][] {
  const labelsFirst = lines.find((line) => shapeOf(line) === "")?.kind === "words";
  const bands: Line[][] = [];
  lines.forEach((line, index) => {
    const band = bands.at(-1) ?? [];
    const hasGallery = band.some(({ kind }) => kind === "gallery");
    const nextShowing = lines.slice(index, index + 4).find(({ kind }) => kind !== "words");
    const labelsNext = labelsFirst && nextShowing?.kind === "gallery";
    const joins =
      line.kind === "gallery" ? !hasGallery && labelsFirst : line.kind === "words" && hasGallery !== labelsNext;
    if (joins && band[0] && band[0].kind !== "mixed" && shapeOf(band[0]) === shapeOf(line)) band.push(line);
    else bands.push([line]);
  });
  return bands;
}

function bandBlocks(band: readonly Line[], widths: readonly number[], used: ReadonlySet<number>): Block[] {
  const cells = band.flatMap((line) => line.cells);
  const columns = widths.flatMap((_, index) => {
    const own = cells.filter(({ column }) => column === index);
    const isCovered = cells.some(({ column, across }) => column < index && index < column + across);
    const width = widths.slice(index, index + (own[0]?.across ?? 1)).reduce((sum, each) => sum + each, 0);
    return used.has(index) && (own.length > 0 || !isCovered)
      ? [{ width, blocks: own.flatMap(({ blocks }) => blocks) }]
      : [];
  });
  if (columns.length < 2) return columns[0]?.blocks ?? [];
  const lists = band.some(({ kind }) => kind === "gallery") ? Math.ceil(columns.length / MOST_COLUMNS) : 1;
  const size = Math.ceil(columns.length / lists);
  // The last list is filled up, so that its pictures are no larger than the others.
  const empty = { width: columns.at(-1)?.width ?? 0, blocks: [] };
  return Array.from({ length: lists }, (_, list) =>
    Array.from({ length: size }, (_, index) => columns[list * size + index] ?? empty),
  )
    .filter((list) => list.some(({ blocks }) => blocks.length > 0))
    .map(columnList);
}

function between(groups: readonly Block[][], isRuled: boolean): Block[] {
  return groups.flatMap((blocks, index): Block[] => (index > 0 && isRuled ? [{ type: "divider" }, ...blocks] : blocks));
}

/** Returns the real blocks for a table that holds no data. A rule stands where the table had a line between two entries. */
export function layOutTable(
  table: HTMLElement,
  grid: Grid,
  purpose: Exclude<Purpose, "data">,
  context: Context,
): Block[] {
  const lines = grid.rows
    .map((row, index) => convertRow(row, index === 0 && grid.columnHeader && grid.rows.length > 1, context))
    .filter(({ cells }) => cells.some(({ blocks }) => blocks.length > 0));
  const isRuled = hasLines(table);
  if (purpose === "box") {
    const blocks = between(
      lines.map(({ cells }) => cells.flatMap((cell) => cell.blocks)),
      isRuled,
    );
    // A table or another box needs no second frame.
    const isFramed = blocks.every(({ type }) => /^(table|layout|callout)$/.test(type));
    return isRuled && !isFramed ? [fill({ type: "callout", text: [] }, blocks)] : blocks;
  }
  const used = new Set(
    lines.flatMap(({ cells }) => cells.flatMap(({ column, blocks }) => (blocks.length > 0 ? [column] : []))),
  );
  const [bands, widths] = [bandsOf(lines), widthsOf(table, grid)];
  const isList = bands.filter(([line]) => line?.kind === "mixed").length > 1;
  return between(
    bands.map((band) => bandBlocks(band, widths, used)),
    isRuled && isList,
  );
}

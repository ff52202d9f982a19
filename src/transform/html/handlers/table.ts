import type { Block, Row, Span } from "../../../core/blocks/model.ts";
import { type Context, type Figure, type Handler, isElement, LINE_BREAK, within } from "../context.ts";
import { flow } from "../paragraphs.ts";
import { cellText } from "./cells.ts";
import { type Grid, type GridRow, hasContent, hasTag, readGrid } from "./table-grid.ts";
import { layOutTable } from "./table-layout.ts";
import { purposeOf } from "./table-purpose.ts";

/** Notion merges no cells: a merged one keeps its content in the first, and the others stay empty. */
function rowBlock({ element, cells: source }: GridRow, width: number, context: Context): Row {
  const cells: Span[][] = new Array(width).fill([]);
  const anchors = element?.id ? [element.id] : [];
  const table = context.card.element;
  for (const { node, column, across, down } of source) {
    if (isElement(node)) context.card.element = node;
    const content = cellText(flow(context.convert([node], context)), context);
    if (across > 1 || down > 1)
      context.card.warn("merged-cells", "A merged table cell is split, with its content in the first part.");
    cells[column] = content.text;
    for (const anchor of content.anchors) anchors.push(anchor);
  }
  context.card.element = table;
  return { type: "table_row", cells, anchors: anchors.length > 0 ? anchors : undefined };
}

/** Collects the pictures and files of a table's cells, each once and with a numbered mark. */
function cellFigures(context: Context): { lift: NonNullable<Context["lift"]>; blocks: Block[] } {
  const marks = new Map<string, string>();
  const counts = { embed: 0, image: 0, file: 0 };
  const blocks: Block[] = [];
  const lift = (figure: Figure): string => {
    const key = JSON.stringify(figure);
    const known = marks.get(key);
    if (known) return known;
    context.card.warn("cell-media", "A picture or file in a table cell follows the table, with a mark in the cell.");
    const noun = figure.type !== "attachment" ? "embed" : figure.picture ? "image" : "file";
    const mark = `[${noun} ${++counts[noun]}]`;
    blocks.push({ ...figure, caption: [{ text: figure.caption.length > 0 ? `${mark} ` : mark }, ...figure.caption] });
    marks.set(key, mark);
    return mark;
  };
  return { lift, blocks };
}

function dataTable({ rows, ...shape }: Grid, context: Context): Block[] {
  const figures = cellFigures(context);
  const inner = within(context, { lift: context.lift ?? figures.lift });
  return [
    { type: "table", ...shape, children: rows.map((row) => rowBlock(row, shape.width, inner)) },
    ...figures.blocks,
  ];
}

export const table: Handler = (element, context) => {
  const nodes = element.childNodes.filter(hasContent);
  const captions = nodes[0] && hasTag(nodes[0], /^caption$/) ? nodes.splice(0, 1) : [];
  const caption = flow(context.convert(captions, context));
  const grid = readGrid(element, nodes);
  if (grid.width === 0) return [...caption, LINE_BREAK];
  const purpose = context.lift || context.layoutsLeft <= 0 ? "data" : purposeOf(element, grid);
  if (purpose === "data") return [...caption, ...dataTable(grid, context)];
  // The plain form is only held in reserve, so it gives no warnings and uses up no ids.
  const { card } = context;
  const reserve = { ...card, warn: () => {}, waitingAnchors: [...card.waitingAnchors], slugs: new Map(card.slugs) };
  const plain = dataTable(grid, within(context, { card: reserve }));
  const children = layOutTable(element, grid, purpose, within(context, { layoutsLeft: context.layoutsLeft - 1 }));
  return [...caption, children.length > 0 ? { type: "layout", children, plain } : LINE_BREAK];
};

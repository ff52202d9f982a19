import type { Block, TextBlock } from "../../core/blocks/model.ts";
import { paragraph, withChildren } from "../../core/blocks/tree.ts";
import { concatMap } from "../../core/group.ts";
import { isBlank } from "../../core/text/text.ts";
import { sideBySide } from "./columns.ts";
import type { PictureInLine, Piece, TextPiece } from "./context.ts";
import { spansWithGaps } from "./gaps.ts";
import { tidySpans } from "./spans.ts";

function textBlocks(line: TextPiece[]): Block[] {
  // A file's block shows its name, so last lines of nothing but files need no text.
  const lastWords = line.findLastIndex(({ span, follows }) => !follows && !isBlank(span.text));
  const end = line.findIndex(({ span }, index) => index > lastWords && span.text === "\n");
  const blocks: Block[] =
    lastWords < 0 ? [] : [paragraph(tidySpans(spansWithGaps(end < 0 ? line : line.slice(0, end))))];
  for (const { follows } of line) if (follows && follows !== blocks[blocks.length - 1]) blocks.push(follows);
  const anchors = concatMap(line, (piece) => piece.anchors ?? []);
  if (blocks[0] && anchors.length > 0) blocks[0].anchors = anchors;
  return blocks;
}

/** Returns the to-do for a line that has one checkbox, at its start. */
function toDoBlocks(line: TextPiece[]): Block[] | undefined {
  const [box, ...boxes] = line.filter(({ ticked }) => ticked !== undefined);
  if (!box || boxes.length > 0 || line.find(({ span }) => !isBlank(span.text)) !== box) return undefined;
  const blocks = textBlocks(line.map((piece) => (piece === box ? { ...box, span: { text: "" } } : piece)));
  return blocks.length > 0 ? [fill({ type: "to_do", text: [], checked: box.ticked }, blocks)] : undefined;
}

function wrapText(pieces: TextPiece[]): Block[] {
  if (pieces.every(({ ticked }) => ticked === undefined)) return textBlocks(pieces);
  const lines: TextPiece[][] = [[]];
  for (const piece of pieces) {
    lines.at(-1)?.push(piece);
    const isAfterBox = piece.isGap && lines.at(-1)?.findLast(({ isGap }) => !isGap)?.ticked !== undefined;
    if (piece.span.text === "\n" && !isAfterBox) lines.push([]);
  }
  return lines.flatMap((line) => toDoBlocks(line) ?? textBlocks(line));
}

/** Wraps loose text into paragraphs and neighbouring pictures into columns, so that no handler has to. Blank text is left out. */
export function flow(pieces: readonly Piece[]): Block[] {
  const blocks: Block[] = [];
  const line: TextPiece[] = [];
  const pictures: PictureInLine[] = [];
  const end = (): void => {
    if (pictures.length > 0) for (const block of sideBySide(pictures.splice(0))) blocks.push(block);
    if (line.length > 0) for (const block of wrapText(line.splice(0))) blocks.push(block);
  };
  for (const piece of pieces) {
    if (piece.type === "text") line.push(piece);
    else if ("shownWidth" in piece) {
      if (line.some(({ span, follows }) => follows || !isBlank(span.text) || span.text.includes("\n"))) end();
      pictures.push(piece);
    } else {
      end();
      blocks.push(piece);
    }
  }
  end();
  return blocks;
}

/** Fills a list item, quote or callout: a first paragraph becomes its text, and the rest its children. */
export function fill<T extends TextBlock>(container: T, blocks: Block[]): T {
  const first = blocks[0];
  if (first?.type !== "paragraph") return withChildren(container, blocks);
  return Object.assign(withChildren(container, blocks.slice(1)), { text: first.text, anchors: first.anchors });
}

function isPictures(block: Block): boolean {
  return block.type === "layout" ? block.plain.every(isPictures) : block.type === "attachment" && block.picture;
}

/** Makes one line of the leading paragraphs, across the pictures between them, and returns what is left. */
export function joinLine(blocks: Block[]): { line?: TextBlock; rest: Block[] } {
  const end = blocks.findIndex((block) => block.type !== "paragraph" && !isPictures(block));
  const leading = end < 0 ? blocks : blocks.slice(0, end);
  const lines = leading.filter((block): block is TextBlock => block.type === "paragraph");
  const rest = [...leading.filter((block) => block.type !== "paragraph"), ...blocks.slice(leading.length)];
  if (lines.length === 0) return { rest };
  const text = tidySpans(concatMap(lines, (each) => [...each.text, { text: " " }]));
  const anchors = concatMap(leading, (block) => block.anchors ?? []);
  return { line: { ...paragraph(text), ...(anchors.length > 0 && { anchors }) }, rest };
}

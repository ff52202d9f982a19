import type { Attachment, Block, TextBlock } from "../../core/blocks/model.ts";
import { paragraph, withChildren } from "../../core/blocks/tree.ts";
import { isBlank } from "../../core/text/text.ts";
import type { Piece, TextPiece } from "./context.ts";
import { tidySpans } from "./spans.ts";

/** Notion has no inline pictures. Folded away, an icon does not turn into a page-wide one. */
export function iconDrawer(icons: Block[]): Block[] {
  return icons.length > 0 ? [{ type: "toggle", color: "gray", text: [{ text: "Icons" }], children: icons }] : [];
}

function wrapLine(line: TextPiece[]): Block[] {
  const anchors = line.flatMap((piece) => piece.anchors ?? []);
  const attached = new Set<Attachment>();
  for (const { follows } of line) if (follows) attached.add(follows);
  const files = [...attached].filter((attachment) => !attachment.picture);
  const icons = [...attached].filter((attachment) => attachment.picture);
  // A file's block shows its name, so a line of nothing but files needs no text.
  const silent = line.every(({ span, follows }) => isBlank(span.text) || (follows && !follows.picture));
  const text = silent ? [] : [paragraph(tidySpans(line.map((piece) => piece.span)))];
  const blocks = [...text, ...files, ...iconDrawer(icons)];
  if (blocks[0] && anchors.length > 0) blocks[0].anchors = anchors;
  return blocks;
}

/** Wraps loose text into paragraphs, so that no handler has to. Blank ones are left out. */
export function flow(pieces: readonly Piece[]): Block[] {
  const blocks: Block[] = [];
  let line: TextPiece[] = [];
  const endLine = (): void => {
    if (line.length > 0) for (const block of wrapLine(line)) blocks.push(block);
    line = [];
  };
  for (const piece of pieces) {
    if (piece.type === "text") line.push(piece);
    else {
      endLine();
      blocks.push(piece);
    }
  }
  endLine();
  return blocks;
}

/** Fills a list item, quote or callout: a first paragraph becomes its text, and the rest its children. */
export function fill<T extends TextBlock>(container: T, blocks: Block[]): T {
  const [first, ...rest] = blocks;
  if (first?.type !== "paragraph") return withChildren(container, blocks);
  return withChildren({ ...container, text: first.text, anchors: first.anchors }, rest);
}

/** Makes one line of the leading paragraphs, across the pictures between them, and returns what is left. */
export function joinLine(blocks: Block[]): { line?: TextBlock; rest: Block[] } {
  const end = blocks.findIndex(
    (block) => block.type !== "paragraph" && !(block.type === "attachment" && block.picture),
  );
  const leading = end < 0 ? blocks : blocks.slice(0, end);
  const lines = leading.filter((block): block is TextBlock => block.type === "paragraph");
  const rest = [...leading.filter((block) => block.type !== "paragraph"), ...blocks.slice(leading.length)];
  if (lines.length === 0) return { rest };
  const text = tidySpans(lines.flatMap((each) => [...each.text, { text: " " }]));
  const anchors = leading.flatMap((block) => block.anchors ?? []);
  return { line: { ...paragraph(text), ...(anchors.length > 0 && { anchors }) }, rest };
}

import { type HTMLElement, type Node, NodeType } from "node-html-parser";
import type { Attachment, Block, Color, Embed, Media, Span, TextBlock } from "../../core/blocks/model.ts";
import type { WarningKind } from "../../core/kinds.ts";

/** A piece is text as the handlers make it, before its white space is tidied and it is wrapped into a block. */
export interface TextPiece {
  type: "text";
  span: Span;
  anchors?: string[];
  /** The text is the label of this file. The block that shows it follows the text. */
  follows?: Attachment;
  /** The text stands for a checkbox in this state. */
  ticked?: boolean;
  /** The text is a gap that CSS makes, and not one that somebody has typed. */
  isGap?: boolean;
}

export type Gap = " " | "\n";

/** A picture that still stands in its line, where it may have others beside it. */
export interface PictureInLine extends Attachment {
  /** The card shows it this many pixels wide, or does not say. */
  shownWidth: number | null;
}

/** A list item before lists are nested and numbered. */
export interface DraftItem extends TextBlock {
  indent?: number;
  number?: number;
}

export type Piece = TextPiece | PictureInLine | Block;

/** A figure is what Notion shows as a block of its own, and a table cell therefore cannot hold. */
export type Figure = Attachment | Media | Embed;

/** One conversion collects these while it walks a card. */
export interface Collected {
  warn(kind: WarningKind, message: string): void;
  /** Tells the loss check that an element's text is left out on purpose, as a line number is. */
  leaveOut(node: Node): void;
  /** The element that is being converted, and so the place of a warning. */
  element?: HTMLElement;
  /** These ids wait for the next visible thing, which is where a link to them leads. */
  waitingAnchors: string[];
  /** The ids of the whole card, once a first pass has found them. */
  knownAnchors?: Set<string>;
  linksToSelf: boolean;
  /** How many headings so far have each slug. */
  slugs: Map<string, number>;
  /** The card's icons, each once, and in the order of their numbers. */
  icons: Map<string, Attachment>;
  /** Takes the bytes out of a `data:` address and returns the address that stands for them. */
  embed(dataUrl: string): string | undefined;
  /** Gives a text back the long `data:` addresses that were taken out before parsing. */
  restore(text: string): string;
}

export interface Context {
  card: Collected;
  /** Text inherits this formatting and link here. */
  style: Omit<Span, "text">;
  /** The text keeps its line ends here, or those and its spaces. */
  keeps?: "lines" | "spaces";
  /** This stands between the children of the element around this place. */
  between?: Gap;
  /** This many more tables within each other may get a layout. */
  layoutsLeft: number;
  /** Set in a heading or a summary, which has to stay one line. */
  inTitle?: boolean;
  /** The colour of the callout that an imported panel around this place has become. */
  panel?: Color;
  /** Set inside a table cell. It moves a figure behind the table, and returns the mark that refers to it. */
  lift?: (figure: Figure) => string;
  /** Set inside a numbered list, and gives each item its number. */
  nextNumber?: (item: HTMLElement) => number;
  inWordItem?: boolean;
  inFileLink?: boolean;
  /** Converts nodes, so that a handler needs to know no other handler. */
  convert(nodes: readonly Node[], context: Context): Piece[];
}

/**
 * Returns the context for what stands within an element. Every key is written out, since contexts of one shape make a
 * conversion faster than those of a spread do.
 */
export function within(outer: Context, changes: Partial<Context>): Context {
  const copy = {
    card: outer.card,
    style: outer.style,
    keeps: outer.keeps,
    between: outer.between,
    layoutsLeft: outer.layoutsLeft,
    inTitle: outer.inTitle,
    panel: outer.panel,
    lift: outer.lift,
    nextNumber: outer.nextNumber,
    inWordItem: outer.inWordItem,
    inFileLink: outer.inFileLink,
    convert: outer.convert,
  } satisfies Record<keyof Context, unknown>;
  return Object.assign(copy, changes);
}

export type Handler = (element: HTMLElement, context: Context) => Piece[];

export function children(element: HTMLElement, context: Context): Piece[] {
  return context.convert(element.childNodes, context);
}

export function takeAnchors(context: Context): string[] | undefined {
  return context.card.waitingAnchors.length > 0 ? context.card.waitingAnchors.splice(0) : undefined;
}

export function textPiece(text: string, context: Context): TextPiece {
  return { type: "text", span: { text, ...context.style }, anchors: takeAnchors(context) };
}

export function gapPiece(text: Gap, context: Context): TextPiece {
  return { type: "text", span: { text, ...context.style }, isGap: true };
}

/** A blank block leaves this behind, so that the text on either side of it stays apart. */
export const LINE_BREAK: TextPiece = { type: "text", span: { text: "\n" } };

/** Every walk asks this of every node, and `instanceof` is slower. */
export function isElement(node: Node | null | undefined): node is HTMLElement {
  return node?.nodeType === NodeType.ELEMENT_NODE;
}

export function tagOf(element: HTMLElement): string {
  return (element.rawTagName ?? "").toLowerCase();
}

/** The repair makes a `div` of some elements, and notes in this attribute what they were. */
export const WRITTEN_TAG = "data-written-tag";

export function writtenTagOf(element: HTMLElement): string {
  return (element.rawAttrs.includes(WRITTEN_TAG) && element.getAttribute(WRITTEN_TAG)) || tagOf(element);
}

export function isText(piece: Piece): piece is TextPiece {
  return piece.type === "text";
}

/** Returns the words in an element's class names, so that `alert-warning` and `alertWarning` read alike. */
export function classWords(element: HTMLElement): string[][] {
  const names = element.getAttribute("class")?.split(/\s+/).filter(Boolean) ?? [];
  return names.map((name) =>
    name
      .replace(/([a-z])([A-Z])/g, "$1-$2")
      .toLowerCase()
      .split(/[-_]+/),
  );
}

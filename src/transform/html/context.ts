import type { HTMLElement, Node } from "node-html-parser";
import type { Attachment, Block, Embed, Media, Span, TextBlock } from "../../core/blocks/model.ts";
import type { WarningKind } from "../../core/kinds.ts";

/** A piece is text as the handlers make it, before its white space is tidied and it is wrapped into a block. */
export interface TextPiece {
  type: "text";
  span: Span;
  anchors?: string[];
  /** The text is the label of this file, or the mark for this icon. The block that shows it follows the text. */
  follows?: Attachment;
}

/** This is a list item before lists are nested and numbered. */
export interface DraftItem extends TextBlock {
  indent?: number;
  number?: number;
}

export type Piece = TextPiece | Block;

/** A figure is what Notion shows as a block of its own, and a table cell therefore cannot hold. */
export type Figure = Attachment | Media | Embed;

/** One conversion collects these while it walks a card. */
export interface Collected {
  warn(kind: WarningKind, message: string): void;
  /** These ids wait for the next visible thing, which is where a link to them leads. */
  waitingAnchors: string[];
  /** These are the ids of the whole card, once a first pass has found them. */
  knownAnchors?: Set<string>;
  linksToSelf: boolean;
  /** Takes the bytes out of a `data:` address and returns the address that stands for them. */
  embed(dataUrl: string): string | undefined;
  /** Gives a text back the long `data:` addresses that were taken out before parsing. */
  restore(text: string): string;
}

export interface Context {
  card: Collected;
  /** Text inherits this formatting and link here. */
  style: Omit<Span, "text">;
  depth: number;
  /** This is set inside a table cell. It moves a figure behind the table, and returns the mark that refers to it. */
  lift?: (figure: Figure, icon?: boolean) => string;
  /** This is set inside a numbered list, and gives each item its number. */
  nextNumber?: (item: HTMLElement) => number;
  inWordItem?: boolean;
  inFileLink?: boolean;
  /** Converts nodes, so that a handler needs to know no other handler. */
  convert(nodes: readonly Node[], context: Context): Piece[];
}

export type Handler = (element: HTMLElement, context: Context) => Piece[];

export function children(element: HTMLElement, context: Context): Piece[] {
  return context.convert(element.childNodes, context);
}

export function takeAnchors(context: Context): string[] | undefined {
  return context.card.waitingAnchors.length > 0 ? context.card.waitingAnchors.splice(0) : undefined;
}

export function textPiece(text: string, context: Context): TextPiece {
  return { type: "text", span: { ...context.style, text }, anchors: takeAnchors(context) };
}

/** A blank block leaves this behind, so that the text on either side of it stays apart. */
export const LINE_BREAK: TextPiece = { type: "text", span: { text: "\n" } };

export function tagOf(element: HTMLElement): string {
  return (element.rawTagName ?? "").toLowerCase();
}

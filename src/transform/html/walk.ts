import type { HTMLElement, Node } from "node-html-parser";
import { isBlank, printable } from "../../core/text/text.ts";
import {
  type Context,
  children,
  type Handler,
  isElement,
  type Piece,
  tagOf,
  textPiece,
  within,
  writtenTagOf,
} from "./context.ts";
import { isBare } from "./css.ts";
import { gapWithin, setApart } from "./gaps.ts";
import { details, division, heading, rule } from "./handlers/blocks.ts";
import { cell } from "./handlers/cell-fills.ts";
import { code, isSetAsCode } from "./handlers/code.ts";
import { figure, hasCaption } from "./handlers/figure.ts";
import { checkboxOf, input, option, tick } from "./handlers/forms.ts";
import { quotation, reading, shifted, shiftOf } from "./handlers/inline.ts";
import { isGutter } from "./handlers/line-numbers.ts";
import { link, linkGuruAddresses } from "./handlers/links.ts";
import { isWordMarker, item, list, paragraphOrWordItem } from "./handlers/lists.ts";
import { math } from "./handlers/math.ts";
import { embed, image } from "./handlers/media.ts";
import { panel, panelOf, quote, section } from "./handlers/panels.ts";
import { table } from "./handlers/table.ts";
import { isMarkdownBlock } from "./markdown-block.ts";
import { cssWithAttributes, marksOf, styleWithin } from "./styles.ts";
import { isBlockTag, isPlainInline } from "./tags.ts";

const lineBreak: Handler = (_, context) => [{ type: "text", span: { text: "\n", ...context.style } }];

const nothing: Handler = (element, context) => {
  context.card.leaveOut(element);
  return [];
};

const unknown: Handler = (element, context) => {
  context.card.warn("unknown-element", `Only the text of the element <${tagOf(element).slice(0, 40)}> is kept.`);
  return children(element, context);
};

const HANDLERS = new Map<string, Handler>(
  Object.entries({
    p: paragraphOrWordItem,
    h1: heading,
    h2: heading,
    h3: heading,
    h4: heading,
    h5: heading,
    h6: heading,
    ul: list,
    ol: list,
    menu: list,
    li: item,
    blockquote: quote,
    section,
    details,
    hr: rule,
    pre: code,
    table,
    td: cell,
    th: cell,
    br: lineBreak,
    a: link,
    img: image,
    iframe: embed,
    video: embed,
    audio: embed,
    embed,
    object: embed,
    input,
    option,
    q: quotation,
    rt: reading,
    math,
  }),
);

function handlerOfTag(tag: string, written: string): Handler {
  return (
    HANDLERS.get(written) ?? (isBlockTag(tag) ? division : marksOf(tag) || isPlainInline(tag) ? children : unknown)
  );
}

/** What an element looks like comes before what it is called, since imported HTML makes most things of `div` and `span`. */
function handlerFor(element: HTMLElement, tag: string): Handler {
  if (isMarkdownBlock(element)) return division;
  if (isGutter(element, tag)) return nothing;
  if (isSetAsCode(element, tag)) return code;
  if (hasCaption(element, tag)) return figure;
  if (checkboxOf(element, tag) !== undefined) return tick;
  return handlerOfTag(tag, writtenTagOf(element));
}

const ID_PREFIX = "user-content-";

/** Converts an element with all that its attributes and its CSS say of it. */
function convertDressed(element: HTMLElement, tag: string, context: Context): Piece[] {
  const handler = handlerFor(element, tag);
  const shift = shiftOf(element, tag);
  const look = handler === code && tag !== "pre" ? undefined : panelOf(element, tag, context);
  const css = cssWithAttributes(element, tag);
  const { style, keeps } = styleWithin(element, tag, css, look !== undefined, context);
  const inner = within(context, { style, keeps, between: gapWithin(element, css, context) });
  const pieces = look ? panel(element, look, inner) : handler(element, inner);
  const shown = shift ? shifted(pieces, shift, context) : pieces;
  return isBlockTag(tag) || tag === "br" ? shown : setApart(shown, element, tag, css, context);
}

/** Most elements of a card are among these, and have nothing but their tag to go by. */
const PLAIN = new Set("p h1 h2 h3 ul ol li tr td hr br span strong em".split(" "));

function convertPlain(element: HTMLElement, tag: string, context: Context): Piece[] {
  const marks = marksOf(tag);
  const inner = marks ? within(context, { style: Object.assign({}, context.style, marks) }) : context;
  return handlerOfTag(tag, tag)(element, inner);
}

function convertElement(element: HTMLElement, context: Context): Piece[] {
  const { card } = context;
  const tag = tagOf(element);
  if (context.inWordItem && isWordMarker(element)) return [];
  const id = element.id || (tag === "a" ? element.getAttribute("name") : undefined);
  if (id) card.waitingAnchors.push(id);
  // GitHub puts a prefix before each id, and none before the links to it.
  if (id?.startsWith(ID_PREFIX)) card.waitingAnchors.push(id.slice(ID_PREFIX.length));
  const around = card.element;
  card.element = element;
  const isPlain = PLAIN.has(tag) && !context.between && isBare(element);
  const pieces = isPlain ? convertPlain(element, tag, context) : convertDressed(element, tag, context);
  card.element = around;
  return pieces;
}

/** Notion drops no space within a line, but one at the start of a line has to be one that does not break. */
function spaced(text: string, { keeps }: Context): string {
  if (!keeps) return text.replace(/[\t\n\f\r][ \t\n\f\r]*| [ \t\n\f\r]+/g, " ");
  if (keeps === "lines") return text.replace(/[ \t]+/g, " ").replace(/ ?\n ?/g, "\n");
  return text.replaceAll("\t", "    ").replace(/^ {2,}|(?<=\n) +/g, (indent) => "\u00a0".repeat(indent.length));
}

/** What these characters show is up to each font. */
const PRIVATE_USE = /[\ue000-\uf8ff]/;

function convertText(node: Node, context: Context): Piece[] {
  const decoded = node.rawText.includes("&") ? node.text : node.rawText;
  const text = printable(spaced(context.card.restore(decoded), context));
  if (isBlank(text)) return [{ type: "text", span: { text, ...context.style } }];
  if (PRIVATE_USE.test(text))
    context.card.warn(
      "symbol-font",
      "A sign of a symbol or icon font has no character of its own, and may show as a box.",
    );
  const { url, guru, code: isCode } = context.style;
  const plain = url || guru || isCode || context.inFileLink || !text.includes("getguru");
  return plain ? [textPiece(text, context)] : linkGuruAddresses(text, context);
}

export function convertNodes(nodes: readonly Node[], context: Context): Piece[] {
  const pieces: Piece[] = [];
  for (const node of nodes) {
    // The parser keeps no comments, so any other node is text.
    const converted = isElement(node) ? convertElement(node, context) : convertText(node, context);
    for (const piece of converted) pieces.push(piece);
  }
  return pieces;
}

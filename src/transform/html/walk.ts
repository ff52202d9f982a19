import { HTMLElement, type Node, TextNode } from "node-html-parser";
import { isBlank, printable } from "../../core/text/text.ts";
import { CARD_LIMITS, tooDeep } from "./card-limits.ts";
import { type Context, children, type Handler, type Piece, tagOf, textPiece } from "./context.ts";
import { details, division, heading, quote, rule, section } from "./handlers/blocks.ts";
import { code } from "./handlers/code.ts";
import { link, linkGuruAddresses } from "./handlers/links.ts";
import { isWordMarker, item, list, paragraphOrWordItem } from "./handlers/lists.ts";
import { embed, image } from "./handlers/media.ts";
import { table } from "./handlers/table.ts";
import { isMarkdownBlock, renderMarkdownBlock } from "./markdown-block.ts";
import { isMark, styleWithin } from "./styles.ts";
import { isBlockTag, isHidden, isPlainInline } from "./tags.ts";

const lineBreak: Handler = (_, context) => [{ type: "text", span: { ...context.style, text: "\n" } }];

const unknown: Handler = (element, context) => {
  context.card.warn("unknown-element", `Only the text of the element <${tagOf(element).slice(0, 40)}> is kept.`);
  return children(element, context);
};

const markdownBlock: Handler = (element, context) => division(renderMarkdownBlock(element) ?? element, context);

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
    br: lineBreak,
    a: link,
    img: image,
    iframe: embed,
    video: embed,
    audio: embed,
    embed,
    object: embed,
  }),
);

function handlerFor(element: HTMLElement, tag: string): Handler {
  if (isMarkdownBlock(element)) return markdownBlock;
  return HANDLERS.get(tag) ?? (isBlockTag(tag) ? division : isMark(tag) || isPlainInline(tag) ? children : unknown);
}

function convertElement(element: HTMLElement, context: Context): Piece[] {
  const tag = tagOf(element);
  if (isHidden(tag) || (context.inWordItem && isWordMarker(element))) return [];
  if (context.depth >= CARD_LIMITS.nesting) throw tooDeep();
  const id = element.id || (tag === "a" ? element.getAttribute("name") : undefined);
  if (id) context.card.waitingAnchors.push(id);
  const inner = { ...context, style: styleWithin(element, tag, context), depth: context.depth + 1 };
  return handlerFor(element, tag)(element, inner);
}

function convertText(node: TextNode, context: Context): Piece[] {
  const decoded = node.rawText.includes("&") ? node.text : node.rawText;
  const text = printable(context.card.restore(decoded).replace(/[\t\n\f\r][ \t\n\f\r]*| [ \t\n\f\r]+/g, " "));
  if (isBlank(text)) return [{ type: "text", span: { ...context.style, text } }];
  const { url, guru, code: isCode } = context.style;
  const plain = url || guru || isCode || context.inFileLink || !text.includes("getguru.com/");
  return plain ? [textPiece(text, context)] : linkGuruAddresses(text, context);
}

export function convertNodes(nodes: readonly Node[], context: Context): Piece[] {
  const pieces: Piece[] = [];
  for (const node of nodes) {
    if (node instanceof TextNode) for (const piece of convertText(node, context)) pieces.push(piece);
    else if (node instanceof HTMLElement) for (const piece of convertElement(node, context)) pieces.push(piece);
  }
  return pieces;
}

import { HTMLElement, type Node, TextNode } from "node-html-parser";
import type { Language } from "../../../core/blocks/model.ts";
import { CARD_LIMITS } from "../../../core/model/card-size.ts";
import { isBlank, printable, quote } from "../../../core/text/text.ts";
import { tooDeep } from "../card-limits.ts";
import { type Context, type Handler, LINE_BREAK, type Piece, tagOf, takeAnchors } from "../context.ts";
import { cssOf, isStyled } from "../css.ts";
import { languageOf } from "../language-aliases.ts";
import { flow } from "../paragraphs.ts";
import { mergeSpans } from "../spans.ts";
import { isMonospace } from "../styles.ts";
import { isBlockTag } from "../tags.ts";

function isLine(element: HTMLElement): boolean {
  return /code.block.line/i.test(element.rawAttrs);
}

/** Tells whether an element is a code block in all but its name: several lines, kept as they are, in a code font. */
export function isSetAsCode(element: HTMLElement, tag: string): boolean {
  const isAlone = (): boolean =>
    !!element.parentNode?.childNodes.every((node) => node === element || isBlank(node.text));
  if (tag === "code") return element.text.trim().includes("\n") && isAlone();
  if (!/^(div|p|section)$/.test(tag) || !isStyled(element)) return false;
  const css = cssOf(element);
  const isCodeFont = (each: HTMLElement): boolean =>
    isMonospace(cssOf(each)) ||
    (each.children.length > 0 &&
      each.childNodes.every((node) =>
        node instanceof HTMLElement ? tagOf(node) === "br" || isCodeFont(node) : isBlank(node.text),
      ));
  return (
    /^(pre|break-spaces)/.test(css.get("white-space") ?? "") &&
    isCodeFont(element) &&
    !isBlank(element.text) &&
    !element.querySelector("h1, h2, h3, li, table")
  );
}

const LANGUAGE_ATTRIBUTE = /^data-(ghq-code-block-(prism|syntax)|(code-)?lang(uage)?)$/;
const LANGUAGE_IN_CLASS = /(?:\blang(?:uage)?-|\bhighlight-(?:source-|text-)?|\bbrush: ?|\bsourceCode )([\w#+-]+)/;

function languageIn(pre: HTMLElement, context: Context): Language {
  const own = [pre, ...pre.children.slice(0, 1)];
  const wrappers = [pre.parentNode, pre.parentNode?.parentNode].filter(
    (each): each is HTMLElement => !!each && tagOf(each) === "div",
  );
  const attributes = [...own, ...wrappers].flatMap((element) => Object.entries(element.attributes));
  const names = attributes.flatMap(
    ([name, value]) =>
      (LANGUAGE_ATTRIBUTE.test(name) ? value : /^class$|params$/.test(name) && LANGUAGE_IN_CLASS.exec(value)?.[1]) ||
      [],
  );
  // These may just as well mean something else, so an unknown one is worth no warning.
  const guesses = [
    ...names.map((name) => name.split("-")[0] ?? ""),
    ...own.flatMap((element) => [element.getAttribute("lang") ?? "", ...element.classList.value]),
  ];
  const language = [...names, ...guesses].map(languageOf).find(Boolean);
  if (!language && names[0]) context.card.warn("code-language", `Notion cannot highlight ${quote(names[0])} code.`);
  return language ?? "plain text";
}

/**
 * Adds the text of a code block to `into` as it is written, with links kept and with pictures as pieces of their own.
 */
function codePieces(nodes: readonly Node[], context: Context, into: Piece[]): void {
  if (context.depth > CARD_LIMITS.nesting) throw tooDeep();
  const add = (text: string): number => into.push({ type: "text", span: { text } });
  const endLine = (): void => {
    const last = into.findLast((piece) => piece.type === "text");
    if (last && !last.span.text.endsWith("\n")) add("\n");
  };
  const lined = nodes.some((node) => node instanceof HTMLElement && isLine(node));
  for (const node of nodes) {
    if (node instanceof TextNode && !(lined && node.isWhitespace)) add(printable(context.card.restore(node.text)));
    if (!(node instanceof HTMLElement)) continue;
    const tag = tagOf(node);
    if (/^(a|img|iframe|video|audio|br)$/.test(tag) || node.rawAttrs.includes("markdown-content=")) {
      for (const piece of context.convert([node], context)) into.push(piece);
      continue;
    }
    if (isBlockTag(tag) || isLine(node)) endLine();
    const before = into.length;
    codePieces(node.childNodes, { ...context, depth: context.depth + 1 }, into);
    // Guru writes one element a line, with no newline between them.
    if (isLine(node) && into.length === before) add("\n");
    else if (isBlockTag(tag) || isLine(node)) endLine();
  }
}

export const code: Handler = (element, context) => {
  const anchors = takeAnchors(context);
  const pieces: Piece[] = [];
  codePieces(element.childNodes, { ...context, style: {}, keeps: undefined }, pieces);
  // Code that holds blocks is no code block in Notion's sense.
  if (pieces.some((piece) => piece.type !== "text" && piece.type !== "attachment")) return flow(pieces);
  const text = mergeSpans(pieces.flatMap((piece) => (piece.type === "text" ? [piece.span] : [])));
  const files = new Set(pieces.flatMap((piece) => (piece.type === "text" ? (piece.follows ?? []) : [piece])));
  const [first, last] = [text[0], text.at(-1)];
  if (!first || !last || text.every((span) => isBlank(span.text))) return [LINE_BREAK, ...files];
  first.text = first.text.replace(/^\n/, "");
  last.text = last.text.replace(/\n$/, "");
  return [{ type: "code", text: mergeSpans(text), language: languageIn(element, context), anchors }, ...files];
};

import { type HTMLElement, type Node, TextNode } from "node-html-parser";
import type { Language, Span } from "../../../core/blocks/model.ts";
import { isBlank, printable, quote } from "../../../core/text/text.ts";
import {
  type Context,
  type Gap,
  type Handler,
  isElement,
  isText,
  LINE_BREAK,
  type Piece,
  type TextPiece,
  tagOf,
  takeAnchors,
  within,
} from "../context.ts";
import { cssOf, isStyled } from "../css.ts";
import { gapAround, gapWithin, hasRoomAt } from "../gaps.ts";
import { languageOf } from "../language-aliases.ts";
import { flow } from "../paragraphs.ts";
import { mergeSpans } from "../spans.ts";
import { isMonospace } from "../styles.ts";
import { isBlockTag } from "../tags.ts";
import { framedCode, isCopyButton } from "./code-frame.ts";
import { type CodeText, gutterOf, isLineNumbers, unnamedLineNumbers } from "./line-numbers.ts";

function isLine(element: HTMLElement): boolean {
  return tagOf(element) === "td" || /code.block.line/i.test(element.rawAttrs);
}

/** Tells whether an element is a code block in all but its name: several lines, kept as they are, in a code font. */
export function isSetAsCode(element: HTMLElement, tag: string): boolean {
  const isAlone = (): boolean =>
    !!element.parentNode?.childNodes.every((node) => node === element || isBlank(node.text));
  if (tag === "code") return element.text.trim().includes("\n") && isAlone();
  if (tag === "table") return gutterOf(element) !== undefined;
  if (!/^(div|p|section)$/.test(tag) || !isStyled(element)) return false;
  const css = cssOf(element);
  const isCodeFont = (each: HTMLElement): boolean =>
    isMonospace(cssOf(each)) ||
    (each.children.length > 0 &&
      each.childNodes.every((node) =>
        isElement(node) ? tagOf(node) === "br" || isCodeFont(node) : isBlank(node.text),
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

function languageIn(pre: HTMLElement, labels: readonly string[], context: Context): Language {
  const own = [pre, ...pre.children.slice(0, 1), ...pre.getElementsByTagName("code").slice(-1)];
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
    ...labels,
  ];
  const language = [...names, ...guesses].map(languageOf).find(Boolean);
  if (!language && names[0]) context.card.warn("code-language", `Notion cannot highlight ${quote(names[0])} code.`);
  return language ?? "plain text";
}

/**
 * Adds the text of a code block to `into` as it is written, with links kept and with pictures as pieces of their own.
 */
function codePieces(nodes: readonly Node[], context: Context, into: Piece[]): void {
  const add = (text: string, holder?: HTMLElement | null): void => {
    const piece: CodeText = { type: "text", span: { text }, holder };
    into.push(piece);
  };
  const addGap = (gap: Gap | undefined): void => {
    const last = gap && into.findLast(isText);
    if (!last || last.span.text.endsWith("\n")) return;
    into.push({ type: "text", span: { text: gap }, isGap: gap === " " });
  };
  const lined = nodes.some((node) => isElement(node) && (isLine(node) || /^t(body|r)$/.test(tagOf(node))));
  for (const node of nodes) {
    if (node instanceof TextNode && !(lined && node.isWhitespace))
      add(printable(context.card.restore(node.text)), node.parentNode);
    if (!isElement(node)) continue;
    const tag = tagOf(node);
    // A name such as `line-numbers` may also stand on the code itself.
    if (
      (tag === "button" && isCopyButton(node)) ||
      (!/^(code|pre|t(able|body|r))$/.test(tag) && !isLine(node) && isLineNumbers(node))
    ) {
      context.card.leaveOut(node);
      continue;
    }
    if (/^(a|img|iframe|video|audio|br)$/.test(tag) || node.rawAttrs.includes("markdown-content=")) {
      for (const piece of context.convert([node], context)) into.push(piece);
      continue;
    }
    const css = cssOf(node);
    const gap = isBlockTag(tag) || isLine(node) ? "\n" : gapAround(node, tag, css, context);
    const gapAt = (side: "left" | "right"): Gap | undefined => gap ?? (hasRoomAt(side, css, "code") ? " " : undefined);
    addGap(gapAt("left"));
    const before = into.length;
    const inner = within(context, { between: gapWithin(node, css, context) });
    codePieces(withoutGutter(node, context), inner, into);
    // Guru writes one element a line, with no newline between them.
    if (isLine(node) && into.length === before) add("\n");
    else addGap(gapAt("right"));
  }
}

/** Returns what an element holds. Of a table with line numbers, that is the cells beside them. */
function withoutGutter(element: HTMLElement, context: Context): Node[] {
  const gutter = tagOf(element) === "table" ? gutterOf(element) : undefined;
  for (const cell of gutter ?? []) context.card.leaveOut(cell);
  return gutter?.flatMap(({ nextElementSibling }) => nextElementSibling ?? []) ?? element.childNodes;
}

export const code: Handler = (element, context) => {
  const frame = framedCode(element);
  for (const control of frame?.controls ?? []) context.card.leaveOut(control);
  const remarks = frame?.remarks.flatMap((remark) => flow(context.convert([remark], context))) ?? [];
  const labels = frame?.controls.map(({ text }) => text.trim()) ?? [];
  return [...remarks, ...codeBlock(element, frame ? [frame.code] : withoutGutter(element, context), labels, context)];
};

/** In code every space counts, so a gap stays only where two words would touch without it. */
function withoutIdleGaps(pieces: readonly TextPiece[]): Span[] {
  const spans: Span[] = [];
  let isParted = false;
  for (const { span, isGap } of pieces) {
    if (!isGap && isParted && /^\S/.test(span.text) && /\S/.test(spans.at(-1)?.text.at(-1) ?? ""))
      spans.push({ text: " " });
    if (!isGap) spans.push(span);
    isParted = !!isGap;
  }
  return spans;
}

function codeBlock(element: HTMLElement, nodes: readonly Node[], labels: readonly string[], context: Context): Piece[] {
  const anchors = takeAnchors(context);
  const pieces: Piece[] = [];
  codePieces(nodes, within(context, { style: {}, keeps: undefined }), pieces);
  // Code that holds blocks is no code block in Notion's sense.
  if (pieces.some((piece) => piece.type !== "text" && piece.type !== "attachment")) return flow(pieces);
  const texts = pieces.filter(isText);
  const numbers = new Set(unnamedLineNumbers(texts));
  for (const { holder } of numbers) if (holder) context.card.leaveOut(holder);
  const text = mergeSpans(withoutIdleGaps(texts.filter((piece) => !numbers.has(piece))));
  const files = new Set(pieces.flatMap((piece) => (piece.type === "text" ? (piece.follows ?? []) : [piece])));
  const [first, last] = [text[0], text.at(-1)];
  if (!first || !last || text.every((span) => isBlank(span.text))) return [LINE_BREAK, ...files];
  first.text = first.text.replace(/^\n/, "");
  last.text = last.text.replace(/\n$/, "");
  return [{ type: "code", text: mergeSpans(text), language: languageIn(element, labels, context), anchors }, ...files];
}

// Before a card is converted, its tree is made to hold what a reader of it sees, and nothing else.

import { HTMLElement, parse, TextNode } from "node-html-parser";
import type { Format } from "../../core/blocks/model.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { isBlank } from "../../core/text/text.ts";
import { tooDeep } from "./card-limits.ts";
import { tagOf, writtenTagOf } from "./context.ts";
import { cssOf, isStyled, pixelsOf } from "./css.ts";
import { emojiShownBy } from "./emoji-pictures.ts";
import { markdownToHtml } from "./markdown.ts";
import { fillMarkdownBlock, isMarkdownBlock } from "./markdown-block.ts";
import { parseHtml } from "./parse.ts";
import type { Unshown } from "./repair.ts";
import { applyStyleSheets } from "./style-sheets.ts";

export interface VisibleTree {
  root: HTMLElement;
  /** These elements were taken out, since the card's author has hidden them. */
  hidden: HTMLElement[];
  /** The texts of the elements that are code, or that are shown in another way, as a formula is. */
  replaced: string[];
}

function fillMarkdownBlocks(element: HTMLElement, unshown: Unshown[], depth: number): void {
  if (depth > CARD_LIMITS.nesting) throw tooDeep();
  if (isMarkdownBlock(element)) for (const each of fillMarkdownBlock(element)) unshown.push(each);
  for (const child of element.children) fillMarkdownBlocks(child, unshown, depth + 1);
}

function isHidden(element: HTMLElement): boolean {
  if (writtenTagOf(element) === "template" || (tagOf(element) === "dialog" && !element.hasAttribute("open")))
    return true;
  if (!isStyled(element) && !/hidden/i.test(element.rawAttrs)) return false;
  const css = cssOf(element);
  const display =
    css.get("display") ??
    (element.hasAttribute("hidden") && element.getAttribute("hidden") !== "until-found" ? "none" : "");
  const showsAgain = (inner: HTMLElement): boolean => cssOf(inner).get("visibility") === "visible";
  const isInvisible =
    /^(hidden|collapse)$/.test(css.get("visibility") ?? "") && !element.querySelectorAll("*").some(showsAgain);
  const isZero = (property: string): boolean => pixelsOf(css.get(property), 100) === 0;
  const isCollapsed =
    (isZero("max-height") || isZero("height")) &&
    css.get("overflow") === "hidden" &&
    !element.querySelector("img, iframe, video");
  // A wrapper may set no size for its font, and leave that to the elements in it.
  const isUnreadable =
    isZero("opacity") || (isZero("font-size") && element.children.length === 0 && !isBlank(element.text));
  return display === "none" || isInvisible || isCollapsed || isUnreadable;
}

/** A typeset formula comes twice: as MathML for screen readers, and beside that as a drawing which they are to skip. */
function formulaBehind(element: HTMLElement): HTMLElement | undefined {
  const isDrawing = (each: HTMLElement): boolean => each.rawAttrs.includes('aria-hidden="true"');
  if (!element.childNodes.some((node) => node instanceof HTMLElement && isDrawing(node))) return undefined;
  const [other, ...more] = element.childNodes.filter((node) =>
    node instanceof HTMLElement ? !isDrawing(node) : !isBlank(node.text),
  );
  if (!(other instanceof HTMLElement) || more.length > 0) return undefined;
  const math = tagOf(other) === "math" ? other : other.querySelector("math");
  return math && math.text.trim() === other.text.trim() ? math : undefined;
}

function prune(parent: HTMLElement, tree: VisibleTree): void {
  parent.childNodes = parent.childNodes.flatMap((node) => {
    if (!(node instanceof HTMLElement)) return node;
    if (isHidden(node)) {
      tree.hidden.push(node);
      return [];
    }
    const emoji = tagOf(node) === "img" ? emojiShownBy(node) : undefined;
    if (emoji) return new TextNode(emoji, parent);
    const formula = tagOf(node) === "math" ? node : formulaBehind(node);
    if (formula) tree.replaced.push(node.text);
    else prune(node, tree);
    return formula ?? node;
  });
}

/** Reads a card, with its Markdown rendered, its style sheets applied, its emoji as characters and nothing hidden. */
export function visibleTree(markup: string, format: Format): VisibleTree {
  const { root, unshown } = parseHtml(format === "markdown" ? markdownToHtml(markup) : markup);
  fillMarkdownBlocks(root, unshown, 0);
  applyStyleSheets(
    root,
    unshown.flatMap(({ tag, content }) => (tag === "style" ? [content] : [])),
  );
  const replaced = unshown.map(({ tag, content }) =>
    tag === "svg" || tag === "title" ? parse(content).text : content,
  );
  const tree = { root, hidden: [], replaced };
  prune(root, tree);
  return tree;
}

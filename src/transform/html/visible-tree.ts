// Before a card is converted, its tree is made to hold what a reader of it sees, and nothing else.

import { type HTMLElement, type Node, parse, TextNode } from "node-html-parser";
import type { Format } from "../../core/blocks/model.ts";
import type { WarningKind } from "../../core/kinds.ts";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { isBlank, printable, quote } from "../../core/text/text.ts";
import { tooDeep, tooLarge } from "./card-limits.ts";
import { isElement, tagOf, writtenTagOf } from "./context.ts";
import { cssOf, isStyled, overrule, pixelsOf } from "./css.ts";
import { emojiShownBy } from "./emoji-pictures.ts";
import { isIcon } from "./handlers/media.ts";
import { type Icon, iconDrawnBy } from "./icon-fonts.ts";
import { markdownToHtml } from "./markdown.ts";
import { fillMarkdownBlock, isMarkdownBlock } from "./markdown-block.ts";
import { parseHtml } from "./parse.ts";
import type { Unshown } from "./repair.ts";
import { loadWhatScriptsWould, repeatsPicture, unansweredScripts } from "./scripted.ts";
import { applyStyleSheets } from "./style-sheets.ts";
import { signsShownBy, symbolFontOf } from "./symbol-fonts.ts";

export interface VisibleTree {
  root: HTMLElement;
  /** How many elements the card has, hidden ones too. */
  elements: number;
  /** These elements were taken out, since the card's author has hidden them. */
  hidden: HTMLElement[];
  /** The texts of the elements that are code, or that are shown in another way, as a formula is. */
  replaced: string[];
  /** The texts of the elements whose letters stand for other signs. */
  respelled: string[];
  /** What could not be shown as a reader saw it, each with the element that it is about. */
  doubts: { kind: WarningKind; message: string; element?: HTMLElement }[];
}

/** Fills the Markdown blocks, and refuses a card that is too deep or too large with them. Returns its elements so far. */
function fillMarkdownBlocks(element: HTMLElement, unshown: Unshown[], depth: number, before: number): number {
  if (depth > CARD_LIMITS.nesting) throw tooDeep();
  if (before > CARD_LIMITS.parts) throw tooLarge();
  if (isMarkdownBlock(element)) for (const each of fillMarkdownBlock(element)) unshown.push(each);
  let count = before + 1;
  for (const node of element.childNodes)
    if (isElement(node)) count = fillMarkdownBlocks(node, unshown, depth + 1, count);
  return count;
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
  if (element.childNodes.length < 2 || !element.childNodes.some((node) => isElement(node) && isDrawing(node)))
    return undefined;
  const [other, ...more] = element.childNodes.filter((node) =>
    isElement(node) ? !isDrawing(node) : !isBlank(node.text),
  );
  if (!isElement(other) || more.length > 0) return undefined;
  const math = tagOf(other) === "math" ? other : other.querySelector("math");
  return math && math.text.trim() === other.text.trim() ? math : undefined;
}

/** Returns a text with the signs that it shows in a symbol font. */
function inSymbols(node: Node, font: string, parent: HTMLElement, tree: VisibleTree): Node {
  if (isBlank(node.text)) return node;
  const signs = signsShownBy(node.text, font);
  if (signs) return new TextNode(escapeHtml(signs), parent);
  const message = `${quote(printable(node.text))} is set in the font ${quote(font)}, and may have shown other signs.`;
  tree.doubts.push({ kind: "symbol-font", message, element: parent });
  return node;
}

/** An icon that no character stands for is named where it is all that a cell says. Beside words it is decoration. */
function showIcon(element: HTMLElement, { name, sign, emoji }: Icon, tree: VisibleTree): void {
  const cell = sign ? null : element.closest("td, th");
  const shown = sign ?? (cell?.text.trim() === element.text.trim() ? (emoji ?? `[${name}]`) : undefined);
  if (shown) {
    tree.replaced.push(element.text);
    element.rawTagName = "span";
    element.set_content(new TextNode(escapeHtml(shown), element));
  } else if (isBlank(element.text) && element.getAttribute("aria-hidden") !== "true") {
    const message = `The icon ${quote(printable(name))} is drawn by a font that Notion lacks, so it is left out.`;
    tree.doubts.push({ kind: "symbol-font", message, element });
  }
}

/** Google Docs draws the box of a checklist item as a picture. */
function checkboxDrawnBy(image: HTMLElement): Node | undefined {
  const item = image.parentNode;
  const state = item && tagOf(item) === "li" && item.children[0] === image && item.getAttribute("aria-checked");
  const isBox = image.getAttribute("aria-roledescription") === "checkbox" || (state && isIcon(image));
  if (!isBox) return undefined;
  const isTicked = state ? state === "true" : image.getAttribute("alt") === "checked";
  return parse(`<input type="checkbox"${isTicked ? " checked" : ""}>`).childNodes[0];
}

/** Returns what a reader sees of an element: itself, something in its place, or nothing. */
function shownAs(element: HTMLElement, outerFont: string | undefined, tree: VisibleTree): Node | undefined {
  const tag = tagOf(element);
  if (isHidden(element)) return void tree.hidden.push(element);
  if (element.rawAttrs !== "") loadWhatScriptsWould(element, tag);
  if (tag === "img") {
    const emoji = emojiShownBy(element);
    return emoji ? new TextNode(emoji) : (checkboxDrawnBy(element) ?? element);
  }
  const formula = tag === "math" ? element : formulaBehind(element);
  const font = symbolFontOf(element, outerFont);
  if (formula || font) (formula ? tree.replaced : tree.respelled).push(element.text);
  if (formula) return formula;
  const icon = iconDrawnBy(element, tag);
  if (icon) showIcon(element, icon, tree);
  else prune(element, font, tree);
  if (font) overrule(element, "font-family", "inherit");
  return element;
}

function prune(parent: HTMLElement, font: string | undefined, tree: VisibleTree): void {
  const shown: Node[] = [];
  let before: HTMLElement | undefined;
  for (const node of parent.childNodes) {
    let each: Node | undefined = node;
    if (isElement(node)) {
      if (before && repeatsPicture(node, before)) continue;
      each = shownAs(node, font, tree);
      before = node;
    } else if (font) each = inSymbols(node, font, parent, tree);
    if (!each) continue;
    each.parentNode = parent;
    shown.push(each);
  }
  parent.childNodes = shown;
}

/** Reads a card, with its Markdown rendered, its style sheets applied, its emoji and symbols as characters and nothing hidden. */
export function visibleTree(markup: string, format: Format): VisibleTree {
  const { root, unshown } = parseHtml(format === "markdown" ? markdownToHtml(markup) : markup);
  const elements = fillMarkdownBlocks(root, unshown, 0, 0);
  const styled = applyStyleSheets(
    root,
    unshown.flatMap(({ tag, content }) => (tag === "style" ? [content] : [])),
  );
  if (elements + styled > CARD_LIMITS.parts) throw tooLarge();
  const replaced = unshown.map(({ tag, content }) =>
    tag === "svg" || tag === "title" ? parse(content).text : content,
  );
  const tree: VisibleTree = { root, elements, hidden: [], replaced, respelled: [], doubts: [] };
  prune(root, undefined, tree);
  for (const address of unansweredScripts(root, unshown)) {
    const message = `Notion runs no scripts, so whatever ${quote(address, 300)} showed is left out.`;
    tree.doubts.push({ kind: "unknown-element", message });
  }
  return tree;
}

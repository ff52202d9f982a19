import type { HTMLElement } from "node-html-parser";
import { isBlank } from "../../core/text/text.ts";
import { decodeMarkdownAttribute, MARKDOWN_ATTRIBUTE } from "./format.ts";
import { markdownToHtml } from "./markdown.ts";
import { parseHtml } from "./parse.ts";

/** Renderings are kept, because a conversion walks a card's tree more than once. */
const renderings = new WeakMap<HTMLElement, HTMLElement>();

export function isMarkdownBlock(element: HTMLElement): boolean {
  return element.rawAttrs.includes(MARKDOWN_ATTRIBUTE);
}

/** Returns what a Markdown block shows. Its attribute is the source, and its body is a rendering of that, or empty. */
export function renderMarkdownBlock(element: HTMLElement): HTMLElement | undefined {
  if (!isMarkdownBlock(element)) return undefined;
  if (!renderings.has(element)) {
    const source = decodeMarkdownAttribute(element.getAttribute(MARKDOWN_ATTRIBUTE) ?? "");
    if (!isBlank(source)) renderings.set(element, parseHtml(markdownToHtml(source)));
  }
  return renderings.get(element);
}

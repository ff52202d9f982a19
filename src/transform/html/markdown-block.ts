// A Markdown block has its source in an attribute. Its body is empty, or is what Guru has made of that source.

import type { HTMLElement } from "node-html-parser";
import { emojiOf } from "../../core/text/emoji.ts";
import { isBlank } from "../../core/text/text.ts";
import { decodeMarkdownAttribute, MARKDOWN_ATTRIBUTE } from "./format.ts";
import { markdownToHtml } from "./markdown.ts";
import { type Parsed, parseHtml } from "./parse.ts";

export function isMarkdownBlock(element: HTMLElement): boolean {
  return element.rawAttrs.includes(MARKDOWN_ATTRIBUTE);
}

function countBreaks(element: HTMLElement): number {
  return element.querySelectorAll("br").length;
}

function look(element: HTMLElement): string {
  return `${countBreaks(element)} ${element.text.replace(/\s/g, "")}`;
}

/** Tells whether the body has every word of the rendering, every address, and whatever else is more than text. */
function holdsAll(body: HTMLElement, rendering: HTMLElement): boolean {
  const text = body.text.replace(/[^\p{L}\p{N}]/gu, "");
  let cursor = 0;
  const hasWords = (
    rendering.text.replace(/:[\w+-]+:/g, (code) => emojiOf(code) ?? code).match(/[\p{L}\p{N}]+/gu) ?? []
  ).every((word) => {
    cursor = text.indexOf(word, cursor) + word.length;
    return cursor >= word.length;
  });
  const things = (element: HTMLElement): string[] =>
    element
      .querySelectorAll("[href], [src], [style], [hidden], input, math, sup")
      .map((each) => each.getAttribute("href") ?? each.getAttribute("src") ?? each.rawTagName);
  const inBody = new Set(things(body));
  return hasWords && things(rendering).every((thing) => inBody.has(thing));
}

/**
 * Gives a Markdown block the content that it should show, and returns what the parser took out of its source. That is
 * the rendering of the source, unless the body shows the same content in another way: that is what readers have seen.
 */
export function fillMarkdownBlock(element: HTMLElement): Parsed["unshown"] {
  const source = decodeMarkdownAttribute(element.getAttribute(MARKDOWN_ATTRIBUTE) ?? "");
  if (isBlank(source)) return [];
  const render = (breaks: boolean): Parsed => parseHtml(markdownToHtml(source, breaks));
  const first = render(false);
  const { root, unshown } = countBreaks(element) > countBreaks(first.root) ? render(true) : first;
  if (isBlank(element.text) || look(element) === look(root) || !holdsAll(element, root))
    element.set_content(root.childNodes);
  return unshown;
}

import type { HTMLElement } from "node-html-parser";
import type { Span } from "../../../core/blocks/model.ts";
import { plainText } from "../../../core/blocks/tree.ts";
import { classWords, type Handler, isElement, LINE_BREAK, tagOf } from "../context.ts";
import { flow } from "../paragraphs.ts";
import { joinLines } from "../spans.ts";

function isCaption(element: HTMLElement): boolean {
  if (tagOf(element) === "figcaption") return true;
  const isNamed =
    /caption/i.test(element.rawAttrs) &&
    classWords(element).some((words) => /(^| )caption( text)?$/.test(words.join(" ")));
  return isNamed && !element.querySelector("img");
}

export function hasCaption(element: HTMLElement, tag: string): boolean {
  return (tag === "figure" || tag === "div") && element.children.filter(isCaption).length === 1;
}

/** Keeps what a picture's own description adds to its caption: other words, or its link. */
function withDescription(caption: Span[], description: readonly Span[]): Span[] {
  const said = plainText(caption).toLowerCase();
  const more = description.flatMap((span) => {
    const isSaid = said.includes(span.text.toLowerCase());
    return isSaid && !span.url ? [] : [{ text: " · " }, isSaid ? { ...span, text: "Link" } : span];
  });
  return [...caption, ...more];
}

/** A caption goes into the block of its picture or video. With anything else it stays a paragraph. */
export const figure: Handler = (element, context) => {
  const at = element.childNodes.findIndex((node) => isElement(node) && isCaption(node));
  const [before = [], caption = [], after = []] = [[0, at], [at, at + 1], [at + 1]].map((range) =>
    flow(context.convert(element.childNodes.slice(...range), context)),
  );
  const [[shown, ...others], all] = [
    [...before, ...after],
    [...before, ...caption, ...after],
  ];
  const lines = caption.flatMap((block) => (block.type === "paragraph" ? [block.text] : []));
  const isFile = shown?.type === "attachment" && !shown.picture && shown.label !== "";
  if (
    !shown ||
    !("caption" in shown) ||
    isFile ||
    others.length > 0 ||
    lines.length === 0 ||
    lines.length < caption.length
  )
    return all.length > 0 ? all : [LINE_BREAK];
  const text = joinLines(lines);
  return [
    { ...shown, caption: withDescription(text, shown.caption), anchors: all.flatMap((block) => block.anchors ?? []) },
  ];
};

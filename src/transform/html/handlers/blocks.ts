import type { Block, HeadingType, TextBlock } from "../../../core/blocks/model.ts";
import { plainText, withChildren } from "../../../core/blocks/tree.ts";

import { children, type Handler, isElement, LINE_BREAK, tagOf, takeAnchors, within } from "../context.ts";
import { flow, joinLine } from "../paragraphs.ts";

/** Handles any element that only sets its content apart. A blank one still ends the line before it. */
export const division: Handler = (element, context) => {
  const blocks = flow(children(element, context));
  return blocks.length > 0 ? blocks : [LINE_BREAK];
};

const HEADINGS: Record<string, HeadingType> = { h1: "heading_1", h2: "heading_2", h3: "heading_3" };

/** Returns the id that Markdown renderers give a heading. A second heading with the same words gets `-1` after it. */
export function slugOf(heading: string, slugs: Map<string, number>): string {
  const letters = heading.slice(0, 200).toLowerCase();
  const slug = letters.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
  const count = slugs.get(slug) ?? 0;
  slugs.set(slug, count + 1);
  return count > 0 ? `${slug}-${count}` : slug;
}

export const heading: Handler = (element, context) => {
  const tag = tagOf(element);
  const { line, rest } = joinLine(flow(children(element, within(context, { inTitle: true }))));
  if (!line) return rest.length > 0 ? rest : [LINE_BREAK];
  if (tag === "h5" || tag === "h6") context.card.warn("heading-level", "A heading of level 5 or 6 is one of level 4.");
  return [
    {
      type: HEADINGS[tag] ?? "heading_4",
      text: line.text,
      anchors: [...(line.anchors ?? []), slugOf(plainText(line.text), context.card.slugs)],
    },
    ...rest,
  ];
};

export const rule: Handler = (_, context) => [{ type: "divider", anchors: takeAnchors(context) }];

function toggleFor(summary: Block[]): { toggle: TextBlock; rest: Block[] } {
  const [first, ...after] = summary;
  if (first && "text" in first && first.type.startsWith("heading")) {
    return { toggle: { ...first, toggleable: true }, rest: after };
  }
  const { line, rest } = joinLine(summary);
  return { toggle: { ...(line ?? { text: [{ text: "Details" }] }), type: "toggle" }, rest };
}

export const details: Handler = (element, context) => {
  const nodes = element.childNodes;
  const at = nodes.findIndex((node) => isElement(node) && tagOf(node) === "summary");
  const before = flow(context.convert(nodes.slice(0, Math.max(0, at)), context));
  const { toggle, rest } = toggleFor(
    flow(context.convert(nodes.slice(Math.max(0, at), at + 1), within(context, { inTitle: true }))),
  );
  return [...before, withChildren(toggle, [...rest, ...flow(context.convert(nodes.slice(at + 1), context))])];
};

import { HTMLElement } from "node-html-parser";
import type { Block, Color, HeadingType, TextBlock } from "../../../core/blocks/model.ts";
import { plainText, withChildren } from "../../../core/blocks/tree.ts";
import { backgroundColor } from "../colors.ts";
import { children, type Handler, LINE_BREAK, tagOf, takeAnchors } from "../context.ts";
import { fill, flow, joinLine } from "../paragraphs.ts";
import { tidySpans } from "../spans.ts";
import { cssOf } from "../styles.ts";

/** Handles any element that only sets its content apart. A blank one still ends the line before it. */
export const division: Handler = (element, context) => {
  const blocks = flow(children(element, context));
  return blocks.length > 0 ? blocks : [LINE_BREAK];
};

const HEADINGS: Record<string, HeadingType> = { h1: "heading_1", h2: "heading_2", h3: "heading_3" };

/** Returns the id that Markdown renderers give a heading. */
function slugOf(heading: TextBlock): string {
  const letters = plainText(heading.text).slice(0, 200).toLowerCase();
  return letters.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
}

export const heading: Handler = (element, context) => {
  const tag = tagOf(element);
  const { line, rest } = joinLine(flow(children(element, context)));
  if (!line) return rest.length > 0 ? rest : [LINE_BREAK];
  if (tag === "h5" || tag === "h6") context.card.warn("heading-level", "A heading of level 5 or 6 is one of level 4.");
  return [{ ...line, type: HEADINGS[tag] ?? "heading_4", anchors: [...(line.anchors ?? []), slugOf(line)] }, ...rest];
};

export const rule: Handler = (_, context) => [{ type: "divider", anchors: takeAnchors(context) }];

const ALERTS: Record<string, { icon: string; color: Color }> = {
  NOTE: { icon: "ℹ️", color: "blue_background" },
  TIP: { icon: "💡", color: "green_background" },
  IMPORTANT: { icon: "❗", color: "purple_background" },
  WARNING: { icon: "⚠️", color: "yellow_background" },
  CAUTION: { icon: "🛑", color: "red_background" },
};

/** A quote that starts with `[!NOTE]` or its like is a Markdown alert. */
function asAlert(quote: TextBlock): TextBlock | undefined {
  const [first, ...rest] = quote.text;
  const [mark, name = ""] = /^\[!(\w+)\]\s*/.exec(first?.text ?? "") ?? [];
  const alert = ALERTS[name.toUpperCase()];
  if (!first || !mark || !alert) return undefined;
  const title = { text: name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(), bold: true };
  const text = tidySpans([title, { text: "\n" }, { ...first, text: first.text.slice(mark.length) }, ...rest]);
  return { ...quote, ...alert, type: "callout", text };
}

export const quote: Handler = (element, context) => {
  const blocks = flow(children(element, context));
  if (blocks.length === 0) return [LINE_BREAK];
  const block = fill<TextBlock>({ type: "quote", text: [] }, blocks);
  return [asAlert(block) ?? block];
};

export const section: Handler = (element, context) => {
  const name = element.getAttribute("data-ghq-color");
  if (!name && !/callout/i.test(element.rawAttrs)) return division(element, context);
  const color = backgroundColor(name ?? "") ?? backgroundColor(cssOf(element).get("background-color") ?? "");
  const callout: TextBlock = { type: "callout", text: [], color: color ?? "gray_background" };
  return [fill(callout, flow(children(element, context)))];
};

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
  const at = nodes.findIndex((node) => node instanceof HTMLElement && tagOf(node) === "summary");
  const before = flow(context.convert(nodes.slice(0, Math.max(0, at)), context));
  const { toggle, rest } = toggleFor(flow(context.convert(nodes.slice(Math.max(0, at), at + 1), context)));
  return [...before, withChildren(toggle, [...rest, ...flow(context.convert(nodes.slice(at + 1), context))])];
};

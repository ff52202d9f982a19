// A callout is made of Guru's own, of a Markdown alert, and of any box that its colour or its class name sets apart.

import type { HTMLElement } from "node-html-parser";
import type { Block, Color, TextBlock } from "../../../core/blocks/model.ts";
import { withChildren } from "../../../core/blocks/tree.ts";
import { isBlank } from "../../../core/text/text.ts";
import { backgroundColor } from "../colors.ts";
import { type Context, children, classWords, type Handler, LINE_BREAK, type Piece, tagOf, within } from "../context.ts";
import { cssOf, isStyled } from "../css.ts";
import { fill, flow } from "../paragraphs.ts";
import { inBold, tidySpans } from "../spans.ts";
import { division } from "./blocks.ts";

export interface Look {
  color: Color;
  icon?: string;
}

const KINDS: [names: string, look: Look][] = [
  [
    "note info information notice abstract summary todo question faq help primary",
    { icon: "ℹ️", color: "blue_background" },
  ],
  ["tip hint idea success check done", { icon: "💡", color: "green_background" }],
  ["important example", { icon: "❗", color: "purple_background" }],
  ["warning warn attention", { icon: "⚠️", color: "yellow_background" }],
  ["caution danger error failure bug", { icon: "🛑", color: "red_background" }],
];
const LOOKS = new Map(KINDS.flatMap(([names, look]) => names.split(" ").map((name) => [name, look])));
const GRAY: Look = { color: "gray_background" };

/** Confluence's notes and warnings are one step louder than everybody else's. */
const LOUDER: Record<string, string> = { note: "warning", warning: "danger" };

const BOX = /^(callout|alert|admonition|panel|notice|banner|hint|macro|message|block|box)$/;
/** A grey behind more text than this is the paper of a whole document. */
const LONGEST_GRAY = 1500;

/** Reads class names such as `alert alert-warning`, `admonition note` or `callout`. */
function namedLook(element: HTMLElement): Look | undefined {
  const role = element.getAttribute("role");
  const type = element.getAttribute("data-panel-type") ?? element.getAttribute("data-callout");
  const names = [...classWords(element), ...(type ? [["panel", type]] : [])];
  const isBox = (words: string[]): boolean => /^(callout|alert|admonition|panel)$/.test(words.at(-1) ?? "");
  const hasBox = role === "note" || role === "alert" || names.some(isBox);
  const kinds = names.flatMap((words) => {
    const last = words.at(-1) ?? "";
    const isKind =
      words.length > 1
        ? words.slice(0, -1).some((word) => BOX.test(word)) || (hasBox && words[0] === "is")
        : hasBox || /^(note|tip|warning|caution|danger|important)$/.test(last);
    return (
      (isKind && LOOKS.get((words.includes("macro") && Object.hasOwn(LOUDER, last) && LOUDER[last]) || last)) || []
    );
  });
  return kinds.at(-1) ?? (hasBox ? GRAY : undefined);
}

/** Returns the look of an imported box that should be a callout. The wrappers inside one are no boxes of their own. */
export function panelOf(element: HTMLElement, tag: string, context: Context): Look | undefined {
  // Some editors write their notes as `<pre>`. Any other colour or name of that is the look of its code.
  const isCandidate =
    tag === "pre"
      ? /callout|admonition|alert/i.test(element.classNames) && !element.querySelector("code")
      : /^(div|aside|section|p|blockquote|fieldset|figure)$/.test(tag) &&
        (element.rawAttrs !== "" || isStyled(element));
  if (!isCandidate || context.lift || context.inTitle || element.rawAttrs.includes("ghq-")) return undefined;
  const [css, named] = [cssOf(element), namedLook(element)];
  // A paragraph that was pasted from a web page often brings the page's colour along.
  const isPadded = [...css].some(([name, value]) => /^(padding|border)/.test(name) && /[1-9]/.test(value));
  const color = tag !== "p" || isPadded || named ? backgroundColor(css.get("background-color") ?? "") : undefined;
  const bar = tag === "div" && css.has("border-left") ? backgroundColor(css.get("border-left") ?? "") : undefined;
  const look = color ? { ...named, color } : (named ?? (bar && bar !== GRAY.color ? { color: bar } : undefined));
  if (!look || look.color === context.panel) return undefined;
  const isPlain = look.color === GRAY.color && !look.icon;
  return isPlain && (context.panel || element.text.length > LONGEST_GRAY) ? undefined : look;
}

export function panel(element: HTMLElement, look: Look, context: Context): Piece[] {
  const keeps = tagOf(element) === "pre" ? "lines" : context.keeps;
  const blocks = flow(children(element, within(context, { keeps, panel: look.color })));
  const [first, second, ...rest] = blocks;
  // Code, a table or a picture is a box already.
  if (!first || (!second && /^(code|table|attachment|callout)$/.test(first.type))) return first ? blocks : [LINE_BREAK];
  const callout: TextBlock = { type: "callout", text: [], ...look };
  const opener = element.children.find((child) => !isBlank(child.text));
  const hasTitle = opener && classWords(opener).some((words) => /^(title|header|heading)$/.test(words.at(-1) ?? ""));
  if (!hasTitle || first.type !== "paragraph") return [fill(callout, blocks)];
  const title = { ...first, text: inBold(first.text) };
  if (second?.type !== "paragraph") return [fill(callout, [title, ...blocks.slice(1)])];
  const anchors = [first, second].flatMap((block) => block.anchors ?? []);
  return [withChildren({ ...callout, anchors, text: [...title.text, { text: "\n" }, ...second.text] }, rest)];
}

/** A quote that starts with `[!NOTE]` or its like is a Markdown alert. What follows on that line is its title. */
function asAlert(quote: TextBlock, element: HTMLElement): Block | undefined {
  const [first, ...rest] = quote.text;
  const [mark, name = ""] = /^\[!([\w-]+)\][+-]?\s*/.exec(first?.text ?? "") ?? [];
  if (!first || !mark) return undefined;
  const after = first.text.slice(mark.length);
  const firstLine =
    element
      .querySelector("p")
      ?.text.split("\n")[0]
      ?.replace(/^\[!.*?\][+-]?/, "")
      .trim() ?? "";
  const own = firstLine && after.startsWith(firstLine) ? firstLine : "";
  const title = { text: own || name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(), bold: true };
  const text = tidySpans([title, { text: "\n" }, { ...first, text: after.slice(own.length) }, ...rest]);
  return { ...quote, ...(LOOKS.get(name.toLowerCase()) ?? GRAY), type: "callout", text };
}

export const quote: Handler = (element, context) => {
  const blocks = flow(children(element, context));
  if (blocks.length === 0) return [LINE_BREAK];
  const block = fill<TextBlock>({ type: "quote", text: [] }, blocks);
  return [asAlert(block, element) ?? block];
};

export const section: Handler = (element, context) => {
  const name = element.getAttribute("data-ghq-color");
  if (!name && !/ghq-card-content\S*callout/i.test(element.rawAttrs)) return division(element, context);
  const color = backgroundColor(name ?? "") ?? backgroundColor(cssOf(element).get("background-color") ?? "");
  return [fill({ type: "callout", text: [], color: color ?? GRAY.color }, flow(children(element, context)))];
};

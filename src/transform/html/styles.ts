import type { HTMLElement } from "node-html-parser";
import type { Marks } from "../../core/blocks/model.ts";
import { backgroundColor, textColor } from "./colors.ts";
import type { Context } from "./context.ts";

const TAG_MARKS = new Map<string, Marks>([
  ...["strong", "b", "dt"].map((tag): [string, Marks] => [tag, { bold: true }]),
  ...["em", "i", "cite", "dfn", "var"].map((tag): [string, Marks] => [tag, { italic: true }]),
  ...["u", "ins"].map((tag): [string, Marks] => [tag, { underline: true }]),
  ...["del", "s", "strike"].map((tag): [string, Marks] => [tag, { strikethrough: true }]),
  ...["code", "kbd", "samp", "tt"].map((tag): [string, Marks] => [tag, { code: true }]),
  ["mark", { color: "yellow_background" }],
]);

/** The background of these elements belongs to their block, and must not become a highlight of their text. */
const OWN_BACKGROUND = new Set(["section", "pre", "code", "table", "body"]);

export function isMark(tag: string): boolean {
  return TAG_MARKS.has(tag);
}

export function cssOf(element: HTMLElement): Map<string, string> {
  const css = new Map<string, string>();
  for (const declaration of element.getAttribute("style")?.toLowerCase().split(";") ?? []) {
    const colon = declaration.indexOf(":");
    if (colon > 0)
      css.set(
        declaration.slice(0, colon).trim(),
        declaration
          .slice(colon + 1)
          .replace("!important", "")
          .trim(),
      );
  }
  return css;
}

function cssMarks(css: Map<string, string>): Marks {
  const marks: Marks = {};
  const weight = css.get("font-weight");
  // Google Docs wraps a whole document in <b style="font-weight:normal">.
  if (weight && weight !== "inherit") marks.bold = weight.startsWith("bold") || Number(weight) >= 600 || undefined;
  const slant = css.get("font-style");
  if (slant && slant !== "inherit") marks.italic = slant !== "normal" || undefined;
  const decoration = css.get("text-decoration") ?? css.get("text-decoration-line") ?? "";
  if (decoration.includes("underline")) marks.underline = true;
  if (decoration.includes("line-through")) marks.strikethrough = true;
  return marks;
}

function warnOfLayout(element: HTMLElement, tag: string, css: Map<string, string>, context: Context): void {
  const alignment = element.getAttribute("data-text-align") ?? css.get("text-align") ?? element.getAttribute("align");
  if (tag === "center" || /^(center|right|justify)$/.test(alignment ?? "")) {
    context.card.warn("alignment", "Centred, right-aligned or justified content is aligned left.");
  }
  if (tag === "sub" || tag === "sup" || /^(sub|super)$/.test(css.get("vertical-align") ?? "")) {
    context.card.warn("superscript", "Raised or lowered text stands on the line.");
  }
}

/** Returns the formatting of the text in an element: what it inherits, then its tag, then its inline CSS. */
export function styleWithin(element: HTMLElement, tag: string, context: Context): Context["style"] {
  const marks = TAG_MARKS.get(tag);
  if (!/style|align|color/i.test(element.rawAttrs) && !/^(su[bp]|center|mark)$/.test(tag)) {
    return marks ? { ...context.style, ...marks } : context.style;
  }
  const css = cssOf(element);
  warnOfLayout(element, tag, css, context);
  const style = { ...context.style, ...marks, ...cssMarks(css) };
  const fill = OWN_BACKGROUND.has(tag) ? undefined : (css.get("background-color") ?? css.get("background"));
  const ink = css.get("color") ?? (tag === "font" ? element.getAttribute("color")?.toLowerCase() : undefined);
  const wanted = [fill ? backgroundColor(fill) : marks?.color, ink ? textColor(ink) : undefined, context.style.color];
  const highlight = wanted.find((color) => color?.endsWith("_background"));
  const color = ink ? wanted[1] : wanted.find((each) => each && !each.endsWith("_background"));
  if (highlight && color)
    context.card.warn("two-colours", "Text that is both coloured and highlighted keeps the highlight.");
  return { ...style, color: highlight ?? color };
}

import type { HTMLElement } from "node-html-parser";
import type { Color, Marks } from "../../core/blocks/model.ts";
import { backgroundColor, textColor } from "./colors.ts";
import { type Context, writtenTagOf } from "./context.ts";
import { type Css, cssOf } from "./css.ts";

const TAG_MARKS = new Map<string, Marks>([
  ...["strong", "b", "dt"].map((tag): [string, Marks] => [tag, { bold: true }]),
  ...["em", "i", "cite", "dfn", "var"].map((tag): [string, Marks] => [tag, { italic: true }]),
  ...["u", "ins"].map((tag): [string, Marks] => [tag, { underline: true }]),
  ...["del", "s", "strike"].map((tag): [string, Marks] => [tag, { strikethrough: true }]),
  ...["code", "kbd", "samp", "tt"].map((tag): [string, Marks] => [tag, { code: true }]),
  ["mark", { color: "yellow_background" }],
]);

/** The background of these elements belongs to their block, and must not become a highlight of their text. */
const OWN_BACKGROUND = new Set(["div", "section", "pre", "code", "table", "body", "html"]);

const MONOSPACE = /mono(?!type)|courier|consolas|menlo|monaco|console|inconsolata|\bcode\b/;

export function marksOf(tag: string): Marks | undefined {
  return TAG_MARKS.get(tag);
}

export function isMonospace(css: Css): boolean {
  return MONOSPACE.test(css.get("font-family") ?? "");
}

function cssMarks(css: Css, tag: string): Marks {
  const marks: Marks = {};
  const weight = css.get("font-weight");
  // Google Docs wraps a whole document in <b style="font-weight:normal">.
  if (weight && weight !== "inherit") marks.bold = weight.startsWith("bold") || Number(weight) >= 600 || undefined;
  const slant = css.get("font-style");
  if (slant && slant !== "inherit") marks.italic = slant !== "normal" || undefined;
  const decoration = css.get("text-decoration") ?? "";
  if (decoration.includes("underline")) marks.underline = true;
  if (decoration.includes("line-through")) marks.strikethrough = true;
  // The font of a whole document or heading is a matter of taste, and marks no code.
  if (isMonospace(css) && !/^(html|body|h\d)$/.test(tag)) marks.code = true;
  return marks;
}

/** Returns an element's CSS, with what the attributes of `<font>` and of a cell say. */
export function cssWithAttributes(element: HTMLElement, tag: string): Css {
  const isFilled = /^t[dhr]$/.test(tag) && /bgcolor|data-highlight-colour/i.test(element.rawAttrs);
  if (tag !== "font" && !isFilled) return cssOf(element);
  const read = (name: string): string => element.getAttribute(name)?.toLowerCase() ?? "";
  const fill = (read("bgcolor") || read("data-highlight-colour")).replace(/^(?=[0-9a-f]{6}$)/, "#");
  if (isFilled) return new Map([["background-color", fill], ...cssOf(element)]);
  return new Map([["color", read("color")], ["font-family", read("face")], ...cssOf(element)]);
}

function colorWithin(css: Css, own: Marks | undefined, hasOwnBackground: boolean, context: Context): Color | undefined {
  const [fill, ink] = [hasOwnBackground ? undefined : css.get("background-color"), css.get("color")];
  const wanted = [fill ? backgroundColor(fill) : own?.color, ink ? textColor(ink) : undefined, context.style.color];
  const highlight = wanted.find((color) => color?.endsWith("_background"));
  const color = ink && ink !== "inherit" ? wanted[1] : wanted.find((each) => each && !each.endsWith("_background"));
  if (highlight && color)
    context.card.warn("two-colours", "Text that is both coloured and highlighted keeps the highlight.");
  return highlight ?? color;
}

function whiteSpaceWithin(css: Css, tag: string, { keeps }: Context): Context["keeps"] {
  const value = css.get("white-space") ?? (/^(textarea|xmp|listing|plaintext)$/.test(tag) ? "pre" : "inherit");
  if (/^(pre-line|preserve-breaks)$/.test(value)) return "lines";
  return /^(pre|break-spaces)/.test(value) ? "spaces" : value === "inherit" ? keeps : undefined;
}

/** Returns how the text in an element is set: by what it inherits, then by its tag, then by its CSS. */
export function styleWithin(
  element: HTMLElement,
  tag: string,
  css: Css,
  isPanel: boolean,
  context: Context,
): Pick<Context, "style" | "keeps"> {
  const marks = TAG_MARKS.get(tag);
  const keeps = whiteSpaceWithin(css, writtenTagOf(element), context);
  const alignment = /align/i.test(element.rawAttrs)
    ? (element.getAttribute("data-text-align") ?? element.getAttribute("align"))
    : undefined;
  if (tag === "center" || /^(center|right|justify)$/.test(css.get("text-align") ?? alignment ?? ""))
    context.card.warn("alignment", "Centred, right-aligned or justified content is aligned left.");
  if (css.size === 0 && !marks?.color) return { style: marks ? { ...context.style, ...marks } : context.style, keeps };
  const color = colorWithin(css, marks, isPanel || OWN_BACKGROUND.has(tag), context);
  return { style: Object.assign({}, context.style, marks, cssMarks(css, tag), { color }), keeps };
}

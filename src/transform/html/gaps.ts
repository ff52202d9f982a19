// CSS can set words apart that have nothing between them in the markup. Without a gap, "10" and "5 people" read "105 people".

import type { HTMLElement } from "node-html-parser";
import type { Span } from "../../core/blocks/model.ts";
import { isBlank } from "../../core/text/text.ts";
import { type Context, type Gap, gapPiece, isText, type Piece, type TextPiece } from "./context.ts";
import { type Css, pixelsOf } from "./css.ts";

/** A paste leaves a site's style sheet behind. These class names still say how their element was laid out. */
const DISPLAY_CLASS = /(?:^| )(?:(?:d-)?(block|flex|inline-flex|grid)|c-mrkdwn__br)(?= |$)/;
const SLACK_BREAK = 'data-stringify-type="paragraph-break"';
const OWN_LINE = /^(block|flex|grid|list-item|flow-root|table(-row|-caption)?$|-webkit-(box|flex))/;
/** A margin of this many pixels is as wide as a space. */
const NARROWEST_SPACE = 3;
const SIDES = ["left", "right"] as const;

function displayOf(element: HTMLElement, css: Css): string {
  if (element.rawAttrs.includes(SLACK_BREAK)) return "block";
  const named = element.classList.length > 0 ? DISPLAY_CLASS.exec(element.classNames) : null;
  return css.get("display") ?? (named ? (named[1] ?? "block") : "");
}

/** Returns what stands between the children of a flex box or grid. Any other element has nothing there. */
export function gapWithin(element: HTMLElement, css: Css, { between }: Context): Gap | undefined {
  const display = displayOf(element, css);
  if (display === "contents") return between;
  if (!/flex|grid|box/.test(display)) return undefined;
  const isColumn = (css.get("flex-direction") ?? css.get("flex-flow"))?.includes("column") || display === "grid";
  return isColumn || /\bflex-col/.test(element.classNames) ? "\n" : " ";
}

export function hasRoomAt(side: "left" | "right", css: Css, tag: string): boolean {
  // The padding of a key or a piece of code is part of its look, and a word may go on after it.
  return (/^(code|kbd|mark)$/.test(tag) ? ["margin"] : ["margin", "padding"]).some((property) => {
    const [top, right = top, , left = right] = css.get(property)?.split(" ") ?? [];
    const [start = left, end = css.has(`${property}-inline`) ? start : right] =
      css.get(`${property}-inline`)?.split(" ") ?? [];
    const length =
      css.get(`${property}-${side}`) ??
      css.get(`${property}-inline-${side === "left" ? "start" : "end"}`) ??
      (side === "left" ? start : end);
    return (pixelsOf(length) ?? 0) >= NARROWEST_SPACE;
  });
}

/** Returns the gap that an element's place in the layout makes on both its sides. */
export function gapAround(element: HTMLElement, tag: string, css: Css, { between }: Context): Gap | undefined {
  const display = displayOf(element, css);
  if (display === "contents") return undefined;
  if (between || OWN_LINE.test(display)) return between ?? "\n";
  const isOutOfLine = /left|right/.test(css.get("float") ?? "") || /absolute|fixed/.test(css.get("position") ?? "");
  const isBox = /^(table-cell|inline-(flex|grid|table))/.test(display) || tag === "button";
  const hasWidth = display === "inline-block" && (css.has("width") || css.has("min-width"));
  // A floating letter is a large initial, and belongs to its word.
  return isBox || hasWidth || (isOutOfLine && !/^\p{L}$/u.test(element.text)) ? " " : undefined;
}

/** Returns an element's pieces with the gaps that its CSS makes around them. */
export function setApart(pieces: Piece[], element: HTMLElement, tag: string, css: Css, context: Context): Piece[] {
  const both = gapAround(element, tag, css, context);
  if (!both && css.size === 0) return pieces;
  const [before, after] = SIDES.map((side) => both ?? (hasRoomAt(side, css, tag) ? " " : undefined));
  // Pictures and blocks stand apart as it is.
  const isPictures = !pieces.every(isText) && pieces.every((piece) => !isText(piece) || isBlank(piece.span.text));
  if ((!before && !after) || isPictures) return pieces;
  const gap = (text: Gap | undefined): Piece[] => (text ? [gapPiece(text, context)] : []);
  return [...gap(before), ...pieces, ...gap(after)];
}

/** Returns the spans of a line. Gaps do not add up, and none stands between a word and its punctuation. */
export function spansWithGaps(line: readonly TextPiece[]): Span[] {
  const spans: Span[] = [];
  let gap: Span | undefined;
  let last = "";
  for (const { span, isGap } of line) {
    if (isGap && gap?.text !== "\n") gap = span;
    if (isGap || span.text === "" || (gap && span.text === " ")) continue;
    const isNeedless = gap?.text === " " && (/[([“‘]/.test(last) || /^[.,;:!?)\]”’、。](?!\d)/.test(span.text));
    if (gap && last !== "\n" && !isNeedless) spans.push(gap);
    spans.push(span);
    gap = undefined;
    if (span.text !== " ") last = span.text.charAt(span.text.length - 1);
  }
  return spans;
}

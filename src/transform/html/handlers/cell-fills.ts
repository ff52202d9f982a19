// An empty cell may speak by its colour, as in a table of green and red. A cell in Notion has none, so it gets a square.
// One that has no colour either may still have a tooltip.

import type { HTMLElement } from "node-html-parser";
import type { Color } from "../../../core/blocks/model.ts";
import { isBlank, printable } from "../../../core/text/text.ts";
import { backgroundColor, isDark } from "../colors.ts";
import { children, type Handler, LINE_BREAK, tagOf, textPiece, within } from "../context.ts";
import { flow } from "../paragraphs.ts";
import { cssWithAttributes } from "../styles.ts";

const SQUARES: Partial<Record<Color, string>> = {
  red_background: "🟥",
  pink_background: "🟥",
  orange_background: "🟧",
  yellow_background: "🟨",
  green_background: "🟩",
  blue_background: "🟦",
  purple_background: "🟪",
  brown_background: "🟫",
  gray_background: "⬜",
};

function squareOf(element: HTMLElement): string | undefined {
  const fill = cssWithAttributes(element, tagOf(element)).get("background-color") ?? "";
  const color = fill ? backgroundColor(fill) : undefined;
  return color === "gray_background" && isDark(fill) ? "⬛" : color && SQUARES[color];
}

const shaded = new WeakMap<HTMLElement, boolean>();

/** Tells whether a row has one colour throughout, as a header, a stripe or a rule has. That says nothing of one cell. */
function isShaded(row: HTMLElement): boolean {
  const isSo = (cells: HTMLElement[]): boolean => {
    const squares = new Set(cells.map(squareOf));
    return squares.size === 1 && (cells.length === 1 || squares.has("⬜") || !isBlank(row.text));
  };
  const answer = shaded.get(row) ?? isSo(row.children);
  shaded.set(row, answer);
  return answer;
}

function tooltipIn(element: HTMLElement): string | undefined {
  const tooltip = [element, ...element.querySelectorAll("*")]
    .map((each) => each.getAttribute("aria-label")?.trim() || each.getAttribute("title")?.trim())
    .find(Boolean);
  return tooltip && `[${printable(tooltip)}]`;
}

export const cell: Handler = (element, context) => {
  const blocks = flow(children(element, context));
  if (blocks.length > 0) return blocks;
  const own = squareOf(element);
  const square =
    own && element.parentNode && !isShaded(element.parentNode)
      ? own
      : element
          .querySelectorAll("*")
          .map(squareOf)
          .find((each) => each && each !== own && each !== "⬜");
  const mark = square ?? tooltipIn(element);
  return mark ? flow([textPiece(mark, within(context, { style: {} }))]) : [LINE_BREAK];
};

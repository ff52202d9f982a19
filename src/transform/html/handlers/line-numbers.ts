// Web sites put line numbers beside their code. Taken for code, they turn `30 2 * * *` into `130 2 * * *`.

import type { HTMLElement } from "node-html-parser";
import { isBlank } from "../../../core/text/text.ts";
import { type TextPiece, tagOf } from "../context.ts";
import { cssOf } from "../css.ts";
import { hasRoomAt } from "../gaps.ts";
import { isMonospace, marksOf } from "../styles.ts";
import { isCode } from "./code-frame.ts";

const NUMBERS_CLASS = /line[-_]?(no|num)|gutter|(^|[ _-])(lnt?|blob-num|gl|select-none)( |$)|ln-num/i;

/** Tells whether an element says of itself that it holds line numbers: by its name, or since nobody can select it. */
export function isLineNumbers(element: HTMLElement): boolean {
  const css = cssOf(element);
  const isMarked =
    NUMBERS_CLASS.test(element.classNames) ||
    (css.get("user-select") ?? css.get("-webkit-user-select")) === "none" ||
    element.getAttribute("aria-hidden") === "true";
  return isMarked && /^[\s\d]*(\d[.:|]?\s*)?$/.test(element.text) && !element.querySelector("img");
}

function countsUp(numbers: readonly string[]): boolean {
  return numbers.length > 1 && numbers.every((number, index) => Number(number) === Number(numbers[0]) + index);
}

/** A piece of a code block, with the element that holds it. */
export type CodeText = TextPiece & { holder?: HTMLElement | null };

/**
 * Returns the line numbers that do not say what they are. Each starts a line in an element of its own, and they count
 * up. So may highlighted data, but that is neither set apart by CSS nor run into a word or another number.
 */
export function unnamedLineNumbers(pieces: readonly CodeText[]): CodeText[] {
  const numbers: CodeText[] = [];
  let [isAtStart, standsApart] = [true, false];
  for (const [index, piece] of pieces.entries()) {
    const { span, holder, isGap } = piece;
    if (isGap || span.text === "") continue;
    if (isAtStart && !isBlank(span.text)) {
      if (!holder || holder.childNodes.length > 1 || !/^ *\d+ ?$/.test(span.text) || marksOf(tagOf(holder))) return [];
      const next = pieces[index + 1];
      const runsOn = !span.text.endsWith(" ") && /^(\d|\p{L}{3})/u.test(next?.span.text ?? "");
      standsApart ||= runsOn || !!next?.isGap || hasRoomAt("right", cssOf(holder), "span");
      numbers.push(piece);
    } else if (/\n[^\S\n]*\S/.test(span.text)) return [];
    isAtStart = /\n *$/.test(span.text) || (isAtStart && isBlank(span.text));
  }
  return standsApart && countsUp(numbers.map(({ span }) => span.text)) ? numbers : [];
}

function rowsOf(table: HTMLElement): HTMLElement[] {
  return table.children.flatMap((child) => (tagOf(child) === "tbody" ? child.children : child));
}

/** Returns the cells with the line numbers, if all that a table holds is code beside its line numbers. */
export function gutterOf(table: HTMLElement): HTMLElement[] | undefined {
  const rows = rowsOf(table);
  const isNumbered = ({ children: [first, second, third] }: HTMLElement): boolean => {
    if (!first || !second || third || !/^[\s\d]*$/.test(first.text)) return false;
    const isCode = /code|ln-line/.test(second.classNames) || !!second.querySelector("pre, code");
    const isMarked = [first, ...first.querySelectorAll("*")].some(isLineNumbers);
    return isCode && (isMarked || (rows.length === 1 && countsUp(first.text.trim().split(/\s+/))));
  };
  return rows.length > 0 && rows.every(isNumbered) ? rows.flatMap(({ children }) => children.slice(0, 1)) : undefined;
}

/** Tells whether an element is a column of line numbers that stands before its block of code. */
export function isGutter(element: HTMLElement, tag: string): boolean {
  if (!/^(div|pre)$/.test(tag) || !NUMBERS_CLASS.test(element.rawAttrs) || !isLineNumbers(element)) return false;
  const next = element.nextElementSibling;
  const isBeforeCode = !!next && (isCode(next) || isMonospace(cssOf(next)));
  return isBeforeCode && /^\s*1(\s*2|\s*$)/.test(element.text) && !element.querySelector("code");
}

// Web sites put line numbers beside their code, and a bar with its language and buttons above it. Neither is code.

import { HTMLElement, type Node } from "node-html-parser";
import { isBlank } from "../../../core/text/text.ts";
import { type TextPiece, tagOf } from "../context.ts";
import { cssOf } from "../css.ts";
import { hasRoomAt } from "../gaps.ts";
import { languageOf } from "../language-aliases.ts";
import { isMonospace, marksOf } from "../styles.ts";
import { isBlockTag } from "../tags.ts";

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

/** The parts of a `<pre>` that has a bar. */
export interface Framed {
  code: HTMLElement;
  /** The name of the language, and the buttons. */
  controls: Node[];
  /** What else the bar says, such as the name of a file. */
  remarks: Node[];
}

export function isCopyButton(node: Node): boolean {
  return /^(copy( code)?|copied!?|edit)?$/i.test(node.text.trim());
}

/** No button says more than this many characters. */
const LONGEST_BUTTON = 30;

function isCode(element: HTMLElement): boolean {
  return /^(code|pre)$/.test(tagOf(element)) || !!element.querySelector("code, pre");
}

function isControl(element: HTMLElement): boolean {
  const text = element.text.trim();
  if (tagOf(element) === "button" || element.getAttribute("role") === "button") return text.length <= LONGEST_BUTTON;
  return text !== "" && !isCode(element) && (!!languageOf(text) || isCopyButton(element));
}

/** Returns the parts of a `<pre>`, if the code in it stands apart from a bar that has a button or names a language. */
export function framedCode(pre: HTMLElement): Framed | undefined {
  if (!pre.children.some((child) => isBlockTag(tagOf(child)) || tagOf(child) === "button")) return undefined;
  const code = pre.querySelector("code, pre, .cm-content");
  if (!code) return undefined;
  const framed: Framed = { code, controls: [], remarks: [] };
  const sort = (node: Node): void => {
    const isElement = node instanceof HTMLElement;
    if (isElement && isControl(node)) framed.controls.push(node);
    else if (isElement && node.children.length > 0 && !isCode(node)) node.childNodes.forEach(sort);
    else if (!isBlank(node.text) || (isElement && node.getAttribute("src")?.startsWith("http")))
      framed.remarks.push(node);
  };
  for (let inner = code; inner !== pre && inner.parentNode; inner = inner.parentNode)
    for (const node of inner.parentNode.childNodes) if (node !== inner) sort(node);
  framed.remarks.sort((a, b) => a.range[0] - b.range[0]);
  // More code, loose text, or anything below the code shows that this is no bar.
  const isBar = framed.remarks.every(
    (node) => node instanceof HTMLElement && !isCode(node) && node.range[0] < code.range[0],
  );
  return framed.controls.length > 0 && isBar && framed.remarks.length <= 2 ? framed : undefined;
}

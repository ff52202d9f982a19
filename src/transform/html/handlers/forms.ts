// A form cannot be filled in on a Notion page, but what it shows is content: its ticks and its values.

import type { HTMLElement } from "node-html-parser";
import { printable } from "../../../core/text/text.ts";
import { children, classWords, type Handler, tagOf, textPiece } from "../context.ts";
import { flow } from "../paragraphs.ts";
import { division } from "./blocks.ts";

const ON = /^(checked|done|complete|completed|ticked)$/;
const OFF = /^(false|0|no|off|unchecked|undone|incomplete|uncompleted|unticked|todo|open|mixed)$/;

/** Returns the state that an element's attributes give it, such as `aria-checked` or `data-task-state`. */
export function stateInAttributes(element: HTMLElement): boolean | undefined {
  for (const [name, written] of Object.entries(element.attributes)) {
    const value = written.toLowerCase();
    if (/(^|-)(checked|done|completed?)$/i.test(name)) return !OFF.test(value);
    if (/^data-(list|task|(task-)?stat(e|us))$/i.test(name) && (ON.test(value) || OFF.test(value) || value === "x"))
      return !OFF.test(value);
  }
  return undefined;
}

/** Returns the state that a class name ends with, as `checked`, `is-not-done` and `checkbox-off` do. */
export function stateInClasses(element: HTMLElement): boolean | undefined {
  for (const words of classWords(element)) {
    const [last = "", before = ""] = words.toReversed();
    if (ON.test(last) || (last === "on" && before === "checkbox")) return !/^(not|un|in)$/.test(before);
    if (/^(unchecked|undone|incomplete)$/.test(last) || (last === "off" && before === "checkbox")) return false;
  }
  return undefined;
}

/** Returns whether an element is ticked, if it is a checkbox or a radio button, or is drawn as one. */
export function checkboxOf(element: HTMLElement, tag: string): boolean | undefined {
  if (!/check|radio/i.test(element.rawAttrs) && !tag.endsWith("todo")) return undefined;
  const isBox =
    /^(checkbox|radio)$/i.test(element.getAttribute(tag === "input" ? "type" : "role") ?? "") || tag.endsWith("todo");
  if (tag === "input")
    return isBox ? element.hasAttribute("checked") && element.getAttribute("checked") !== "false" : undefined;
  if (tag === "li") return undefined;
  const isDrawn = element.childNodes.length === 0 && element.classList.contains("checkbox");
  return isBox ? (stateInAttributes(element) ?? false) : isDrawn ? stateInClasses(element) : undefined;
}

export const tick: Handler = (element, context) => {
  const ticked = checkboxOf(element, tagOf(element));
  const isRadio = /(type|role)="radio"/i.test(element.rawAttrs);
  const piece = textPiece(isRadio ? (ticked ? "◉ " : "○ ") : ticked ? "☑ " : "☐ ", context);
  return [isRadio || context.inTitle ? piece : { ...piece, ticked }, ...children(element, context)];
};

export const input: Handler = (element, context) => {
  const isShown = !/^(hidden|password|file|image)$/i.test(element.getAttribute("type") ?? "");
  const value = isShown && printable(context.card.restore(element.getAttribute("value") ?? ""));
  return value ? [textPiece(value, context)] : [];
};

export const option: Handler = (element, context) =>
  element.hasAttribute("selected")
    ? flow([textPiece("◉ ", context), ...children(element, context)])
    : division(element, context);

import type { HTMLElement } from "node-html-parser";
import { plainText } from "../../../core/blocks/tree.ts";
import { concatMap } from "../../../core/group.ts";
import { printable } from "../../../core/text/text.ts";
import {
  type Context,
  children,
  type DraftItem,
  type Handler,
  isElement,
  LINE_BREAK,
  type Piece,
  tagOf,
  textPiece,
  within,
} from "../context.ts";
import { cssOf, isStyled, pixelsOf } from "../css.ts";
import { isItem } from "../nest-lists.ts";
import { fill, flow } from "../paragraphs.ts";
import { division } from "./blocks.ts";
import { stateInAttributes, stateInClasses } from "./forms.ts";

function isList(element: HTMLElement): boolean {
  return /^(ul|ol|menu)$/.test(tagOf(element));
}

const MAY_BE_TASK = /check|task|to-?do|done|complete/i;

/** No checklist from Guru's editor has been seen, so every usual way to write one counts. */
export function checkedState(item: HTMLElement): boolean | undefined {
  const list = item.parentNode;
  if (!list || !(MAY_BE_TASK.test(item.rawAttrs) || MAY_BE_TASK.test(list.rawAttrs))) return undefined;
  const names = (element: HTMLElement): string =>
    ["class", "role", "data-type", "data-ghq-card-content-type"].map((name) => element.getAttribute(name)).join(" ");
  // A Markdown list is marked so as soon as one of its items is a task.
  const isChecklist = /(check|task)[-_]?list|to-?do/i.test(names(list).replace("contains-task-list", ""));
  const isTask = isChecklist || /check(ed|box|[-_]?list)|task|to-?do/i.test(names(item));
  return stateInAttributes(item) ?? (isTask ? (stateInClasses(item) ?? false) : stateInAttributes(list));
}

/** One level of a list is indented by about this many pixels. */
const INDENT = 24;

/** Editors that write each level as a list of its own tell the level by an attribute, a class name or a margin. */
function levelOf(item: HTMLElement): number {
  const list = item.parentNode && isList(item.parentNode) ? [item.parentNode] : [];
  if (
    !isStyled(item) &&
    list.every((each) => !isStyled(each)) &&
    !/level|indent|kix/.test(item.rawAttrs + list[0]?.rawAttrs)
  )
    return 0;
  const [, stated] = /(?:aria|data)-level="(\d+)"/.exec(item.rawAttrs) ?? [];
  if (stated) return Math.max(0, Number(stated) - 1);
  const [, named] =
    /(?:indent|lst-kix_\w+)-(\d)\b/.exec([item, ...list].map(({ rawAttrs }) => rawAttrs).join(" ")) ?? [];
  const margins = [item, ...list].map((each) => pixelsOf(cssOf(each).get("margin-left")) ?? 0);
  return named ? Number(named) : Math.round(margins.reduce((sum, margin) => sum + margin) / INDENT);
}

function listItem(element: HTMLElement, context: Context, number?: number): Piece[] {
  const blocks = flow(children(element, context));
  const indent = levelOf(element);
  const first = blocks[0];
  const rest = blocks.slice(1);
  // An item that begins with a checkbox has its to-do already, unless that belongs to a list within it.
  const isTicked = first?.type === "to_do" && !("indent" in first);
  // A checkbox before the item's first paragraph is a line by itself so far.
  const box = first?.type === "paragraph" && rest.length > 0 ? /^[☑☐]$/.exec(plainText(first.text))?.[0] : undefined;
  const checked = isTicked ? first.checked : box ? box === "☑" : checkedState(element);
  const kind: DraftItem =
    checked !== undefined
      ? { type: "to_do", text: [], checked, indent }
      : { type: number === undefined ? "bulleted_list_item" : "numbered_list_item", text: [], number, indent };
  return [
    fill(kind, isTicked ? [{ ...first, type: "paragraph" }, ...(first.children ?? []), ...rest] : box ? rest : blocks),
  ];
}

export const item: Handler = (element, context) => listItem(element, context, context.nextNumber?.(element));

function integer(value: string | undefined): number | undefined {
  return value !== undefined && /^\s*-?\d{1,9}\s*$/.test(value) ? Number(value) : undefined;
}

const LETTERS = /alpha|latin|roman|greek/;

function markerOf(element: HTMLElement): string {
  return cssOf(element).get("list-style-type") ?? "";
}

function isCounted(list: HTMLElement): boolean {
  const marker = markerOf(list);
  return (
    LETTERS.test(marker) || marker.includes("decimal") || (tagOf(list) === "ol" && !/disc|circle|square/.test(marker))
  );
}

function counter(list: HTMLElement, context: Context): (item: HTMLElement) => number {
  const isLettered = (each: HTMLElement): boolean =>
    /^[ai]$/i.test(each.getAttribute("type") ?? "") || LETTERS.test(markerOf(each));
  if ([list, ...list.children].some(isLettered)) {
    context.card.warn("list-style", "A list counted in letters or Roman numerals is counted in Notion's own way.");
  }
  const step = list.hasAttribute("reversed") ? -1 : 1;
  const first = step < 0 ? list.children.filter((child) => tagOf(child) === "li").length : 1;
  let number = (integer(list.getAttribute("start")) ?? first) - step;
  return (item) => {
    number = integer(item.getAttribute("value")) ?? number + step;
    return number;
  };
}

export const list: Handler = (element, context) => {
  const inner = within(context, { nextNumber: isCounted(element) ? counter(element, context) : undefined });
  const pieces = concatMap(element.childNodes, (node) => {
    const converted = context.convert([node], inner);
    if (!(isElement(node) && isList(node))) return converted;
    return converted.map((piece) => (isItem(piece) ? { ...piece, indent: (piece.indent ?? 0) + 1 } : piece));
  });
  const blocks = flow(pieces);
  return blocks.length > 0 ? blocks : [LINE_BREAK];
};

/** Tells whether an element is the bullet or number that Word writes out as text at the start of an item. */
export function isWordMarker(element: HTMLElement): boolean {
  return tagOf(element) === "word-marker" || /mso-list:\s*ignore/i.test(element.rawAttrs);
}

/** Word writes a list as paragraphs, with the level in their style. */
export const paragraphOrWordItem: Handler = (element, context) => {
  const level = element.rawAttrs.includes("mso-list") && /level(\d+)/.exec(cssOf(element).get("mso-list") ?? "")?.[1];
  if (!level) return division(element, context);
  const marker = element.querySelectorAll("*").find(isWordMarker)?.text.replace(/\s+/g, " ").trim() ?? "";
  const number = integer(marker.replace(/[.)]$/, ""));
  const isBullet = marker.length <= 1 || !/[\p{L}\p{N}]/u.test(marker);
  const type = number !== undefined ? "numbered_list_item" : isBullet ? "bulleted_list_item" : "paragraph";
  const item: DraftItem = { type, text: [], indent: Number(level) - 1, ...(number !== undefined && { number }) };
  // Notion cannot count to "4.2" or "(b)", and the text may refer to a clause by that name.
  const name = type === "paragraph" ? [textPiece(`${printable(marker)} `, context)] : [];
  return [fill(item, flow([...name, ...children(element, within(context, { inWordItem: true }))]))];
};

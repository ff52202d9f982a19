import { HTMLElement } from "node-html-parser";
import { type Context, children, type DraftItem, type Handler, LINE_BREAK, type Piece, tagOf } from "../context.ts";
import { isItem } from "../nest-lists.ts";
import { fill, flow } from "../paragraphs.ts";
import { cssOf } from "../styles.ts";
import { division } from "./blocks.ts";

function isList(element: HTMLElement): boolean {
  return /^(ul|ol|menu)$/.test(tagOf(element));
}

function ownCheckbox(element: HTMLElement, depth = 0): HTMLElement | undefined {
  for (const child of element.children) {
    if (tagOf(child) === "input" && child.getAttribute("type")?.toLowerCase() === "checkbox") return child;
    const inner = depth < 3 && !isList(child) ? ownCheckbox(child, depth + 1) : undefined;
    if (inner) return inner;
  }
  return undefined;
}

/** No checklist from Guru's editor has been seen, so every usual way to write one counts. */
function checkedState(item: HTMLElement): boolean | undefined {
  const box = ownCheckbox(item);
  if (box) return box.hasAttribute("checked") && box.getAttribute("checked") !== "false";
  const list = item.parentNode;
  if (!/check|task|to-?do/i.test(`${item.rawAttrs} ${list?.rawAttrs}`)) return undefined;
  const names = (element: HTMLElement | null): string =>
    ["class", "role", "data-type", "data-ghq-card-content-type"].map((name) => element?.getAttribute(name)).join(" ");
  const state = Object.entries(item.attributes).find(([name]) => /checked$/i.test(name))?.[1];
  if (state !== undefined) return state !== "false";
  if (!/check|task|to-?do/i.test(names(item)) && !/check-?list|check_list|to-?do/i.test(names(list))) return undefined;
  return /(?<!un-?|not-)(checked|done|complete)\b/i.test(names(item));
}

function listItem(element: HTMLElement, context: Context, number?: number): Piece[] {
  const checked = checkedState(element);
  const blocks = flow(children(element, context));
  const kind: DraftItem =
    checked !== undefined
      ? { type: "to_do", text: [], checked }
      : { type: number === undefined ? "bulleted_list_item" : "numbered_list_item", text: [], number };
  // Google Docs writes every level as a list of its own and marks the items.
  const level = Number(element.getAttribute("aria-level"));
  return [fill({ ...kind, indent: level > 1 ? level - 1 : 0 }, blocks)];
}

export const item: Handler = (element, context) => listItem(element, context, context.nextNumber?.(element));

function integer(value: string | undefined): number | undefined {
  return value !== undefined && /^\s*-?\d{1,9}\s*$/.test(value) ? Number(value) : undefined;
}

function counter(list: HTMLElement, context: Context): (item: HTMLElement) => number {
  if (/^[ai]$/i.test(list.getAttribute("type") ?? "")) {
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
  const inner = { ...context, nextNumber: tagOf(element) === "ol" ? counter(element, context) : undefined };
  const pieces = element.childNodes.flatMap((node) => {
    const converted = context.convert([node], inner);
    if (!(node instanceof HTMLElement && isList(node))) return converted;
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
  const marker = element.querySelectorAll("*").find(isWordMarker)?.text.trim() ?? "";
  const numbered = /^\(?(\w{1,4}[.)]|[\d.]{2,})$/.test(marker);
  const item: DraftItem = {
    type: numbered ? "numbered_list_item" : "bulleted_list_item",
    text: [],
    indent: Number(level) - 1,
    number: numbered ? integer(marker.replace(/[().]$|^\(/g, "")) : undefined,
  };
  return [fill(item, flow(children(element, { ...context, inWordItem: true })))];
};

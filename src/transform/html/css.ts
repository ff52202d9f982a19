// Every style is read here: an element's own `style`, and the rules of the card's style sheets that match it.

import type { CssNode } from "css-tree";
import generate from "css-tree/generator";
import parse from "css-tree/parser";
import walk from "css-tree/walker";
import type { HTMLElement } from "node-html-parser";
import { concatMap } from "../../core/group.ts";
import { limitParts } from "./card-limits.ts";

/** These are values by property, in lower case. */
export type Css = ReadonlyMap<string, string>;

interface Declaration {
  property: string;
  value: string;
  /** The addresses in the value, as they are written. */
  urls: string[];
  /** Of two declarations, the one with the greater weight wins, or else the later one. */
  weight: number;
}

export const WEIGHTS = { tag: 1, class: 1e2, id: 1e4, inline: 1e6, important: 1e7 };

/** The rules of a style sheet that match an element are kept here. */
const matched = new WeakMap<HTMLElement, Declaration[]>();

/** Guru's editor writes the same few styles thousands of times. */
const parsedStyles = new Map<string, Declaration[]>();
const MOST_KEPT = 500;

export function declarationsIn(list: CssNode, weight: number): Declaration[] {
  const nodes = list.type === "Block" || list.type === "DeclarationList" ? list.children.toArray() : [];
  return nodes.flatMap((node) => {
    if (node.type !== "Declaration") return [];
    const urls: string[] = [];
    walk(node.value, { visit: "Url", enter: ({ value }) => void urls.push(value) });
    const parts = node.value.type === "Value" ? node.value.children.toArray() : [node.value];
    const value = parts
      .map((part) => generate(part))
      .join(" ")
      .toLowerCase()
      .trim();
    return {
      property: node.property.toLowerCase(),
      value,
      urls,
      weight: weight + (node.important ? WEIGHTS.important : 0),
    };
  });
}

function byWeight(a: Declaration, b: Declaration): number {
  return a.weight - b.weight;
}

function ownDeclarations(style: string): Declaration[] {
  const known = parsedStyles.get(style);
  if (known) return known;
  limitParts(style, /[;, ]/g);
  const declarations = declarationsIn(parse(style, { context: "declarationList" }), WEIGHTS.inline).sort(byWeight);
  if (parsedStyles.size >= MOST_KEPT) parsedStyles.clear();
  if (style.length < MOST_KEPT) parsedStyles.set(style, declarations);
  return declarations;
}

export function addDeclarations(element: HTMLElement, declarations: readonly Declaration[]): void {
  const known = matched.get(element) ?? [];
  // Only the winner of each property is kept, since thousands of rules may match one element.
  for (const each of declarations) {
    const at = known.findIndex(({ property }) => property === each.property);
    if ((known[at]?.weight ?? 0) > each.weight) continue;
    if (at >= 0) known.splice(at, 1);
    known.push(each);
  }
  matched.set(element, known);
}

export function overrule(element: HTMLElement, property: string, value: string): void {
  addDeclarations(element, [{ property, value, urls: [], weight: Number.MAX_VALUE }]);
}

export function isStyled(element: HTMLElement): boolean {
  return (element.rawAttrs !== "" && /style/i.test(element.rawAttrs)) || matched.has(element);
}

/** Tells whether an element has no CSS, and no attribute but an id. */
export function isBare(element: HTMLElement): boolean {
  const { rawAttrs, id } = element;
  return (rawAttrs === "" || (id !== "" && rawAttrs.length === `id="${id}"`.length)) && !matched.has(element);
}

function declarationsOf(element: HTMLElement): Declaration[] {
  if (!isStyled(element)) return [];
  const all = [...(matched.get(element) ?? []), ...ownDeclarations(element.getAttribute("style") ?? "")];
  return all.sort(byWeight);
}

/** A short form that comes later overrides the long one, and the other way round, so both get one name. */
const SAME_AS: Record<string, string> = {
  background: "background-color",
  "list-style": "list-style-type",
  "text-decoration-line": "text-decoration",
  "white-space-collapse": "white-space",
};

const NO_CSS: Css = new Map();

/** The values of a `style` that no rule of a sheet adds to. */
const ownCss = new WeakMap<Declaration[], Css>();

export function cssOf(element: HTMLElement): Css {
  if (!isStyled(element)) return NO_CSS;
  if (matched.has(element)) return valuesOf(declarationsOf(element));
  const own = ownDeclarations(element.getAttribute("style") ?? "");
  const css = ownCss.get(own) ?? valuesOf(own);
  ownCss.set(own, css);
  return css;
}

function valuesOf(declarations: readonly Declaration[]): Css {
  const css = new Map<string, string>();
  for (const { property, value } of declarations) {
    css.set(Object.hasOwn(SAME_AS, property) ? (SAME_AS[property] ?? property) : property, value);
    if (property !== "font" || value === "inherit") continue;
    css.set("font-weight", /(?:^| )(bold|[1-9]00) /.exec(value)?.[1] ?? "normal");
    css.set("font-style", /\b(italic|oblique)\b/.exec(value)?.[1] ?? "normal");
    css.set("font-family", value.replace(/^.*\d(?:[a-z]*|%) /, ""));
  }
  return css;
}

/** Returns the addresses of the pictures that an element's styles name. */
export function urlsInStyles(element: HTMLElement): string[] {
  return concatMap(declarationsOf(element), ({ urls }) => urls);
}

const PIXELS: Record<string, number> = { "": 1, px: 1, pt: 4 / 3, em: 16, rem: 16, in: 96, cm: 37.8, mm: 3.78 };

/** Returns a length in pixels. A percentage counts only if `whole` says of what. */
export function pixelsOf(length: string | undefined, whole = Number.NaN): number | undefined {
  const [, amount, unit = ""] = /^\s*(\d*\.?\d+)\s*([a-z]{2,3}|%)?\s*$/.exec(length ?? "") ?? [];
  const pixels = Number(amount) * (unit === "%" ? whole / 100 : (PIXELS[unit] ?? Number.NaN));
  return Number.isFinite(pixels) ? pixels : undefined;
}

/** Returns the width that an element asks for, in pixels. */
export function widthOf(element: HTMLElement, whole?: number): number | undefined {
  return pixelsOf(cssOf(element).get("width"), whole) ?? pixelsOf(element.getAttribute("width"), whole);
}

import type { CssNode, Rule } from "css-tree";
import generate from "css-tree/generator";
import parse from "css-tree/parser";
import type { HTMLElement } from "node-html-parser";
import { limitParts } from "./card-limits.ts";
import { tagOf } from "./context.ts";
import { addDeclarations, declarationsIn, WEIGHTS } from "./css.ts";

/** A rule that sets none of these changes nothing in Notion, so nobody looks for its elements. */
const READ =
  /^(font|color|background|text-(decoration|align)|vertical-align|white-space|display|visibility|opacity|list-style|margin|float|position|flex|(-webkit-)?user-select|min-width|padding|border|width|(max-)?height|overflow)/;

/** Returns the rules that hold on every screen. Those for print or for a narrow window are left out. */
function rulesIn(sheet: CssNode): Rule[] {
  const nodes = sheet.type === "StyleSheet" || sheet.type === "Block" ? sheet.children.toArray() : [];
  return nodes.flatMap((node) => {
    if (node.type === "Rule") return [node];
    const isForAll =
      node.type === "Atrule" &&
      node.name === "media" &&
      node.prelude &&
      /^(only )?(screen|all)$/i.test(generate(node.prelude));
    return isForAll && node.block ? rulesIn(node.block) : [];
  });
}

/** Returns a card's elements under each `tag` and `.class` that they have. */
function indexElements(root: HTMLElement): Map<string, HTMLElement[]> {
  const index = new Map<string, HTMLElement[]>();
  for (const element of root.querySelectorAll("*")) {
    for (const name of [tagOf(element), ...element.classList.value.map((each) => `.${each}`)])
      index.get(name)?.push(element) ?? index.set(name, [element]);
  }
  return index;
}

/** An exported document has thousands of rules, so the card is searched only for those that the index cannot settle. */
function select(
  root: HTMLElement,
  index: ReadonlyMap<string, HTMLElement[]>,
  selector: CssNode,
): { elements: HTMLElement[]; weight: number } {
  const parts = selector.type === "Selector" ? selector.children.toArray() : [];
  const weights = parts.map(({ type }) =>
    type === "IdSelector"
      ? WEIGHTS.id
      : type === "TypeSelector"
        ? WEIGHTS.tag
        : type === "Combinator"
          ? 0
          : WEIGHTS.class,
  );
  const weight = weights.reduce((sum, each) => sum + each, 0);
  const lacks = (part: CssNode): boolean => part.type === "ClassSelector" && !index.has(`.${part.name}`);
  if (parts.some(lacks)) return { elements: [], weight };
  const text = generate(selector).replace(/^(html |body )+/, "");
  try {
    return { elements: index.get(text) ?? root.querySelectorAll(text), weight };
  } catch {
    // A selector such as `li::before` names no element.
    return { elements: [], weight };
  }
}

/** Notes for each element which rules of these sheets match it, so that `cssOf` knows them. Returns how many it styled. */
export function applyStyleSheets(root: HTMLElement, sheets: readonly string[]): number {
  if (sheets.length === 0) return 0;
  const styled = new Set<HTMLElement>();
  limitParts(sheets.join(), /[{;,]/g);
  const index = indexElements(root);
  for (const { prelude, block } of sheets.flatMap((sheet) => rulesIn(parse(sheet)))) {
    const declarations = declarationsIn(block, 0).filter(({ property }) => READ.test(property));
    if (prelude.type !== "SelectorList" || declarations.length === 0) continue;
    for (const { elements, weight } of prelude.children.toArray().map((selector) => select(root, index, selector))) {
      const weighed = declarations.map((each) => ({ ...each, weight: each.weight + weight }));
      for (const element of elements) {
        addDeclarations(element, weighed);
        styled.add(element);
      }
    }
  }
  return styled.size;
}

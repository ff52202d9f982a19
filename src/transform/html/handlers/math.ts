import { createRequire } from "node:module";
import type { HTMLElement } from "node-html-parser";
import { LIMITS } from "../../../core/blocks/limits.ts";
import { printable } from "../../../core/text/text.ts";
import { type Handler, takeAnchors, textPiece, within } from "../context.ts";

/** Few workspaces have any MathML, so the library is loaded only for the first formula. */
function mathmlToTex(mathml: string): string {
  const library: typeof import("mathml-to-latex") = createRequire(import.meta.url)("mathml-to-latex");
  return library.MathMLToLaTeX.convert(mathml);
}

/** Most formulas carry the TeX that they were made from. For the others it is worked out. */
function texOf(element: HTMLElement): string | undefined {
  const annotation = element
    .querySelectorAll("annotation")
    .find((each) => /tex/i.test(each.getAttribute("encoding") ?? ""));
  const given = annotation?.text ?? element.getAttribute("alttext");
  try {
    return printable(given ?? mathmlToTex(element.outerHTML.replaceAll("&nbsp;", " "))).trim() || undefined;
  } catch {
    return undefined;
  }
}

export const math: Handler = (element, context) => {
  const expression = texOf(element);
  const isBlock = element.getAttribute("display") === "block" && !context.lift && !context.inTitle;
  if (expression && expression.length <= LIMITS.equation) {
    if (isBlock) return [{ type: "equation", text: [{ text: expression }], anchors: takeAnchors(context) }];
    const piece = textPiece(expression, within(context, { style: {} }));
    return [{ ...piece, span: { text: expression, inline: { equation: { expression } } } }];
  }
  if (!expression && element.text.trim() === "") return [];
  context.card.warn("formula-as-code", "A formula that Notion cannot typeset is shown as its source.");
  return [textPiece(expression ?? printable(element.outerHTML), within(context, { style: { code: true } }))];
};

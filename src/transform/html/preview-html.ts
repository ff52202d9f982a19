import type { HTMLElement } from "node-html-parser";
import type { Attachment, Format } from "../../core/blocks/model.ts";
import { tagOf } from "./context.ts";
import { cssOf, isStyled, widthOf } from "./css.ts";
import { EmbeddedFiles } from "./data-urls.ts";
import { detectFormat } from "./format.ts";
import { cropOf, locatePicture } from "./handlers/media.ts";
import { visibleTree } from "./visible-tree.ts";

type Picture = (location: Pick<Attachment, "address" | "origin" | "crop">) => string | undefined;

/** Makes a tree fit for a page that takes no style sheet of a card's, and no MathML, and is narrower than Guru. */
export function flattenLooks(root: HTMLElement): void {
  for (const element of root.querySelectorAll("*")) {
    if (isStyled(element)) element.setAttribute("style", [...cssOf(element)].map((pair) => pair.join(":")).join(";"));
    if (tagOf(element) === "math" && element.childNodes.length === 0)
      element.textContent = element.getAttribute("alttext") ?? "";
  }
  for (const image of root.querySelectorAll("img")) {
    const width = widthOf(cropOf(image) ? (image.parentNode ?? image) : image);
    if (width) image.setAttribute("width", String(Math.round(width)));
  }
  // The columns of a table keep their proportions and not their pixels.
  for (const { children: columns } of root.querySelectorAll("colgroup")) {
    const total = columns.reduce((sum, column) => sum + (widthOf(column) ?? Number.NaN), 0);
    if (total > 0)
      for (const column of columns)
        column.setAttribute("style", `width:${((100 * (widthOf(column) ?? 0)) / total).toFixed(1)}%`);
  }
}

/**
 * Returns a card as HTML, with its Markdown rendered, nothing hidden, and each picture at the address that `picture`
 * gives it. The HTML is not sanitised.
 */
export function originalHtml(source: string, format: Format | undefined, picture: Picture): string {
  const embedded = new EmbeddedFiles();
  const markup = embedded.setAside(source);
  const { root } = visibleTree(markup, format ?? detectFormat(markup));
  flattenLooks(root);
  for (const image of root.querySelectorAll("img")) {
    const location = locatePicture(image.getAttribute("src") ?? "", (url) => embedded.add(url));
    image.setAttribute("src", (location && picture({ ...location, crop: cropOf(image) })) ?? "");
  }
  return root.toString();
}

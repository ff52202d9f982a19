import type { HTMLElement } from "node-html-parser";
import type { Attachment, Format } from "../../core/blocks/model.ts";
import { EmbeddedFiles } from "./data-urls.ts";
import { detectFormat, MARKDOWN_ATTRIBUTE } from "./format.ts";
import { locatePicture } from "./handlers/media.ts";
import { markdownToHtml } from "./markdown.ts";
import { renderMarkdownBlock } from "./markdown-block.ts";
import { parseHtml } from "./parse.ts";

type Picture = (location: Pick<Attachment, "address" | "origin">) => string | undefined;

function expand(root: HTMLElement): HTMLElement {
  for (const block of root.querySelectorAll(`[${MARKDOWN_ATTRIBUTE}]`)) {
    const rendering = renderMarkdownBlock(block);
    if (rendering) block.set_content(expand(rendering).childNodes);
  }
  return root;
}

/**
 * Returns a card as HTML, with its Markdown rendered, and each picture at the address that `picture` gives it. The HTML
 * is not sanitised.
 */
export function originalHtml(source: string, format: Format | undefined, picture: Picture): string {
  const embedded = new EmbeddedFiles();
  const markup = embedded.setAside(source);
  const html = (format ?? detectFormat(markup)) === "markdown" ? markdownToHtml(markup) : markup;
  if (!/<img|markdown-content/i.test(html)) return html;
  const root = expand(parseHtml(html));
  for (const image of root.querySelectorAll("img")) {
    const location = locatePicture(image.getAttribute("src") ?? "", (url) => embedded.add(url));
    image.setAttribute("src", (location && picture(location)) ?? "");
  }
  return root.toString();
}

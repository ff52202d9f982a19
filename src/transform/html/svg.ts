// Notion shows a drawing only as a file, so an `<svg>` in a card becomes a picture with its bytes in its address.

import { parse } from "node-html-parser";

/** A picture that stands for a drawing lists here the files that the drawing names. */
export const NAMED_FILES = "data-named-files";

/** Returns the index after the `</svg>` that closes the drawing which starts at `start`, if there is one. */
export function endOfSvg(html: string, start: number): number | undefined {
  const tags = /<(\/?)svg\b[^<>]*>/gi;
  tags.lastIndex = start;
  let depth = 0;
  for (const { 0: tag, 1: closing, index } of html.matchAll(tags)) {
    depth += closing ? -1 : tag.endsWith("/>") ? 0 : 1;
    if (depth === 0) return index + tag.length;
  }
  return undefined;
}

function attribute(name: string, value: string | undefined): string {
  return value ? ` ${name}="${value.replaceAll("&", "&amp;").replaceAll('"', "&quot;")}"` : "";
}

/** Returns the `<img>` for a drawing. The drawing's words are its description, so that a search finds them. */
export function svgAsImage(markup: string): string {
  const source = markup.replace(/<script\b.*?<\/script\s*>/gis, "");
  const svg = parse(source).children[0];
  if (!svg) return "";
  const lacking = [
    /^<[^>]*\sxmlns=/.test(source) ? "" : ' xmlns="http://www.w3.org/2000/svg"',
    source.includes("xlink:") && !source.includes("xmlns:xlink") ? ' xmlns:xlink="http://www.w3.org/1999/xlink"' : "",
  ];
  const file = `<svg${lacking.join("")}${source.slice("<svg".length).replaceAll("&nbsp;", "&#160;")}`;
  const texts = svg.querySelectorAll("*").filter(({ rawTagName }) => /^(title|text|foreignobject)$/i.test(rawTagName));
  const words = [svg.getAttribute("aria-label"), ...texts.map(({ text }) => text.replace(/\s+/g, " ").trim())].filter(
    Boolean,
  );
  // A drawing that only decorates, such as the chain beside a heading, says so.
  if (svg.getAttribute("aria-hidden") === "true" && words.length === 0)
    return `<span aria-hidden="true"${attribute("class", svg.getAttribute("class"))}></span>`;
  const width =
    svg.getAttribute("width") ??
    svg
      .getAttribute("viewBox")
      ?.trim()
      .split(/[\s,]+/)[2];
  return `<img${[
    attribute("src", `data:image/svg+xml,${encodeURIComponent(file.toWellFormed())}`),
    attribute("alt", [...new Set(words)].join(" · ")),
    attribute("width", width),
    attribute("style", svg.getAttribute("style")),
    attribute("class", svg.getAttribute("class")),
    attribute(NAMED_FILES, source.match(/(?<=href=["'])[^"'#][^"']*/g)?.join(" ")),
  ].join("")}>`;
}

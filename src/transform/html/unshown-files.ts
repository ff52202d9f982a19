import { HTMLElement } from "node-html-parser";
import type { Attachment, Block } from "../../core/blocks/model.ts";
import { flatten } from "../../core/blocks/tree.ts";
import { tagOf } from "./context.ts";
import { locateFile } from "./handlers/media.ts";
import { renderMarkdownBlock } from "./markdown-block.ts";

/** This quick test spares nearly all elements the parsing of their attributes. */
const MAY_NAME_FILE = /getguru\.com|filepicker\.io|resources[/\\]/i;

const whole = (value: string): string[] => [value];

/** These are the attributes through which a browser shows or offers a file, with the addresses that each holds. */
const ATTRIBUTES: Record<string, (value: string) => string[]> = {
  src: whole,
  "data-src": whole,
  data: whole,
  href: whole,
  "xlink:href": whole,
  poster: whole,
  background: whole,
  srcset: (value) => value.split(/[\s,]+/),
  style: (value) =>
    [...value.matchAll(/url\(\s*(?:"([^"]*)|'([^']*)|([^\s)]*))/gi)].map((match) => match.slice(1).join("")),
};

function filesOn(element: HTMLElement): Attachment[] {
  const tag = tagOf(element);
  if (!MAY_NAME_FILE.test(element.rawAttrs) || /^(script|link|base)$/.test(tag)) return [];
  return Object.entries(ATTRIBUTES).flatMap(([name, addressesIn]) => {
    const picture = /^(poster|background|srcset|style)$/.test(name) || /^(img|image|input)$/.test(tag);
    return addressesIn(element.getAttribute(name) ?? "").flatMap((address): Attachment[] => {
      const location = locateFile(address, () => undefined);
      return location ? [{ type: "attachment", ...location, picture, label: "", caption: [] }] : [];
    });
  });
}

/**
 * Returns the files in Guru or the export that the markup names and no block shows, such as a video's poster or a
 * cell's background. They would die with the account.
 */
export function lostFiles(root: HTMLElement, blocks: readonly Block[]): Attachment[] {
  const named = new Map<string, Attachment>();
  const visit = (element: HTMLElement): void => {
    for (const file of filesOn(element)) named.set(file.address, file);
    for (const child of (renderMarkdownBlock(element) ?? element).childNodes)
      if (child instanceof HTMLElement) visit(child);
  };
  visit(root);
  for (const block of flatten(blocks)) if (block.type === "attachment") named.delete(block.address);
  return [...named.values()];
}

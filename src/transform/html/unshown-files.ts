import type { HTMLElement } from "node-html-parser";
import type { Attachment, Block } from "../../core/blocks/model.ts";
import { flatten } from "../../core/blocks/tree.ts";
import { concatMap } from "../../core/group.ts";
import { type Collected, isElement, tagOf } from "./context.ts";
import { isBare, urlsInStyles } from "./css.ts";
import { cropOf, locateFile } from "./handlers/media.ts";
import { NAMED_FILES } from "./svg.ts";

/** This quick test spares nearly all elements the parsing of their attributes. */
const MAY_NAME_FILE = /getguru\.com|filepicker\.io|resources[/\\]|data:/i;

function elementsNamingFiles(element: HTMLElement, found: HTMLElement[] = []): HTMLElement[] {
  const mayName = !isBare(element) && (MAY_NAME_FILE.test(element.rawAttrs) || urlsInStyles(element).length > 0);
  if (mayName && !/^(link|base)$/.test(tagOf(element))) found.push(element);
  for (const node of element.childNodes) if (isElement(node)) elementsNamingFiles(node, found);
  return found;
}

/** Returns the addresses through which a browser shows or offers a file, and says of each whether it is a picture's. */
function addressesOn(element: HTMLElement): { address: string; picture: boolean }[] {
  const read = (...names: string[]): string[] => names.map((name) => element.getAttribute(name) ?? "").filter(Boolean);
  const listed = concatMap(read("srcset", NAMED_FILES), (list) => list.split(/[\s,]+/));
  // A `data:` address in these is shown already, or only holds the place of a picture that is loaded later.
  const isStored = (address: string): boolean => !/^\s*data:/i.test(address);
  const pictures = [...read("poster", "background"), ...listed.filter(isStored), ...urlsInStyles(element)];
  const isImage = /^(img|image|input)$/.test(tagOf(element));
  return [
    ...read("src", "data-src", "data", "href", "xlink:href")
      .filter(isStored)
      .map((address) => ({ address, picture: isImage })),
    ...pictures.map((address) => ({ address, picture: true })),
  ];
}

/**
 * Returns the files in Guru, the export or the card itself that the markup names and no block shows, such as a video's poster or a
 * cell's background. They would die with the account.
 */
export function lostFiles(root: HTMLElement, blocks: readonly Block[], embed: Collected["embed"]): Attachment[] {
  const named = new Map<string, Attachment>();
  for (const element of elementsNamingFiles(root))
    for (const { address, picture } of addressesOn(element)) {
      const location = locateFile(address, embed);
      // Another size of a cropped picture would show what its author has cut off.
      if (location && !cropOf(element))
        named.set(location.address, { type: "attachment", ...location, picture, label: "", caption: [] });
    }
  for (const block of named.size > 0 ? flatten(blocks) : [])
    if (block.type === "attachment") named.delete(block.address);
  return [...named.values()];
}

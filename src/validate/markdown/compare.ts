import type { BlockObjectResponse } from "@notionhq/client";
import { fromResponse, storedFileUrl } from "../../core/blocks/from-notion.ts";
import { ownKey } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { canonicalText } from "../../core/blocks/signature.ts";
import { flatten, ownText, shownUrl, spansOf } from "../../core/blocks/tree.ts";
import { Unconfirmed } from "./syntax.ts";

/** A file of the page should have this content at this address. */
export interface ShownFile {
  url: string;
  hash: string;
}

function hashOf(block: Block): string | undefined {
  return "file" in block && "hash" in block.file ? block.file.hash : undefined;
}

function equationsIn(block: Block): string {
  return JSON.stringify(spansOf(block).map((spans) => spans.flatMap(({ inline, text }) => (inline ? text : []))));
}

function agrees(expected: Block, shown: Block): boolean {
  if (expected.type === "code")
    return shown.type === "code" && canonicalText(ownText(shown)) === canonicalText(ownText(expected));
  // The Markdown has no file's name, and the bytes are compared later.
  const filledIn =
    "file" in expected && "file" in shown
      ? { ...shown, name: expected.name, file: hashOf(expected) ? expected.file : shown.file }
      : shown;
  return ownKey(filledIn) === ownKey(expected) && equationsIn(shown) === equationsIn(expected);
}

/** Throws unless the blocks of a page's Markdown are those expected. Returns the files, which are still to be compared. */
export function compareShown(expected: readonly Block[], shown: readonly Block[]): ShownFile[] {
  const files = expected.flatMap((block, index) => {
    const other = shown[index];
    if (!other || !agrees(block, other)) throw new Unconfirmed(`a block of type ${block.type} reads differently`);
    const hash = hashOf(block);
    const own = hash ? [{ hash, url: shownUrl(other) ?? "" }] : [];
    return [...own, ...compareShown(block.children ?? [], other.children ?? [])];
  });
  if (shown.length > expected.length) throw new Unconfirmed("it has more blocks than the card");
  return files;
}

/** Lists the chosen blocks of a page whose Markdown agrees, and throws unless they are as expected. */
export async function compareListed(
  parentId: string,
  expected: readonly Block[],
  isChosen: (block: Block) => boolean,
  list: (id: string) => Promise<BlockObjectResponse[]>,
): Promise<void> {
  if (!flatten(expected).some(isChosen)) return;
  const listing = await list(parentId);
  for (const [index, block] of expected.entries()) {
    const response = listing.length === expected.length ? listing[index] : undefined;
    const listed = response && fromResponse(response);
    if (response && listed && "file" in listed && "file" in block && hashOf(block) && storedFileUrl(response))
      listed.file = block.file;
    if (!response || !listed || ownKey(listed) !== ownKey(block) || response.has_children !== !!block.children?.length)
      throw new Unconfirmed(`a block of type ${block.type} is listed differently`);
    await compareListed(response.id, block.children ?? [], isChosen, list);
  }
}

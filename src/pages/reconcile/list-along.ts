import type { BlockObjectResponse } from "@notionhq/client";
import { fromResponse, storedFileUrl } from "../../core/blocks/from-notion.ts";
import { ownKey } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { flatten } from "../../core/blocks/tree.ts";
import { listChildren } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { asNotionBlock, type Listed } from "./read-page.ts";
import type { Slot } from "./trace.ts";

/**
 * Lists the chosen blocks of a page, with their siblings and all that they stand under, and nothing else. Returns their
 * slots, or undefined if one is not as it was written. The slot of a block whose children were not listed has none.
 */
export async function listAlong(
  notion: Notion,
  parentId: string,
  written: readonly Block[],
  isChosen: (block: Block) => boolean,
  listed: Listed,
): Promise<Slot[] | undefined> {
  if (!flatten(written).some(isChosen)) return [];
  const listing: BlockObjectResponse[] = listed.get(parentId) ?? (await listChildren(notion, parentId));
  listed.set(parentId, listing);
  if (listing.length !== written.length) return undefined;
  const slots: Slot[] = [];
  for (const [index, block] of written.entries()) {
    const response = listing[index];
    if (!response || response.has_children !== !!block.children?.length) return undefined;
    const own = fromResponse(response);
    if ("file" in own && "file" in block && "hash" in block.file && storedFileUrl(response)) own.file = block.file;
    if (ownKey(own) !== ownKey(block)) return undefined;
    const children = await listAlong(notion, response.id, block.children ?? [], isChosen, listed);
    if (!children) return undefined;
    const blocks = children.flatMap(({ actual }) => actual ?? []);
    slots.push({ written: block, actual: asNotionBlock(response, own, { blocks, subpages: [] }), children });
  }
  return slots;
}

import type { BlockObjectResponse } from "@notionhq/client";
import { fromResponse, storedFileUrl } from "../../core/blocks/from-notion.ts";
import type { Block } from "../../core/blocks/model.ts";
import { withChildren } from "../../core/blocks/tree.ts";
import type { ItemKind } from "../../core/model/guru-urls.ts";
import { listChildren } from "../../notion/calls.ts";
import type { PageContext } from "../../run.ts";

/** This is a block as it was read from Notion. */
export interface NotionBlock {
  id: string;
  /** This is its content, with that of its children. */
  block: Block;
  children: NotionBlock[];
  editedBy: string;
  /** These are the pages and databases directly under it, which are people's and no part of the content. */
  subpages: Subpage[];
}

export interface Subpage {
  id: string;
  database: boolean;
}

export interface Body {
  blocks: NotionBlock[];
  subpages: Subpage[];
}

export interface ReadOptions {
  /** With this, every file is downloaded, and an upload's id is not taken as proof of its content. */
  measureFiles?: boolean;
  /** These parts of the page have been listed already, by the id of the page or block. */
  listed?: ReadonlyMap<string, BlockObjectResponse[]>;
  /** With this, what is read is kept for validation later in the run. */
  keep?: boolean;
}

function isSubpage({ type }: BlockObjectResponse): boolean {
  return type === "child_page" || type === "child_database";
}

async function readBlocks(
  listing: BlockObjectResponse[],
  list: (id: string) => Promise<BlockObjectResponse[]>,
  hashOf: (url: string) => Promise<string>,
): Promise<Body> {
  const blocks: NotionBlock[] = [];
  for (const response of listing.filter((each) => !isSubpage(each))) {
    const own = fromResponse(response);
    const url = storedFileUrl(response);
    if (url && "file" in own) own.file = { hash: await hashOf(url) };
    const below = await readBlocks(response.has_children ? await list(response.id) : [], list, hashOf);
    const block = withChildren(own, blocksOf(below.blocks));
    blocks.push({
      id: response.id,
      block,
      children: below.blocks,
      editedBy: response.last_edited_by.id,
      subpages: below.subpages,
    });
  }
  return {
    blocks,
    subpages: listing.filter(isSubpage).map(({ id, type }) => ({ id, database: type === "child_database" })),
  };
}

/**
 * Returns a page's content. On a folder's page the links to cards are not content: they are arranged with its pages.
 */
export async function readBody(
  { notion, stored, listings }: Pick<PageContext, "notion" | "listings" | "stored">,
  pageId: string,
  kind: ItemKind,
  options: ReadOptions = {},
): Promise<Body> {
  const list = async (id: string): Promise<BlockObjectResponse[]> => {
    const listing = options.listed?.get(id) ?? (await listChildren(notion, id));
    if (options.keep) listings.keep(pageId, id, listing);
    return listing;
  };
  const top = (await list(pageId)).filter(({ type }) => kind === "card" || type !== "link_to_page");
  return readBlocks(top, list, (url) => (options.measureFiles ? stored.measuredHash(url) : stored.hash(url)));
}

export function blocksOf(blocks: readonly NotionBlock[]): Block[] {
  return blocks.map(({ block }) => block);
}

/** Returns every block of a tree that was read from Notion, in reading order. */
export function flattenNotionBlocks(blocks: readonly NotionBlock[]): NotionBlock[] {
  return blocks.flatMap((each) => [each, ...flattenNotionBlocks(each.children)]);
}

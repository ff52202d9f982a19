import type { BlockObjectResponse } from "@notionhq/client";
import { fromResponse, storedFileUrl } from "../blocks/from-notion.ts";
import type { Block } from "../blocks/model.ts";
import { withChildren } from "../blocks/tree.ts";
import type { ItemKind } from "../guru-urls.ts";
import { listChildren } from "../notion/calls.ts";
import type { Connection } from "../run.ts";

/** A block as Notion holds it. */
export interface Held {
  id: string;
  /** With its children. */
  block: Block;
  children: Held[];
  editedBy: string;
  /** The pages and databases directly under it, which are people's and no part of the content. */
  subpages: Subpage[];
}

export interface Subpage {
  id: string;
  database: boolean;
}

export interface Body {
  blocks: Held[];
  subpages: Subpage[];
}

export interface ReadOptions {
  /** Download every file, and do not take an upload's id for its content. */
  measureFiles?: boolean;
  /** The page's top blocks, if the caller has listed them already. */
  listing?: BlockObjectResponse[];
}

function isSubpage({ type }: BlockObjectResponse): boolean {
  return type === "child_page" || type === "child_database";
}

async function readBlocks(
  connection: Connection,
  listing: BlockObjectResponse[],
  measureFiles: boolean,
): Promise<Body> {
  const { notion, stored } = connection;
  const blocks: Held[] = [];
  for (const response of listing.filter((each) => !isSubpage(each))) {
    const own = fromResponse(response);
    const url = storedFileUrl(response);
    if (url && "file" in own) own.file = { hash: await (measureFiles ? stored.measuredHash(url) : stored.hash(url)) };
    const below = await readBlocks(
      connection,
      response.has_children ? await listChildren(notion, response.id) : [],
      measureFiles,
    );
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

/** A page's content. On a folder's page the links to cards are not content: they are arranged with its pages. */
export async function readBody(
  connection: Connection,
  pageId: string,
  kind: ItemKind,
  options: ReadOptions = {},
): Promise<Body> {
  const listing = options.listing ?? (await listChildren(connection.notion, pageId));
  const content = kind === "card" ? listing : listing.filter(({ type }) => type !== "link_to_page");
  return readBlocks(connection, content, options.measureFiles ?? false);
}

export function blocksOf(held: readonly Held[]): Block[] {
  return held.map(({ block }) => block);
}

/** Every block of a held tree, in reading order. */
export function flattenHeld(held: readonly Held[]): Held[] {
  return held.flatMap((each) => [each, ...flattenHeld(each.children)]);
}

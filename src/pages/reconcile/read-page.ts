import type { BlockObjectResponse, PageObjectResponse } from "@notionhq/client";
import { fromResponse, storedFileUrl } from "../../core/blocks/from-notion.ts";
import type { Block } from "../../core/blocks/model.ts";
import { withChildren } from "../../core/blocks/tree.ts";
import { ItemFailure } from "../../core/errors.ts";
import type { ItemKind } from "../../core/model/guru-urls.ts";
import { listChildren } from "../../notion/calls.ts";
import type { PageContext } from "../../run.ts";

export interface NotionBlock {
  id: string;
  block: Block;
  children: NotionBlock[];
  createdBy: string;
  editedBy: string;
  /** The times are in milliseconds, cut to the minute. */
  createdAt: number;
  editedAt: number;
  /** The pages and databases directly under it, which are people's and no part of the content. */
  subpages: Subpage[];
}

/** A subpage is a page, a database or a row. */
export interface Subpage {
  id: string;
  title: string;
  database: boolean;
  createdBy: string;
  editedAt: string;
  /** A row has this. */
  row?: PageObjectResponse;
}

export interface Body {
  blocks: NotionBlock[];
  subpages: Subpage[];
  links?: BlockObjectResponse[];
}

/** The listings of a page, by the id of the page or block. */
export type Listed = Map<string, BlockObjectResponse[]>;

export interface ReadOptions {
  /**
   * This says how a file's content is learnt. Without it, an upload's id in the address is taken as proof.
   * - `measure` downloads every file.
   * - `repair` does too, and takes a file that cannot be read for one with other bytes.
   * - `skip` downloads none. A file that no person has touched gets the hash `UNTOUCHED`.
   */
  files?: "measure" | "repair" | "skip";
  /** These parts of the page have been listed already. Others are added. */
  listed?: Listed;
  /** With this, what is read is kept for validation later in the run. */
  keep?: boolean;
}

function isSubpage(block: BlockObjectResponse): block is Extract<BlockObjectResponse, { type: `child_${string}` }> {
  return block.type === "child_page" || block.type === "child_database";
}

export const UNTOUCHED = "untouched";

function subpagesIn(listing: readonly BlockObjectResponse[]): Subpage[] {
  return listing.filter(isSubpage).map((block) => ({
    id: block.id,
    title: (block.type === "child_page" ? block.child_page : block.child_database).title,
    database: block.type === "child_database",
    createdBy: block.created_by.id,
    editedAt: block.last_edited_time,
  }));
}

/** The children of a synced copy stand on another page, and those of an unsupported block cannot be listed. */
function hasOwnChildren(response: BlockObjectResponse): boolean {
  const isCopy = response.type === "synced_block" && !!response.synced_block?.synced_from;
  return response.has_children && !isCopy && response.type !== "unsupported";
}

export function asNotionBlock(response: BlockObjectResponse, own: Block, below: Body): NotionBlock {
  return {
    id: response.id,
    block: withChildren(own, blocksOf(below.blocks)),
    children: below.blocks,
    createdBy: response.created_by.id,
    editedBy: response.last_edited_by.id,
    createdAt: Date.parse(response.created_time),
    editedAt: Date.parse(response.last_edited_time),
    subpages: below.subpages,
  };
}

export type Reading = Pick<PageContext, "notion" | "listings" | "stored">;

class PageReader {
  readonly #context: Reading;
  readonly #pageId: string;
  readonly #options: ReadOptions;

  constructor(context: Reading, pageId: string, options: ReadOptions) {
    this.#context = context;
    this.#pageId = pageId;
    this.#options = options;
  }

  async list(id: string): Promise<BlockObjectResponse[]> {
    const listing = this.#options.listed?.get(id) ?? (await listChildren(this.#context.notion, id));
    this.#options.listed?.set(id, listing);
    if (this.#options.keep) this.#context.listings.put(this.#pageId, id, listing);
    return listing;
  }

  async #hashOf(url: string, { created_by, last_edited_by }: BlockObjectResponse): Promise<string> {
    const { stored, notion } = this.#context;
    const { files } = this.#options;
    const unread = `unread ${new URL(url).pathname}`;
    if (files === "skip") return notion.authors.madeOurPages(last_edited_by.id) ? UNTOUCHED : unread;
    try {
      return await (files ? stored.measuredHash(url) : stored.hash(url));
    } catch (error) {
      const isOurs = [created_by, last_edited_by].every(({ id }) => notion.authors.madeOurPages(id));
      if (error instanceof ItemFailure && (files === "repair" || !isOurs)) return unread;
      throw error;
    }
  }

  /** A block of a type that this tool never writes, or columns of people's own, may refuse to show what is in it. */
  async #childrenOf(response: BlockObjectResponse, own: Block): Promise<BlockObjectResponse[]> {
    try {
      return hasOwnChildren(response) ? await this.list(response.id) : [];
    } catch (error) {
      const isTheirs =
        own.type === "foreign" ||
        (own.type.startsWith("column") && !this.#context.notion.authors.madeOurPages(response.created_by.id));
      if (isTheirs && error instanceof ItemFailure) return [];
      throw error;
    }
  }

  async read(listing: readonly BlockObjectResponse[]): Promise<Body> {
    const blocks: NotionBlock[] = [];
    for (const response of listing.filter((each) => !isSubpage(each))) {
      const own = fromResponse(response);
      const url = storedFileUrl(response);
      if (url && "file" in own) own.file = { hash: await this.#hashOf(url, response) };
      const below = await this.read(await this.#childrenOf(response, own));
      blocks.push(asNotionBlock(response, own, below));
    }
    return { blocks, subpages: subpagesIn(listing) };
  }
}

/**
 * Returns a page's content. On a folder's page the links to cards are not content: they are arranged with its pages.
 */
export async function readBody(
  context: Reading,
  pageId: string,
  kind: ItemKind,
  options: ReadOptions = {},
): Promise<Body> {
  const reader = new PageReader(context, pageId, options);
  const listing = await reader.list(pageId);
  const isLink = ({ type }: BlockObjectResponse): boolean => kind !== "card" && type === "link_to_page";
  return { ...(await reader.read(listing.filter((each) => !isLink(each)))), links: listing.filter(isLink) };
}

export function blocksOf(blocks: readonly NotionBlock[]): Block[] {
  return blocks.map(({ block }) => block);
}

export function flattenNotionBlocks(blocks: readonly NotionBlock[]): NotionBlock[] {
  return blocks.flatMap((each) => [each, ...flattenNotionBlocks(each.children)]);
}

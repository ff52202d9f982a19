import {
  type BlockObjectResponse,
  type Client,
  type CommentObjectResponse,
  collectPaginatedAPI,
  isFullBlock,
  isFullDataSource,
  isFullPage,
  type PageObjectResponse,
} from "@notionhq/client";
import { z } from "zod";
import { fromRichText } from "../core/blocks/from-notion.ts";
import { bareId } from "../core/blocks/links.ts";
import { plainText } from "../core/blocks/tree.ts";
import { ItemFailure, ignoring } from "../core/errors.ts";
import type { Notion } from "./client.ts";
import { Forbidden, NotFoundError, UnreadableError } from "./errors.ts";
import type { PageParent } from "./wikis.ts";

/** Returns every result of a paged list. */
export function readAll<T>(
  notion: Notion,
  list: (client: Client, cursor?: string) => Promise<{ results: T[]; next_cursor: string | null }>,
): Promise<T[]> {
  const page = async ({ start_cursor }: { start_cursor?: string | null }) => ({
    ...(await notion.read((client) => list(client, start_cursor ?? undefined))),
    object: "list" as const,
    has_more: true,
  });
  return collectPaginatedAPI(page, {});
}

/** A 403 for one page is that page's trouble, as long as the token may read others. */
async function ofOnePage(notion: Notion, error: unknown): Promise<never> {
  if (!(error instanceof Forbidden) || !notion.probePageId) throw error;
  await notion.probe();
  throw new UnreadableError("403: access is refused");
}

async function listBlocks(notion: Notion, block_id: string): Promise<BlockObjectResponse[]> {
  const listing = readAll(notion, (client, start_cursor) => client.blocks.children.list({ block_id, start_cursor }));
  return (await listing.catch((error: unknown) => ofOnePage(notion, error))).filter(isFullBlock);
}

/** A query ends after 10,000 pages and may lag, and nobody knows what a wiki's own listing shows. So both are asked. */
async function listWiki(notion: Notion, wikiId: string, data_source_id: string): Promise<BlockObjectResponse[]> {
  const found = await readAll(notion, (client, start_cursor) =>
    client.dataSources.query({
      data_source_id,
      start_cursor,
      sorts: [{ timestamp: "created_time", direction: "ascending" }],
    }),
  );
  const tops = found.flatMap((each) => {
    if (isFullPage(each)) return notion.wikis.asListed(wikiId, each, titleOf(each));
    return isFullDataSource(each) ? notion.wikis.asListed(wikiId, each, plainText(fromRichText(each.title))) : [];
  });
  const listed = (await listBlocks(notion, wikiId).catch(ignoring(ItemFailure))) ?? [];
  return [...new Map([...tops, ...listed].map((block) => [block.id, block])).values()];
}

export function listChildren(notion: Notion, blockId: string): Promise<BlockObjectResponse[]> {
  const sourceId = notion.wikis.sourceOf(blockId);
  return sourceId ? listWiki(notion, blockId, sourceId) : listBlocks(notion, blockId);
}

/** Returns the children of a page, or undefined if the page is gone. */
export function listIfThere(notion: Notion, pageId: string): Promise<BlockObjectResponse[] | undefined> {
  return listChildren(notion, pageId).catch(ignoring(NotFoundError));
}

function find<T>(notion: Notion, call: (client: Client) => Promise<T>): Promise<T | undefined> {
  return notion
    .read(call)
    .catch((error: unknown) => (error instanceof NotFoundError ? undefined : ofOnePage(notion, error)));
}

const wholeMarkdown = z.object({
  id: z.string(),
  markdown: z.string(),
  truncated: z.literal(false),
  unknown_block_ids: z.tuple([]),
});

/** Returns a page's content as Markdown, version 2. It throws if Notion gives anything less than the whole of it. */
export async function readMarkdown(notion: Notion, pageId: string): Promise<string> {
  // The SDK does not know this parameter yet.
  const request = { method: "get", path: `pages/${pageId}/markdown`, query: { markdown_version: "v2" } } as const;
  const { data } = wholeMarkdown.safeParse(await notion.readOnce((client) => client.request(request)));
  if (!data || bareId(data.id) !== bareId(pageId)) throw new Error("the reply is truncated, or in an unknown form");
  return data.markdown;
}

/** Returns the page, or undefined if it is deleted for good or not shared. A page in the trash is still returned. */
export async function findPage(notion: Notion, page_id: string): Promise<PageObjectResponse | undefined> {
  const page = await find(notion, (client) => client.pages.retrieve({ page_id }));
  if (page && !isFullPage(page)) throw new Forbidden("it cannot read content");
  return page && notion.wikis.translated(page);
}

export function titleOf(page: PageObjectResponse): string {
  const title = Object.values(page.properties).find((property) => property.type === "title");
  return plainText(fromRichText(title?.title ?? []));
}

/** Moves a block, page or database to the trash. One that is there already counts as done. */
export async function trash(notion: Notion, id: string): Promise<void> {
  await notion.writeIdempotent((client) => client.blocks.delete({ block_id: id })).catch(ignoring(NotFoundError));
}

/** Moves a page to the end of another. Notion refuses a move to the page that holds it, so a repeat looks first. */
export function movePage(notion: Notion, pageId: string, parent: PageParent, mayBeThere = false): Promise<void> {
  return notion.retryAfterChecking(async (after) => {
    const now = (after || mayBeThere) && (await findPage(notion, pageId));
    if (now && parentIdOf(now) === Object.values(parent)[0]) return;
    await notion.wikis.under(parent, (named) =>
      notion.write((client) => client.pages.move({ page_id: pageId, parent: named })),
    );
  });
}

export function parentIdOf({ parent }: PageObjectResponse): string | undefined {
  if (parent.type === "page_id") return parent.page_id;
  return parent.type === "data_source_id" ? parent.data_source_id : undefined;
}

export async function moveDatabase(notion: Notion, database_id: string, page_id: string): Promise<void> {
  await notion.writeIdempotent((client) =>
    client.databases.update({ database_id, parent: { type: "page_id", page_id } }),
  );
}

/** Returns a page, block or database as a block. That is undefined if it is deleted for good or not shared. */
export async function findBlock(notion: Notion, block_id: string): Promise<BlockObjectResponse | undefined> {
  const block = await find(notion, (client) => client.blocks.retrieve({ block_id }));
  return block && isFullBlock(block) ? block : undefined;
}

export function listComments(notion: Notion, block_id: string): Promise<CommentObjectResponse[]> {
  return readAll(notion, (client, start_cursor) => client.comments.list({ block_id, start_cursor }));
}

export function commentText({ rich_text }: CommentObjectResponse): string {
  return plainText(fromRichText(rich_text));
}

/** Returns the id of the page that a block links to, if it is such a link. */
export function linkedPageOf(block: BlockObjectResponse): string | undefined {
  return block.type === "link_to_page" && block.link_to_page.type === "page_id"
    ? block.link_to_page.page_id
    : undefined;
}

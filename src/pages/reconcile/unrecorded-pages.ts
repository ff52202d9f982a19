import type { BlockObjectResponse, ChildPageBlockObjectResponse } from "@notionhq/client";
import { fromResponse } from "../../core/blocks/from-notion.ts";
import { canonicalText } from "../../core/blocks/signature.ts";
import { listChildren } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { queryRows } from "../../notion/query-rows.ts";
import type { PageContext } from "../../run.ts";
import { markedRefs } from "../plan/header.ts";

/** This page is in Notion and not in the state. `refs` are the ids in the Guru link that this tool put on it. */
export interface UnrecordedPage {
  pageId: string;
  title: string;
  /** The page was made with the token of this run. */
  own: boolean;
  refs: string[];
  /** The `refs` name this item. */
  itemId: string | undefined;
}

export function sameTitle(a: string, b: string): boolean {
  const plain = (title: string): string => canonicalText(title).replace(/\s+/g, " ").trim();
  return plain(a) === plain(b);
}

/** Returns the children of a page, or undefined if the page is gone. */
export async function listIfThere(notion: Notion, pageId: string): Promise<BlockObjectResponse[] | undefined> {
  try {
    return await listChildren(notion, pageId);
  } catch (error) {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  }
}

/**
 * Returns the unrecorded pages in a listing that are worth a look, with the marker of each read. Notion's search lags,
 * and is no help here.
 */
export async function unrecordedPagesIn(
  context: Pick<PageContext, "state" | "notion" | "workspace">,
  listing: readonly BlockObjectResponse[],
  isWorthALook: (title: string, own: boolean) => boolean,
): Promise<UnrecordedPage[]> {
  const { state } = context;
  const unrecorded: UnrecordedPage[] = [];
  for (const page of listing.filter((block): block is ChildPageBlockObjectResponse => block.type === "child_page")) {
    const [title, own] = [page.child_page.title, page.created_by.id === context.workspace.userId];
    if (state.pages.itemOf(page.id) || !isWorthALook(title, own)) continue;
    const top = await context.notion.read((client) => client.blocks.children.list({ block_id: page.id }));
    const refs = markedRefs(top.results.flatMap((block) => ("type" in block ? [fromResponse(block)] : []))) ?? [];
    unrecorded.push({
      pageId: page.id,
      title,
      own,
      refs,
      itemId: refs.map((ref) => state.items.byRef(ref)).find(Boolean),
    });
  }
  return unrecorded;
}

/** Returns the unrecorded pages that this tool made for an item, under the parent where it tried to. */
export async function copiesOf(
  context: Pick<PageContext, "state" | "notion" | "workspace">,
  itemId: string,
): Promise<string[]> {
  const record = context.state.pages.get(itemId);
  if (!record?.parentId) return [];
  const database = context.state.databases.bySource(record.parentId);
  if (database) {
    const rows = (await queryRows(context.notion, database, [itemId])).get(itemId) ?? [];
    return rows
      .filter(({ id, created_by }) => id !== record.pageId && created_by.id === context.workspace.userId)
      .map(({ id }) => id);
  }
  const listing = (await listIfThere(context.notion, record.parentId)) ?? [];
  const title = String(record.properties.title?.value);
  // Notion keeps a plain title as it is, so pages of other titles need no look. Any other title it may have changed.
  const plainTitle = /^[!-~]+( [!-~]+)*$/.test(title) && title.length < 200;
  const unrecorded = await unrecordedPagesIn(
    context,
    listing,
    (each, own) => own && (!plainTitle || sameTitle(each, title)),
  );
  return unrecorded.filter((page) => page.itemId === itemId).map(({ pageId }) => pageId);
}

import type { BlockObjectResponse, ChildPageBlockObjectResponse } from "@notionhq/client";
import { fromResponse } from "../../core/blocks/from-notion.ts";
import { plainLook } from "../../core/blocks/likeness.ts";
import { ItemFailure, ignoring } from "../../core/errors.ts";
import { listChildren, listIfThere, titleOf } from "../../notion/calls.ts";
import { queryRows } from "../../notion/query-rows.ts";
import { markedRefs } from "../../plan/header.ts";
import type { PageContext } from "../../run.ts";
import type { State } from "../../state/index.ts";

/** This page is in Notion and not in the state. `refs` are the ids in the Guru link that this tool put on it. */
export interface UnrecordedPage {
  pageId: string;
  title: string;
  createdBy: string;
  editedBy: string;
  /** Its blocks. They are missing if it cannot be read. */
  listing: BlockObjectResponse[] | undefined;
  refs: string[];
  /** The `refs` name this item. */
  itemId: string | undefined;
}

export function sameTitle(a: string, b: string): boolean {
  return plainLook(a) === plainLook(b);
}

export function markerIn(
  state: State,
  listing: readonly BlockObjectResponse[] = [],
): Pick<UnrecordedPage, "refs" | "itemId"> {
  const refs = markedRefs(listing.map(fromResponse)) ?? [];
  return { refs, itemId: refs.map((ref) => state.items.byRef(ref)).find(Boolean) };
}

/**
 * Returns the unrecorded pages in a listing that are worth a look, with the marker of each read. Notion's search lags,
 * and is no help here.
 */
export async function unrecordedPagesIn(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  parentListing: readonly BlockObjectResponse[],
  isWorthALook: (title: string, own: boolean) => boolean,
): Promise<UnrecordedPage[]> {
  const unrecorded: UnrecordedPage[] = [];
  for (const page of parentListing.filter(
    (block): block is ChildPageBlockObjectResponse => block.type === "child_page",
  )) {
    const [title, createdBy] = [page.child_page.title, page.created_by.id];
    const own = notion.authors.mayBeUs(createdBy);
    if (state.pages.itemOf(page.id) || !isWorthALook(title, own)) continue;
    // A page that cannot be read is known by its title alone.
    const listing = await listChildren(notion, page.id).catch(ignoring(ItemFailure));
    unrecorded.push({
      pageId: page.id,
      title,
      createdBy,
      editedBy: page.last_edited_by.id,
      listing,
      ...markerIn(state, listing),
    });
  }
  return unrecorded;
}

/** Returns the unrecorded pages that this tool made for an item, under the parent where it tried to. */
export async function copiesOf(context: Pick<PageContext, "state" | "notion">, itemId: string): Promise<string[]> {
  const { state, notion } = context;
  const { authors } = notion;
  const record = state.pages.get(itemId);
  if (!record?.parentId) return [];
  const title = String(record.properties.title?.value);
  /** Once the item has a page, a second one may be a person's duplicate of it, or have been worked on. */
  const isCopy = (its: string, createdBy: string, editedBy: string): boolean => {
    if (!record.pageId) return authors.mayBeUs(createdBy) || !authors.areKnown;
    return (
      editedBy === createdBy &&
      (authors.isToolAlone(createdBy) || (authors.mayBeUs(createdBy) && sameTitle(its, title)))
    );
  };
  const database = state.databases.bySource(record.parentId);
  if (database) {
    const rows = (await queryRows(notion, database, [itemId])).get(itemId) ?? [];
    return rows
      .filter((row) => row.id !== record.pageId && isCopy(titleOf(row), row.created_by.id, row.last_edited_by.id))
      .map(({ id }) => id);
  }
  const listing = (await listIfThere(notion, record.parentId)) ?? [];
  // Notion may have changed the title in storing it, so every page that may be ours gets a look.
  const unrecorded = await unrecordedPagesIn(
    context,
    listing,
    (its, own) => own || (!authors.areKnown && sameTitle(its, title)),
  );
  return unrecorded
    .filter((page) => (page.listing ? page.itemId === itemId : !record.pageId && sameTitle(page.title, title)))
    .filter((page) => isCopy(page.title, page.createdBy, page.editedBy))
    .map(({ pageId }) => pageId);
}

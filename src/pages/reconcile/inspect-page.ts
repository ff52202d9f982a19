import { changedProperties } from "../../core/blocks/properties.ts";
import { findPage, parentIdOf } from "../../notion/calls.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { bodyWasEdited, flattenNotionBlocks, readBody, readProperties, type Subpage } from "./index.ts";

/** An inspection says what people have done to a page of ours. */
export interface Inspection {
  edited: boolean;
  /** These are the pages and databases in it that this tool did not make. */
  added: Subpage[];
  /** These are the items of ours whose pages are in it. */
  holds: { itemId: string; pageId: string }[];
  /** The page stands under this parent now. */
  parentId: string | undefined;
}

/** Reads a page to see what people have done to it. Returns undefined if it is in the trash or deleted. */
export async function inspectPage(context: PageContext, record: LivePage): Promise<Inspection | undefined> {
  const { pages, items } = context.state;
  const page = await findPage(context.notion, record.pageId);
  if (!page || page.in_trash) return undefined;
  const { blocks, subpages } = await readBody(context, record.pageId, items.require(record.itemId).kind);
  const properties = await readProperties(context.notion, page, Object.keys(record.properties));
  const views = context.state.databases.viewsOf(record.itemId).map(({ blockId }) => blockId);
  const inside = [...subpages, ...flattenNotionBlocks(blocks).flatMap((block) => block.subpages)];
  return {
    edited:
      bodyWasEdited(context, record, page, blocks) ||
      Object.keys(changedProperties(properties, record.properties)).length > 0,
    added: inside.filter(({ id }) => !pages.itemOf(id) && !views.includes(id)),
    holds: inside.flatMap(({ id: pageId }) => {
      const itemId = pages.itemOf(pageId);
      return itemId ? [{ itemId, pageId }] : [];
    }),
    parentId: parentIdOf(page),
  };
}

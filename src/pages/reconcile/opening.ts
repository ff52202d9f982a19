import { findPage, listChildren } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import type { Opening } from "../../state/index.ts";

/**
 * Tells whether a page that an earlier run created is as that run left it. That takes two requests, where reading the
 * page takes one for each block with children.
 */
export async function holdsOnlyOpening(notion: Notion, pageId: string, opening: Opening): Promise<boolean> {
  const page = await findPage(notion, pageId);
  if (!page || page.in_trash || !notion.authors.wroteAlone(page)) return false;
  // The state may be a backup, from before the rest was written.
  return (await listChildren(notion, pageId)).length === opening.count;
}

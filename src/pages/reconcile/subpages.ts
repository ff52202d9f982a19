import { treeKey, withoutTitles } from "../../core/blocks/likeness.ts";
import { digest } from "../../core/digest.ts";
import { ItemFailure } from "../../core/errors.ts";
import { titleOf } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden } from "../../notion/errors.ts";
import { allRows, sourcesOf } from "../../notion/query-rows.ts";
import type { PeoplesComments } from "./peoples-comments.ts";
import { enteredValue } from "./peoples-values.ts";
import {
  type Body,
  flattenNotionBlocks,
  type NotionBlock,
  type Reading,
  type ReadOptions,
  readBody,
  type Subpage,
} from "./read-page.ts";

export interface Contents {
  of: Subpage;
  blocks: NotionBlock[];
  /** Its rows, or the pages and databases on it, also inside its toggles and columns. */
  subpages: Subpage[];
  isWhole: boolean;
}

export function allSubpages({ blocks, subpages }: Body): Subpage[] {
  return [...subpages, ...flattenNotionBlocks(blocks).flatMap((block) => block.subpages)];
}

/** The rows that a linked view shows are not its own. */
async function readRows(notion: Notion, of: Subpage): Promise<Contents> {
  const contents: Contents = { of, blocks: [], subpages: [], isWhole: true };
  for (const sourceId of await sourcesOf(notion, of.id)) {
    const { rows, isWhole } = await allRows(notion, sourceId);
    contents.isWhole &&= isWhole;
    for (const row of rows.filter(({ parent }) => "database_id" in parent && parent.database_id === of.id)) {
      const { id, created_by, last_edited_time: editedAt } = row;
      contents.subpages.push({ id, title: titleOf(row), database: false, createdBy: created_by.id, editedAt, row });
    }
  }
  return contents;
}

/** Reads a page or database, but not the pages in it. It downloads no file. */
export async function readContents(context: Reading, of: Subpage, listed?: ReadOptions["listed"]): Promise<Contents> {
  try {
    if (of.database) return await readRows(context.notion, of);
    const body = await readBody(context, of.id, "card", { files: "skip", listed });
    return { of, blocks: body.blocks, subpages: allSubpages(body), isWhole: true };
  } catch (error) {
    if (error instanceof ItemFailure || error instanceof Forbidden)
      return { of, blocks: [], subpages: [], isWhole: false };
    throw error;
  }
}

/** Reads a page or database, and all that is in it at any depth, but for the subpages that `isOurs` names. */
export async function readDeeply(
  context: Reading,
  top: Subpage,
  isOurs: (each: Subpage) => boolean,
): Promise<Contents[]> {
  const due = new Map([[top.id, top]]);
  const all: Contents[] = [];
  for (const each of due.values()) {
    const contents = await readContents(context, each);
    all.push(contents);
    for (const inner of contents.subpages) if (!isOurs(inner)) due.set(inner.id, inner);
  }
  return all;
}

/** Returns a digest that changes with all that people do to these pages and databases. */
export async function digestOfWork(all: readonly Contents[], comments: PeoplesComments): Promise<string> {
  const parts: string[] = [];
  for (const { of, blocks } of all) {
    const values = Object.values(of.row?.properties ?? {}).map(enteredValue);
    const texts = blocks.map(({ block }) => treeKey(withoutTitles(block)));
    const said = of.database ? [] : [...(await comments.on(of.id)), ...(await comments.under(blocks))];
    // The time stands in for what the API does not show, such as an icon or a block of an unknown type.
    parts.push(digest([of.id, of.title, of.editedAt, values, texts, said.map(({ key }) => key)]));
  }
  return digest(parts.sort());
}

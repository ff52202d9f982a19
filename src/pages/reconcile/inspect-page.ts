import type { PageObjectResponse } from "@notionhq/client";
import { findPage, moveDatabase, movePage, parentIdOf } from "../../notion/calls.ts";
import { ownParentOfDatabase } from "../../plan/database-specs.ts";
import type { PageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";
import { PeoplesComments } from "./peoples-comments.ts";
import { peoplesValues } from "./peoples-values.ts";
import { flattenNotionBlocks, type Listed, type Subpage } from "./read-page.ts";
import { allSubpages, type Contents, readDeeply } from "./subpages.ts";
import { flattenSlots } from "./trace.ts";
import { type TracedPage, tracePage } from "./trace-page.ts";
import { type Work, workIn } from "./work.ts";

/** An inspection says what would go to the trash with a page of ours. */
export interface Inspection {
  /** This is people's work in its blocks and values, and their comments. */
  work: Work[];
  /** The pages and databases in it that this tool did not make, each with all that it holds. */
  added: (Subpage & { inside: Contents[] })[];
  /** The items of ours whose pages are in it, also inside a page that people added. */
  holds: { itemId: string; pageId: string }[];
  /** Somebody dragged these databases of ours into it. */
  databases: Database[];
  parentId: string | undefined;
  commentsUnseen: boolean;
}

/** What an inspection may leave out, to save requests. */
export interface Shortcuts {
  /** Notion lists the comments of one block at a time. */
  skipsComments?: boolean;
  /** Tells whether the page holds just what was written, so that it need not be listed. What it lists, it adds. */
  isAsWritten?(record: LivePage, page: PageObjectResponse, listed: Listed): Promise<boolean>;
}

/** Reads a page to see what people have done to it. Returns undefined if it is in the trash or deleted. */
export async function inspectPage(
  context: PageContext,
  record: LivePage,
  { skipsComments = false, isAsWritten }: Shortcuts = {},
): Promise<Inspection | undefined> {
  const { state, notion } = context;
  const { itemId, pageId } = record;
  const page = await findPage(notion, pageId);
  if (!page || page.in_trash) return undefined;
  const listed: Listed = new Map();
  const traced: TracedPage = (await isAsWritten?.(record, page, listed))
    ? { slots: [], blocks: [], subpages: [] }
    : await tracePage(context, record, { expected: [], page, files: "skip", beforeTrashing: true, listed });
  const links = traced.links ?? [];
  const work = [
    ...(await peoplesValues(context, record, page)),
    ...workIn(flattenSlots(traced.slots)),
    ...links
      .filter(({ created_by }) => !notion.authors.madeOurPages(created_by.id))
      .map(({ id }) => ({ key: id, description: "an added link to a page" })),
  ];
  const comments = new PeoplesComments(context, itemId);
  for (const { id } of skipsComments ? [] : [page, ...flattenNotionBlocks(traced.blocks), ...links])
    work.push(...(await comments.on(id)));

  const databases = state.databases.all();
  const views = state.databases.viewsOf(itemId).map(({ blockId }) => blockId);
  const isOurs = ({ id, database, createdBy }: Subpage): boolean =>
    database
      ? views.includes(id) ||
        notion.authors.isToolAlone(createdBy) ||
        databases.some(({ databaseId }) => databaseId === id)
      : state.pages.itemOf(id) !== undefined;
  const added: Inspection["added"] = [];
  for (const each of allSubpages(traced))
    if (!isOurs(each)) added.push({ ...each, inside: await readDeeply(context, each, isOurs) });
  const deeper = added.flatMap((each) => each.inside.flatMap(({ subpages }) => subpages));
  const inside = [...allSubpages(traced), ...deeper];
  return {
    work,
    added,
    holds: inside.flatMap(({ id }) => {
      const held = state.pages.itemOf(id);
      return held ? [{ itemId: held, pageId: id }] : [];
    }),
    databases: databases.filter(({ databaseId }) => inside.some(({ id }) => id === databaseId)),
    parentId: parentIdOf(page),
    commentsUnseen: comments.forbidden,
  };
}

/** Moves these pages of ours to where `homeOf` says, and these databases back to their parent, before what holds them goes. */
export async function moveOut(
  { state, notion, workspace }: Pick<PageContext, "state" | "notion" | "workspace">,
  { holds, databases }: Pick<Inspection, "holds" | "databases">,
  homeOf: (itemId: string) => string,
): Promise<void> {
  for (const { key, databaseId } of databases)
    await moveDatabase(notion, databaseId, ownParentOfDatabase(key) ?? workspace.parentId);
  for (const { itemId, pageId } of holds) {
    const page_id = homeOf(itemId);
    state.pages.update(itemId, { parentId: null });
    await movePage(notion, pageId, { page_id });
    state.pages.update(itemId, { parentId: page_id });
  }
}

import { isFullDatabase } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { ignoring, on, Stop } from "../core/errors.ts";
import { findPage, titleOf } from "./calls.ts";
import type { Notion } from "./client.ts";
import { NotFoundError, RejectedError } from "./errors.ts";
import { readSchema } from "./query-rows.ts";

export interface Workspace {
  name: string | undefined;
  uploadLimit: number;
  /** The common parent or, where there is none, a parent of some collection's own. */
  parentId: string;
  parentTitle: string;
}

/** The upload limit of a Free workspace, and the only sign of one. */
export const FREE_UPLOAD = 5 * 2 ** 20;

/** The limit on paid plans. Where a token does not tell, Notion's refusal will. */
const LARGEST_UPLOAD = 5 * 2 ** 30;

interface Parent {
  id: string;
  title: string;
  isInTrash: boolean;
  /** The author of a page. A wiki has none here. */
  createdBy?: string;
}

/** Of all databases, only a wiki can hold pages that hold others. Notion's own verification is the sign of one. */
async function findWiki(notion: Notion, database_id: string): Promise<Parent | undefined> {
  const reading = notion.read((client) => client.databases.retrieve({ database_id }));
  const database = await reading.catch(ignoring(RejectedError, NotFoundError));
  if (!database || !isFullDatabase(database)) return undefined;
  const { id, in_trash: isInTrash, data_sources: [source] = [] } = database;
  const schema = source && (await readSchema(notion, source.id));
  if (!source || !(isInTrash || schema?.some(({ id }) => id === "verification"))) return undefined;
  notion.wikis.learn(id, source.id);
  return { id, title: source.name, isInTrash };
}

/** Returns a parent page or wiki, or ends the run if it cannot be used. `setting` says where the user has named it. */
export async function openParent(notion: Notion, parentId: string, setting: string): Promise<Parent> {
  const page = await findPage(notion, parentId).catch(on(RejectedError, (error) => error));
  const parent =
    page && !(page instanceof RejectedError)
      ? { id: page.id, title: titleOf(page), isInTrash: page.in_trash, createdBy: page.created_by.id }
      : await findWiki(notion, parentId);
  if (!parent && page instanceof RejectedError)
    throw new Stop(
      "notion-parent",
      `${parentId} is not a Notion page (${page.message}). Give the address of a plain page or a wiki in ${setting}.`,
    );
  if (!parent) {
    throw new Stop(
      "notion-parent",
      `Notion cannot find the parent page ${parentId}. Share it with the connection: open the page, choose ••• → ` +
        `Connections, and add yours. If it is shared, check the address in ${setting}.`,
    );
  }
  if (parent.isInTrash)
    throw new Stop(
      "notion-parent",
      `The parent page ${notionUrl(parent.id)} is in Notion's trash. Restore it, and run the command again.`,
    );
  return parent;
}

/** Checks the token and the parent page. */
export async function openWorkspace(
  notion: Notion,
  parentId: string,
  setting = "--parent or NOTION_PARENT",
): Promise<Workspace> {
  const [me, parent] = await Promise.all([
    notion.read((client) => client.users.me({})),
    openParent(notion, parentId, setting),
  ]);
  notion.authors.introduce(me);
  notion.probePageId = parent.id;
  const bot = me.type === "bot" && "workspace_limits" in me.bot ? me.bot : undefined;
  return {
    name: bot?.workspace_name ?? undefined,
    uploadLimit: bot?.workspace_limits?.max_file_upload_size_in_bytes ?? LARGEST_UPLOAD,
    parentId: parent.id,
    parentTitle: parent.title,
  };
}

import type { PageObjectResponse } from "@notionhq/client";
import { Stop } from "../core/errors.ts";
import { findPage, titleOf } from "./calls.ts";
import type { Notion } from "./client.ts";
import { RejectedError } from "./errors.ts";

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

/** Returns a parent page, or ends the run if it cannot be used. `setting` says where the user has named it. */
export async function openParent(notion: Notion, parentId: string, setting: string): Promise<PageObjectResponse> {
  const parent = await findPage(notion, parentId).catch((error: unknown) => {
    if (!(error instanceof RejectedError)) throw error;
    throw new Stop(
      "notion-parent",
      `${parentId} is not a Notion page (${error.message}). Give the address of a plain page in ${setting}.`,
    );
  });
  if (!parent) {
    throw new Stop(
      "notion-parent",
      `Notion cannot find the parent page ${parentId}. Share it with the connection: open the page, choose ••• → ` +
        `Connections, and add yours. If it is shared, check the address in ${setting}.`,
    );
  }
  if (parent.in_trash)
    throw new Stop(
      "notion-parent",
      `The parent page ${parent.url} is in Notion's trash. Restore it, and run the command again.`,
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
    parentTitle: titleOf(parent),
  };
}

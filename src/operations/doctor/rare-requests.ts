import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ItemFailure } from "../../core/errors.ts";
import { findBlock, moveDatabase, movePage } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden } from "../../notion/errors.ts";
import { beginUpload, findUpload, sendUpload } from "../../notion/files/upload.ts";
import { FREE_UPLOAD } from "../../notion/workspace.ts";
import type { PageContext } from "../../run.ts";

async function uploadInParts(notion: Notion, folder: string): Promise<void> {
  const file = { path: join(folder, "parts.txt"), name: "parts.txt", size: 4, inParts: true };
  writeFileSync(file.path, "test");
  const upload = await beginUpload(notion, file);
  await sendUpload(notion, upload, file);
  await findUpload(notion, upload.id);
}

/**
 * Sends the requests that a run needs only for a large file, after a fault, or where people have moved things. They
 * work on the test's own row and card. Returns what Notion refused.
 */
export async function sendRareRequests(
  context: PageContext,
  ids: { row: string; card: string },
  folder: string,
): Promise<string[]> {
  const { state, notion, workspace } = context;
  const [row, card] = [state.pages.live(ids.row), state.pages.live(ids.card)];
  const database = state.databases.bySource(row?.parentId ?? "");
  if (!row || !card || !database) return [];
  const [post] = [...state.comments.posts(ids.card).values()].reverse();
  const property_id = database.fields.owner?.id ?? "title";
  const requests: Record<string, () => Promise<unknown>> = {
    "an upload in parts": async () => workspace.uploadLimit > FREE_UPLOAD && uploadInParts(notion, folder),
    "reading a block": () => findBlock(notion, card.pageId),
    "reading a whole property": () =>
      notion.read((client) => client.pages.properties.retrieve({ page_id: row.pageId, property_id })),
    "reading a database": () =>
      notion.read((client) => client.databases.retrieve({ database_id: database.databaseId })),
    "deleting a comment": async () => {
      const comment_id = post?.notionId;
      if (comment_id) await notion.writeIdempotent((client) => client.comments.delete({ comment_id }));
    },
    "moving a row": async () => {
      await movePage(notion, row.pageId, { page_id: card.pageId });
      await movePage(notion, row.pageId, { data_source_id: database.sourceId });
    },
    "moving a database": () => moveDatabase(notion, database.databaseId, card.pageId),
  };
  const refusals: string[] = [];
  for (const [what, send] of Object.entries(requests)) {
    await send().catch((error: unknown) => {
      if (!(error instanceof ItemFailure || error instanceof Forbidden)) throw error;
      refusals.push(`Notion refused ${what} (${error.message}).`);
    });
  }
  return refusals;
}

import { toRichText } from "../core/blocks/to-notion.ts";
import { plainText } from "../core/blocks/tree.ts";
import { digest } from "../core/digest.ts";
import type { Notion } from "../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../notion/errors.ts";
import { reportOnPosts } from "../pages/comments/findings.ts";
import { type CommentChange, commentChanges } from "../plan/comments.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import { isHandedOver } from "../plan/handover.ts";
import { forEachIsolated, type StageContext } from "../run.ts";
import type { Post } from "../state/index.ts";

/**
 * Returns what to record. A change that Notion refuses is not sent again, and a comment that somebody deleted stays so.
 */
async function send(notion: Notion, { notionId, post, spans }: CommentChange): Promise<Post> {
  const settled = { ...post, digest: digest(spans) };
  try {
    const request = { comment_id: notionId, rich_text: toRichText(spans) };
    await notion.writeIdempotent((client) => client.comments.update(request));
    return { ...settled, text: plainText(spans), refused: undefined, outdated: undefined };
  } catch (error) {
    if (error instanceof NotFoundError) return settled;
    if (error instanceof Forbidden) return { ...settled, outdated: "this connection may not edit it" };
    if (error instanceof RejectedError) return { ...settled, outdated: error.message };
    throw error;
  }
}

/** Rewrites the comments of these cards that were edited in Guru, or whose link's target has arrived or gone. */
export async function updateComments(context: StageContext, itemIds: readonly string[]): Promise<void> {
  const { state } = context;
  const isWanted = (id: string): boolean => rowSettingsOf(context).comments !== "none" || isHandedOver(state, id);
  const due = itemIds.filter((id) => !context.failed.has(id) && isWanted(id) && commentChanges(state, id).length > 0);
  await forEachIsolated(context, "Updating the comments of cards", "comments", due, async (id) => {
    for (const change of commentChanges(state, id)) {
      const post = await send(context.notion, change);
      state.transaction(() => {
        state.comments.putPost(id, change.commentId, post);
        reportOnPosts(state, id);
      });
      if (!post.outdated) context.recordAction(id, "comment");
    }
  });
}

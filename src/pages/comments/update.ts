import type { Span } from "../../core/blocks/model.ts";
import { toRichText } from "../../core/blocks/to-notion.ts";
import { plainText } from "../../core/blocks/tree.ts";
import { digest } from "../../core/digest.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import type { StageContext } from "../../run.ts";
import { forEachIsolated } from "../../run.ts";
import type { Post, State } from "../../state/index.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import { reportRefusals } from "./findings.ts";
import { commentSpans } from "./text.ts";

interface Change {
  commentId: string;
  notionId: string;
  post: Post;
  spans: Span[];
}

function changesOf(state: State, itemId: string): Change[] {
  const threads = state.comments.threads(itemId);
  if (threads.length === 0) return [];
  const [item, posts] = [state.items.require(itemId), state.comments.posts(itemId)];
  return threads.flatMap((thread) =>
    [thread, ...thread.replies].flatMap((comment) => {
      const post = posts.get(comment.id);
      const spans = commentSpans(state, item, comment, thread.resolved && comment === thread);
      return post?.notionId && post.digest !== digest(spans)
        ? [{ commentId: comment.id, notionId: post.notionId, post, spans }]
        : [];
    }),
  );
}

/**
 * Returns what to record. A change that Notion refuses is not sent again, and a comment that somebody deleted stays so.
 */
async function send(notion: Notion, { notionId, post, spans }: Change): Promise<Post> {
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
  if (rowSettingsOf(context).comments === "none") return;
  const due = itemIds.filter((id) => !context.failed.has(id) && changesOf(state, id).length > 0);
  await forEachIsolated(
    context,
    { label: "Updating the comments of cards", source: "comments", idOf: (id) => id },
    due,
    async (id) => {
      for (const change of changesOf(state, id)) {
        const post = await send(context.notion, change);
        state.transaction(() => {
          state.comments.putPost(id, change.commentId, post);
          reportRefusals(state, id);
        });
        if (!post.outdated) context.recordAction(id, "comment");
      }
    },
  );
}

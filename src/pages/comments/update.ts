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
import { GuruTies } from "../plan/guru-ties.ts";
import { isHandedOver } from "../plan/handover.ts";
import { reportOnPosts } from "./findings.ts";
import { commentSpans, handedOverSpans } from "./text.ts";

interface Change {
  commentId: string;
  notionId: string;
  post: Post;
  spans: Span[];
}

/** What Guru says of the comments on a page that was handed over does not count. Only their links change. */
function cutsOf(state: State, itemId: string): Change[] {
  const ties = new GuruTies(state, itemId);
  return [...state.comments.posts(itemId)].flatMap(([commentId, post]) => {
    const spans = post.notionId && handedOverSpans(ties, post);
    return post.notionId && spans && post.digest !== digest(spans)
      ? [{ commentId, notionId: post.notionId, post, spans }]
      : [];
  });
}

function changesOf(state: State, itemId: string): Change[] {
  if (isHandedOver(state, itemId)) return cutsOf(state, itemId);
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

/** Returns how many of a card's comments were read from Guru to be posted, and are not in Notion as they are there. */
export function missingComments(state: State, itemId: string): number {
  const { comments: which = "open" } = state.settings.get("mapping") ?? {};
  const threads = state.comments.threads(itemId).filter(({ resolved }) => which === "all" || !resolved);
  if (threads.length === 0 || which === "none" || isHandedOver(state, itemId)) return 0;
  const posts = state.comments.posts(itemId);
  const unposted = threads
    .flatMap((thread) => [thread, ...thread.replies])
    .filter(({ id }) => !posts.get(id)?.notionId);
  return unposted.length + changesOf(state, itemId).length;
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
  const isWanted = (id: string): boolean => rowSettingsOf(context).comments !== "none" || isHandedOver(state, id);
  const due = itemIds.filter((id) => !context.failed.has(id) && isWanted(id) && changesOf(state, id).length > 0);
  await forEachIsolated(
    context,
    { label: "Updating the comments of cards", source: "comments", idOf: (id) => id },
    due,
    async (id) => {
      for (const change of changesOf(state, id)) {
        const post = await send(context.notion, change);
        state.transaction(() => {
          state.comments.putPost(id, change.commentId, post);
          reportOnPosts(state, id);
        });
        if (!post.outdated) context.recordAction(id, "comment");
      }
    },
  );
}

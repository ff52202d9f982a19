import type { Span } from "../core/blocks/model.ts";
import { digest } from "../core/digest.ts";
import type { Post, State } from "../state/index.ts";
import { commentSpans, handedOverSpans } from "./comment-text.ts";
import { GuruTies } from "./guru-ties.ts";
import { isHandedOver } from "./handover.ts";

/** A comment in Notion that should read otherwise. */
export interface CommentChange {
  commentId: string;
  notionId: string;
  post: Post;
  spans: Span[];
}

/** What Guru says of the comments on a page that was handed over does not count. Only their links change. */
function cutsOf(state: State, itemId: string): CommentChange[] {
  const ties = new GuruTies(state, itemId);
  return [...state.comments.posts(itemId)].flatMap(([commentId, post]) => {
    const spans = post.notionId && handedOverSpans(ties, post);
    return post.notionId && spans && post.digest !== digest(spans)
      ? [{ commentId, notionId: post.notionId, post, spans }]
      : [];
  });
}

export function commentChanges(state: State, itemId: string): CommentChange[] {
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

/** Returns how many of a card's comments are not in Notion as they should be: unposted, changed, or with ties to cut. */
export function commentsBehind(state: State, itemId: string): number {
  if (isHandedOver(state, itemId)) return cutsOf(state, itemId).length;
  const threads = state.comments.threads(itemId);
  const which = threads.length > 0 ? (state.settings.get("mapping")?.comments ?? "open") : "none";
  if (which === "none") return 0;
  const posts = state.comments.posts(itemId);
  const wanted = threads
    .filter(({ resolved }) => which === "all" || !resolved)
    .flatMap((thread) => [thread, ...thread.replies]);
  return wanted.filter(({ id }) => !posts.get(id)?.notionId).length + commentChanges(state, itemId).length;
}

import type { Span } from "../core/blocks/model.ts";
import { digest } from "../core/digest.ts";
import type { Comment, Post, State, Thread } from "../state/index.ts";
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

/** Returns a thread's comments in order. Only the first says that the thread is resolved. */
export function commentsOf(thread: Thread): { thread: Thread; comment: Comment; resolved: boolean }[] {
  return [thread, ...thread.replies].map((comment) => ({
    thread,
    comment,
    resolved: thread.resolved && comment === thread,
  }));
}

export function commentChanges(state: State, itemId: string): CommentChange[] {
  if (isHandedOver(state, itemId)) return cutsOf(state, itemId);
  const threads = state.comments.threads(itemId);
  if (threads.length === 0 || state.settings.get("mapping")?.comments === "none") return [];
  const [item, posts] = [state.items.require(itemId), state.comments.posts(itemId)];
  return threads.flatMap(commentsOf).flatMap(({ comment, resolved }) => {
    const [post, spans] = [posts.get(comment.id), commentSpans(state, item, comment, resolved)];
    return post?.notionId && post.digest !== digest(spans)
      ? [{ commentId: comment.id, notionId: post.notionId, post, spans }]
      : [];
  });
}

/** Returns the thread of each comment that is to be in Notion and is not. */
export function unpostedComments(state: State, itemId: string): Thread[] {
  const threads = state.comments.threads(itemId);
  if (threads.length === 0 || isHandedOver(state, itemId)) return [];
  const [which = "open", posts] = [state.settings.get("mapping")?.comments, state.comments.posts(itemId)];
  const wanted = threads.filter(({ resolved }) => which === "all" || (which === "open" && !resolved));
  return wanted.flatMap(commentsOf).flatMap(({ thread, comment }) => (posts.get(comment.id)?.notionId ? [] : thread));
}

/** Returns how many of a card's comments are not in Notion as they should be: unposted, changed, or with ties to cut. */
export function commentsBehind(state: State, itemId: string): number {
  return unpostedComments(state, itemId).length + commentChanges(state, itemId).length;
}

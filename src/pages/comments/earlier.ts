import type { CommentObjectResponse } from "@notionhq/client";
import { plainLook } from "../../core/blocks/likeness.ts";
import { plainText } from "../../core/blocks/tree.ts";
import { digest } from "../../core/digest.ts";
import type { Item } from "../../core/model/items.ts";
import { commentText } from "../../notion/calls.ts";
import { commentSpans } from "../../plan/comment-text.ts";
import { commentsOf } from "../../plan/comments.ts";
import type { PageContext } from "../../run.ts";
import type { Comment, Post } from "../../state/index.ts";
import { reads } from "./check.ts";

/** The first line has the author and the date, which an edit in Guru leaves as they are. */
function bylineOf(text: string): string {
  return plainLook(text.split("\n")[0]?.replace(" · resolved in Guru", "") ?? "");
}

/**
 * Returns the unrecorded comments of a page that stand for comments of its card, by their id in Guru. One that was
 * edited in Guru since gets no digest, so that it is brought up to date.
 */
export function matchEarlierComments(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  item: Item,
  actual: readonly CommentObjectResponse[],
): Map<string, Post> {
  const posts = state.comments.posts(item.id);
  const all = state.comments.threads(item.id).flatMap(commentsOf);
  const due = all.filter(({ comment }) => !posts.has(comment.id));
  const free = new Set(actual);
  const matched = new Map<string, Post>();
  const claim = ({ id }: Comment, found: CommentObjectResponse, digest: string): void => {
    free.delete(found);
    matched.set(id, { text: commentText(found), digest, notionId: found.id, discussionId: found.discussion_id });
  };

  for (const { comment, resolved } of due) {
    for (const spans of [resolved, !resolved].map((each) => commentSpans(state, item, comment, each))) {
      const found = matched.has(comment.id) ? undefined : [...free].find((each) => reads(each, plainText(spans)));
      if (found) claim(comment, found, digest(spans));
    }
  }

  const opens = (each: CommentObjectResponse): boolean =>
    actual.find(({ discussion_id }) => discussion_id === each.discussion_id) === each;
  const discussionOf = ({ id }: Comment): string | undefined => (matched.get(id) ?? posts.get(id))?.discussionId;
  for (const { thread, comment, resolved } of due.filter((each) => !matched.has(each.comment.id))) {
    const byline = bylineOf(plainText(commentSpans(state, item, comment, resolved)));
    const discussionId = [thread, ...thread.replies].map(discussionOf).find(Boolean);
    const fitsThread = (each: CommentObjectResponse): boolean =>
      discussionId
        ? each.discussion_id === discussionId && (comment === thread || !opens(each))
        : comment === thread && opens(each);
    const found = [...free].findLast(
      (each) =>
        notion.authors.madeOurPages(each.created_by.id) && bylineOf(commentText(each)) === byline && fitsThread(each),
    );
    if (found) claim(comment, found, "");
  }
  return matched;
}

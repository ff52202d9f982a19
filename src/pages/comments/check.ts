import type { CommentObjectResponse } from "@notionhq/client";
import { plainLook } from "../../core/blocks/likeness.ts";
import { ignoring } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { commentText, listComments } from "../../notion/calls.ts";
import { Forbidden } from "../../notion/errors.ts";
import type { PageContext } from "../../run.ts";
import { nameOfPost } from "./findings.ts";

/** Only the look counts, since Notion may have changed spaces and the like in storing. */
export function reads(comment: CommentObjectResponse, text: string): boolean {
  return plainLook(commentText(comment)) === plainLook(text);
}

/** Reads a card's comments back. These are warnings, since Notion may not list a thread that people have resolved. */
export async function checkComments(
  context: Pick<PageContext, "state" | "notion">,
  itemId: string,
): Promise<Finding[]> {
  const { state } = context;
  const posts = [...state.comments.posts(itemId).values()].filter(({ notionId }) => notionId);
  if (posts.length === 0) return [];
  const actual = await listComments(context.notion, state.pages.requireLiveId(itemId)).catch(ignoring(Forbidden));
  return posts
    .filter(
      ({ notionId, text }) => actual && !actual.some((comment) => comment.id === notionId && reads(comment, text)),
    )
    .map((post) =>
      warning(
        "comment-differs",
        `Notion does not show ${nameOfPost(post)} as it was sent. It was resolved, edited or deleted there.`,
      ),
    );
}

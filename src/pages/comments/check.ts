import type { CommentObjectResponse } from "@notionhq/client";
import { type Finding, warning } from "../../core/model/findings.ts";
import { readAll } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden } from "../../notion/errors.ts";
import type { PageContext } from "../../run.ts";
import { sameTitle as sameText } from "../reconcile/index.ts";
import { nameOfPost } from "./findings.ts";

export function listComments(notion: Notion, pageId: string): Promise<CommentObjectResponse[]> {
  return readAll(notion, (client, start_cursor) => client.comments.list({ block_id: pageId, start_cursor }));
}

export function reads(comment: CommentObjectResponse, text: string): boolean {
  return sameText(comment.rich_text.map((item) => item.plain_text).join(""), text);
}

/** Reads a card's comments back. These are warnings, since Notion may not list a thread that people have resolved. */
export async function checkComments(
  context: Pick<PageContext, "state" | "notion">,
  itemId: string,
): Promise<Finding[]> {
  const { state } = context;
  const posts = [...state.comments.posts(itemId).values()].filter(({ notionId }) => notionId);
  if (posts.length === 0) return [];
  try {
    const actual = await listComments(context.notion, state.pages.requireLiveId(itemId));
    return posts
      .filter(({ notionId, text }) => !actual.some((comment) => comment.id === notionId && reads(comment, text)))
      .map((post) =>
        warning(
          "comment-differs",
          `Notion does not show ${nameOfPost(post)} as it was sent. It was resolved, edited or deleted there.`,
        ),
      );
  } catch (error) {
    if (error instanceof Forbidden) return [];
    throw error;
  }
}

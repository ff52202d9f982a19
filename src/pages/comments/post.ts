import type { CommentObjectResponse } from "@notionhq/client";
import type { Span } from "../../core/blocks/model.ts";
import { toRichText } from "../../core/blocks/to-notion.ts";
import { plainText } from "../../core/blocks/tree.ts";
import { digest } from "../../core/digest.ts";
import { ItemFailure, ignoring, on } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import { head } from "../../core/text/text.ts";
import { listComments } from "../../notion/calls.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { authorOf, commentSpans, refusalSpans } from "../../plan/comment-text.ts";
import { commentsOf, unpostedComments } from "../../plan/comments.ts";
import type { Outline } from "../../plan/outline.ts";
import { forEachIsolated, type PageContext, type StageContext } from "../../run.ts";
import type { Comment, LivePage, Post, Thread } from "../../state/index.ts";
import { reads } from "./check.ts";
import { matchEarlierComments } from "./earlier.ts";
import { reportOnPosts } from "./findings.ts";

async function unrecorded(
  context: Pick<PageContext, "state" | "notion">,
  { itemId, pageId }: LivePage,
): Promise<CommentObjectResponse[]> {
  const recorded = new Set([...context.state.comments.posts(itemId).values()].map(({ notionId }) => notionId));
  return (await listComments(context.notion, pageId)).filter(({ id }) => !recorded.has(id));
}

/** Posts the threads of one card, each comment once and in order. */
class CommentPoster {
  readonly #context: Pick<PageContext, "state" | "notion" | "recordAction">;
  readonly #page: LivePage;
  readonly #item: Item;
  /** The comments that an earlier migration left on the page, by their id in Guru. */
  #earlier: Map<string, Post> | undefined;

  constructor(context: Pick<PageContext, "state" | "notion" | "recordAction">, page: LivePage, pageIsNew: boolean) {
    this.#context = context;
    this.#earlier = pageIsNew ? new Map() : undefined;
    this.#page = page;
    this.#item = context.state.items.require(page.itemId);
  }

  #record(comment: Comment, post: Post | undefined): void {
    this.#context.state.comments.putPost(this.#item.id, comment.id, post);
  }

  async #find(text: string, discussionId: string | undefined): Promise<CommentObjectResponse | undefined> {
    const candidates = await unrecorded(this.#context, this.#page).catch(ignoring(Forbidden));
    if (!candidates)
      throw new ItemFailure(
        "comment-unclear",
        "A comment may or may not have been saved, and this Notion token cannot read comments to tell. Give it that capability, and run the command again.",
      );
    return candidates.find((each) => reads(each, text) && (discussionId ?? each.discussion_id) === each.discussion_id);
  }

  async #send(
    comment: Comment,
    spans: Span[],
    discussionId: string | undefined,
    about: Pick<Post, "digest" | "refused">,
  ): Promise<Post> {
    const { notion } = this.#context;
    const text = plainText(spans);
    const place = discussionId ? { discussion_id: discussionId } : { parent: { page_id: this.#page.pageId } };
    const display_name = { type: "custom", custom: { name: head(authorOf(comment), 100) } } as const;
    return notion.retryAfterChecking(async (after) => {
      const intent = this.#context.state.comments.posts(this.#item.id).get(comment.id);
      if (after || intent) this.#context.state.pages.update(this.#item.id, { unclearWriteAt: Date.now() });
      const saved = intent && (await this.#find(intent.text, discussionId));
      if (saved) return { ...intent, notionId: saved.id, discussionId: saved.discussion_id };
      this.#record(comment, { text, ...about });
      try {
        const made = await notion.write((client) =>
          client.comments.create({ ...place, display_name, rich_text: toRichText(spans) }),
        );
        return {
          text,
          ...about,
          notionId: made.id,
          discussionId: "discussion_id" in made ? made.discussion_id : discussionId,
        };
      } catch (error) {
        if (error instanceof RejectedError || error instanceof NotFoundError || error instanceof Forbidden)
          this.#record(comment, undefined);
        throw error;
      }
    });
  }

  /**
   * Posts a comment. A reply whose thread was deleted in Notion starts a new one, and a text that Notion refuses
   * becomes a note.
   */
  async #sendOrSubstitute(comment: Comment, resolved: boolean, discussionId: string | undefined): Promise<Post> {
    const spans = commentSpans(this.#context.state, this.#item, comment, resolved);
    try {
      return await this.#send(comment, spans, discussionId, { digest: digest(spans) });
    } catch (error) {
      const threadIsGone =
        discussionId &&
        (error instanceof NotFoundError || (error instanceof RejectedError && /discussion/i.test(error.message)));
      if (threadIsGone) return this.#sendOrSubstitute(comment, resolved, undefined);
      if (!(error instanceof RejectedError)) throw error;
      return this.#send(comment, refusalSpans(this.#item, comment, resolved), discussionId, {
        digest: digest(spans),
        refused: error.message,
      });
    }
  }

  async #adopted(comment: Comment): Promise<Post | undefined> {
    if (!this.#earlier) {
      const actual = await unrecorded(this.#context, this.#page).catch(on(Forbidden, () => []));
      this.#earlier = matchEarlierComments(this.#context, this.#item, actual);
    }
    return this.#earlier.get(comment.id);
  }

  async post(thread: Thread): Promise<void> {
    let discussionId: string | undefined;
    for (const { comment, resolved } of commentsOf(thread)) {
      let post = this.#context.state.comments.posts(this.#item.id).get(comment.id);
      if (!post?.notionId) {
        const earlier = post ? undefined : await this.#adopted(comment);
        post = earlier ?? (await this.#sendOrSubstitute(comment, resolved, discussionId));
        this.#record(comment, post);
        if (!earlier) this.#context.recordAction(this.#item.id, "comment");
      }
      discussionId = post.discussionId ?? discussionId;
    }
  }
}

/**
 * Posts the comments that are not in Notion yet. Without the capability for that, it says so once. The pages of the
 * `created` items are new, so they are not searched for earlier comments.
 */
export async function postComments(
  context: StageContext,
  outline: Outline,
  created: ReadonlySet<string>,
): Promise<void> {
  const { state, scope } = context;
  const pages = outline.items.flatMap(
    ({ id }) => (!scope.skipped.has(id) && unpostedComments(state, id).length > 0 && state.pages.live(id)) || [],
  );
  let forbidden = false;
  await forEachIsolated(context, "Posting the comments of cards", "comments", pages, async (page) => {
    const poster = new CommentPoster(context, page, created.has(page.itemId));
    try {
      for (const thread of new Set(unpostedComments(state, page.itemId))) if (!forbidden) await poster.post(thread);
    } catch (error) {
      if (error instanceof Forbidden) forbidden = true;
      // A page that is gone gets no comments. Validation reports it.
      else if (!(error instanceof NotFoundError)) throw error;
    }
    reportOnPosts(state, page.itemId);
  });
  if (forbidden) {
    context.findings.push(
      warning(
        "comments-not-allowed",
        "Comments were not brought over: this Notion connection may not insert them. Give it the capabilities to read and insert comments, and run the command again.",
      ),
    );
  }
}

/** Deletes the copies of a comment that an unclear write left on a page. */
export async function removeLateComments(
  context: Pick<StageContext, "state" | "notion" | "findings">,
  page: LivePage,
): Promise<void> {
  const posts = [...context.state.comments.posts(page.itemId).values()];
  if (posts.length === 0 || posts.some(({ notionId }) => !notionId)) return;
  try {
    for (const copy of await unrecorded(context, page)) {
      if (!context.notion.authors.mayBeUs(copy.created_by.id) || !posts.some(({ text }) => reads(copy, text))) continue;
      await context.notion.writeIdempotent((client) => client.comments.delete({ comment_id: copy.id }));
    }
  } catch (error) {
    if (error instanceof RejectedError)
      context.findings.push(
        warning("comment-doubled", "One of its comments was saved twice. Delete one by hand.", { itemId: page.itemId }),
      );
    else if (!(error instanceof Forbidden || error instanceof NotFoundError)) throw error;
  }
}

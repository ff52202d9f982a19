import type { CommentObjectResponse } from "@notionhq/client";
import type { Span } from "../../core/blocks/model.ts";
import { toRichText } from "../../core/blocks/to-notion.ts";
import { plainText } from "../../core/blocks/tree.ts";
import { digest } from "../../core/digest.ts";
import { ItemFailure } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import type { Item } from "../../core/model/items.ts";
import { head } from "../../core/text/text.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { type Connection, forEachConcurrently, isolateFailure, type Run, recordAction } from "../../run.ts";
import type { Comment, LivePage, Post, Thread } from "../../state/index.ts";
import { rowSettingsOf } from "../plan/database-specs.ts";
import type { Outline } from "../plan/outline.ts";
import { listComments, reads } from "./check.ts";
import { reportRefusals } from "./findings.ts";
import { authorOf, commentSpans, refusalSpans } from "./text.ts";

/** The comments on a page that the state does not record. */
async function unrecorded(
  { state }: Run,
  connection: Connection,
  { itemId, pageId }: LivePage,
): Promise<CommentObjectResponse[]> {
  const recorded = new Set([...state.comments.posts(itemId).values()].map(({ notionId }) => notionId));
  return (await listComments(connection, pageId)).filter(({ id }) => !recorded.has(id));
}

/** Posts the threads of one card, each comment once and in order. */
class CommentPoster {
  readonly #run: Run;
  readonly #connection: Connection;
  readonly #page: LivePage;
  readonly #item: Item;
  /** What the page held before this run wrote to it, where the page is older than the state. */
  #earlier: CommentObjectResponse[] | undefined;

  constructor(run: Run, connection: Connection, page: LivePage) {
    this.#run = run;
    this.#connection = connection;
    this.#page = page;
    this.#item = run.state.items.require(page.itemId);
  }

  #record(comment: Comment, post: Post | undefined): void {
    this.#run.state.comments.putPost(this.#item.id, comment.id, post);
  }

  async #find(text: string, discussionId: string | undefined): Promise<CommentObjectResponse | undefined> {
    try {
      const candidates = await unrecorded(this.#run, this.#connection, this.#page);
      return candidates.find(
        (each) => reads(each, text) && (discussionId ?? each.discussion_id) === each.discussion_id,
      );
    } catch (error) {
      if (!(error instanceof Forbidden)) throw error;
      throw new ItemFailure(
        "comment-unclear",
        "A comment may or may not have been saved, and this Notion token cannot read comments to tell. Give it that capability, and run the command again.",
      );
    }
  }

  async #send(
    comment: Comment,
    spans: Span[],
    discussionId: string | undefined,
    about: Pick<Post, "digest" | "refused">,
  ): Promise<Post> {
    const { notion } = this.#connection;
    const text = plainText(spans);
    const place = discussionId ? { discussion_id: discussionId } : { parent: { page_id: this.#page.pageId } };
    const display_name = { type: "custom", custom: { name: head(authorOf(comment), 100) } } as const;
    return notion.retryAfterChecking(async (after) => {
      const intent = this.#run.state.comments.posts(this.#item.id).get(comment.id);
      if (after || intent) this.#run.state.pages.update(this.#item.id, { unclearWriteAt: Date.now() });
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

  /** If Notion refuses a reply, its thread may have been deleted there. If it refuses a new thread too, it is the text. */
  async #sendInSomeForm(comment: Comment, resolved: boolean, discussionId: string | undefined): Promise<Post> {
    const spans = commentSpans(this.#run.state, this.#item, comment, resolved);
    try {
      return await this.#send(comment, spans, discussionId, { digest: digest(spans) });
    } catch (error) {
      const threadIsGone =
        discussionId &&
        (error instanceof NotFoundError || (error instanceof RejectedError && /discussion/i.test(error.message)));
      if (threadIsGone) return this.#sendInSomeForm(comment, resolved, undefined);
      if (!(error instanceof RejectedError)) throw error;
      return this.#send(comment, refusalSpans(this.#item, comment, resolved), discussionId, {
        digest: digest(spans),
        refused: error.message,
      });
    }
  }

  async #adopted(comment: Comment, resolved: boolean): Promise<Post | undefined> {
    if (this.#run.actions.get(this.#item.id)?.has("create")) return undefined;
    const earlier: CommentObjectResponse[] =
      this.#earlier ??
      (await unrecorded(this.#run, this.#connection, this.#page).catch((error: unknown) =>
        error instanceof Forbidden ? [] : Promise.reject(error),
      ));
    this.#earlier = earlier;
    for (const state of [resolved, !resolved]) {
      const spans = commentSpans(this.#run.state, this.#item, comment, state);
      const text = plainText(spans);
      const index = earlier.findIndex((each) => reads(each, text));
      const [found] = index < 0 ? [] : earlier.splice(index, 1);
      if (found) return { text, digest: digest(spans), notionId: found.id, discussionId: found.discussion_id };
    }
    return undefined;
  }

  async post(thread: Thread): Promise<void> {
    let discussionId: string | undefined;
    for (const comment of [thread, ...thread.replies]) {
      let post = this.#run.state.comments.posts(this.#item.id).get(comment.id);
      if (!post?.notionId) {
        const resolved = thread.resolved && comment === thread;
        const earlier = post ? undefined : await this.#adopted(comment, resolved);
        post = earlier ?? (await this.#sendInSomeForm(comment, resolved, discussionId));
        this.#record(comment, post);
        if (!earlier) recordAction(this.#run, this.#item.id, "comment");
      }
      discussionId = post.discussionId ?? discussionId;
    }
  }
}

function threadsDue(run: Run, itemId: string, withResolved: boolean): Thread[] {
  if (run.skipped.has(itemId)) return [];
  const threads = run.state.comments.threads(itemId).filter(({ resolved }) => withResolved || !resolved);
  const posts = threads.length > 0 ? run.state.comments.posts(itemId) : undefined;
  return threads.filter((thread) => [thread, ...thread.replies].some(({ id }) => !posts?.get(id)?.notionId));
}

/** Posts the comments that are not in Notion yet. Without the capability for that, it says so once. */
export async function postComments(run: Run, connection: Connection, outline: Outline): Promise<void> {
  const { comments: which = "open" } = rowSettingsOf(run);
  const pages =
    which === "none"
      ? []
      : outline.items.flatMap(
          ({ id }) => (threadsDue(run, id, which === "all").length > 0 && run.state.pages.live(id)) || [],
        );
  let forbidden = false;
  await forEachConcurrently(
    run,
    { label: "Posting the comments of cards", workers: connection.notion.workers },
    pages,
    (page) =>
      isolateFailure(run, page.itemId, "comments", async () => {
        const poster = new CommentPoster(run, connection, page);
        try {
          for (const thread of threadsDue(run, page.itemId, which === "all")) if (!forbidden) await poster.post(thread);
        } catch (error) {
          if (error instanceof Forbidden) forbidden = true;
          // A page that is gone is reported as that.
          else if (!(error instanceof NotFoundError)) throw error;
        }
        reportRefusals(run.state, page.itemId);
      }),
  );
  if (forbidden) {
    run.findings.push(
      warning(
        "comments-not-allowed",
        "Comments were not brought over: this Notion connection may not insert them. Give it the capabilities to read and insert comments, and run the command again.",
      ),
    );
  }
}

/** For a page that had an unclear write. */
export async function removeLateComments(run: Run, connection: Connection, page: LivePage): Promise<void> {
  const posts = [...run.state.comments.posts(page.itemId).values()];
  if (posts.length === 0 || posts.some(({ notionId }) => !notionId)) return;
  try {
    for (const copy of await unrecorded(run, connection, page)) {
      if (copy.created_by.id !== connection.workspace.userId || !posts.some(({ text }) => reads(copy, text))) continue;
      await connection.notion.writeIdempotent((client) => client.comments.delete({ comment_id: copy.id }));
    }
  } catch (error) {
    if (error instanceof RejectedError)
      run.findings.push({
        ...warning("comment-doubled", "One of its comments was saved twice. Delete one by hand."),
        itemId: page.itemId,
      });
    else if (!(error instanceof Forbidden || error instanceof NotFoundError)) throw error;
  }
}

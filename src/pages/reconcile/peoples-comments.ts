import type { CommentObjectResponse } from "@notionhq/client";
import { digest } from "../../core/digest.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { quote } from "../../core/text/text.ts";
import { commentText, listComments } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import type { PageContext } from "../../run.ts";
import { flattenNotionBlocks, type NotionBlock } from "./read-page.ts";
import type { Work } from "./work.ts";

/** Finds people's comments, which go to the trash with their block. Notion lists those of one block at a time. */
export class PeoplesComments {
  /** Set if the token may not read comments, so that none could be looked for. */
  forbidden = false;
  readonly #notion: Notion;
  readonly #posted: Set<string | undefined>;
  readonly #found = new Map<string, Work[]>();

  constructor({ state, notion }: Pick<PageContext, "state" | "notion">, itemId: string) {
    this.#notion = notion;
    this.#posted = new Set([...state.comments.posts(itemId).values()].map(({ notionId }) => notionId));
  }

  /** Only a connection can post under a name of its choice, as this tool does. */
  #isPeoples({ id, created_by, display_name }: CommentObjectResponse): boolean {
    const { authors } = this.#notion;
    const isOurs =
      authors.isToolAlone(created_by.id) || (authors.madeOurPages(created_by.id) && display_name?.type === "custom");
    return !isOurs && !this.#posted.has(id);
  }

  async #list(id: string): Promise<CommentObjectResponse[]> {
    try {
      return this.forbidden ? [] : await listComments(this.#notion, id);
    } catch (error) {
      if (error instanceof Forbidden) this.forbidden = true;
      else if (!(error instanceof NotFoundError || error instanceof RejectedError)) throw error;
      return [];
    }
  }

  /** Returns the comments on a block or page. Each id is asked about once. */
  async on(id: string): Promise<Work[]> {
    const found =
      this.#found.get(id) ??
      (await this.#list(id))
        .filter((comment) => this.#isPeoples(comment))
        .map((comment) => {
          const text = commentText(comment);
          return { key: `comment ${comment.id} ${digest(text)}`, description: `the comment ${quote(text)}` };
        });
    this.#found.set(id, found);
    return found;
  }

  async under(blocks: readonly NotionBlock[]): Promise<Work[]> {
    const found: Work[] = [];
    for (const { id } of flattenNotionBlocks(blocks)) found.push(...(await this.on(id)));
    return found;
  }
}

export const COMMENTS_UNSEEN: Finding = warning(
  "comments-unseen",
  "This Notion token cannot read comments, so it could not look for people's comments on what goes to the trash.",
);

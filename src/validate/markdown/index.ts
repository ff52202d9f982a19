// Listing a page takes a request for each block with children, and its Markdown takes one. But the dialect is known
// from documentation alone, so the Markdown may only confirm a page. Whatever else happens here, the page is listed, and
// the listing alone can report a difference.

import type { BlockObjectResponse } from "@notionhq/client";
import type { Block } from "../../core/blocks/model.ts";
import { endsRun, messageOf } from "../../core/errors.ts";
import { Trial } from "../../core/net/trial.ts";
import { listChildren, readMarkdown } from "../../notion/calls.ts";
import type { StageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { compareListed, compareShown } from "./compare.ts";
import { parseMarkdown } from "./parse-blocks.ts";
import { Unconfirmed } from "./syntax.ts";
import { blocksToList, listingCost } from "./unshown.ts";

export { readBackCost } from "./unshown.ts";

type Context = Pick<StageContext, "state" | "notion" | "stored" | "progress" | "signal">;

/** The listings of a page, by the id of the page or block. What is listed here is added, for the fallback. */
type Listed = Map<string, BlockObjectResponse[]>;

/** Returns why a page's Markdown does not confirm these blocks, or undefined if it does. */
export async function doubtAbout(
  { notion, stored, signal }: Omit<Context, "state" | "progress">,
  pageId: string,
  body: readonly Block[],
): Promise<string | undefined> {
  try {
    const files = compareShown(body, parseMarkdown(await readMarkdown(notion, pageId)));
    for (const { url, hash } of files)
      if (!(await stored.confirms(url, hash))) throw new Unconfirmed("a file is not confirmed by its address");
    return undefined;
  } catch (error) {
    // If the fault is one that ends the run, such as a revoked token, the listing will meet it too.
    signal.throwIfAborted();
    return messageOf(error);
  }
}

/** Confirms pages by their Markdown, for as long as that saves requests. */
export class MarkdownCheck {
  readonly #context: Context;
  readonly #trial = new Trial();
  readonly #triesEveryPage: boolean;
  #hasSaidSo = false;

  /** A page that one request lists is listed, which is exact, unless the caller needs to learn whether Markdown works. */
  constructor(context: Context, { triesEveryPage }: { triesEveryPage: boolean }) {
    this.#context = context;
    this.#triesEveryPage = triesEveryPage;
  }

  get isGivenUp(): boolean {
    return this.#trial.isOver;
  }

  /** A page that somebody else has edited, or that differed before, is unlikely to be confirmed. */
  #mayAgree({ itemId }: LivePage, editedBy: string | undefined): boolean {
    const { facts, findings } = this.#context.state;
    if (!editedBy || !this.#context.notion.authors.madeOurPages(editedBy)) return false;
    const differed = findings
      .of(itemId)
      .some(({ source, kind }) => source === "validate" && kind !== "comment-differs");
    return !differed && !facts.get(itemId, "merged") && !facts.get(itemId, "kept");
  }

  async #attempt(pageId: string, body: readonly Block[]): Promise<boolean> {
    const { progress } = this.#context;
    const agrees = await this.#trial.attempt(async () => {
      const doubt = await doubtAbout(this.#context, pageId, body);
      if (doubt) progress.debug(`The Markdown of page ${pageId} does not confirm it: ${doubt}`);
      return !doubt;
    });
    if (this.isGivenUp && !this.#hasSaidSo)
      progress.info("Notion's Markdown rarely confirms a page here, so this run reads pages back block by block.");
    this.#hasSaidSo = this.isGivenUp;
    return agrees;
  }

  /** Tells whether the page is proven to hold these blocks. `editedBy` is its last editor. */
  async confirms(
    record: LivePage,
    body: readonly Block[],
    editedBy: string | undefined,
    listed: Listed,
  ): Promise<boolean> {
    const { notion } = this.#context;
    if (!this.#triesEveryPage && listingCost(body) <= 1) return false;
    const isChosen = blocksToList(body, notion.authors.isToolAlone(editedBy ?? ""));
    if (!isChosen || listed.size > 0) return false;
    if (!this.#mayAgree(record, editedBy)) {
      // If something edits every new page, such as an automation, reading all of them back would be dear.
      return this.#triesEveryPage && this.#trial.attempt(async () => false);
    }
    if (!(await this.#attempt(record.pageId, body))) return false;
    try {
      await compareListed(record.pageId, body, isChosen, async (id) => {
        const listing = await listChildren(notion, id);
        listed.set(id, listing);
        return listing;
      });
      return true;
    } catch (error) {
      if (endsRun(error)) throw error;
      return false;
    }
  }
}

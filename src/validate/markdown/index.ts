// Listing a page takes a request for each block with children, and its Markdown takes one. But the dialect is known
// at second hand, so the Markdown may only confirm a page. Whatever else happens here, the page is listed, and
// the listing alone can report a difference.

import type { Block } from "../../core/blocks/model.ts";
import { endsRun, messageOf } from "../../core/errors.ts";
import { Trial } from "../../core/net/trial.ts";
import { readMarkdown } from "../../notion/calls.ts";
import { type Listed, listAlong } from "../../pages/reconcile/index.ts";
import { isKnownToDiffer } from "../../plan/condition.ts";
import type { StageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { compareShown, type Unproven } from "./compare.ts";
import { parseMarkdown } from "./parse-blocks.ts";
import { Unconfirmed } from "./syntax.ts";
import { blocksToList, listingCost, needsListing } from "./unshown.ts";

type Context = Pick<StageContext, "state" | "options" | "notion" | "stored" | "progress" | "signal">;

/** Returns what a page's Markdown leaves open of these blocks, or else why it does not confirm them. */
export async function readAsMarkdown(
  { notion, stored, signal, options }: Omit<Context, "state" | "progress">,
  pageId: string,
  body: readonly Block[],
  { skipsFiles = false } = {},
): Promise<Unproven | string> {
  try {
    const unproven = compareShown(body, parseMarkdown(await readMarkdown(notion, pageId)));
    for (const { url, hash } of skipsFiles ? [] : unproven.files)
      if (!(await stored.confirms(url, hash))) throw new Unconfirmed("a file is not confirmed by its address");
    return unproven;
  } catch (error) {
    // If the fault is one that ends the run, such as a revoked token, the listing will meet it too.
    signal.throwIfAborted();
    const why = error instanceof Unconfirmed ? error.shape : "it is refused, cut short or in an unknown form";
    if (!options.dryRun)
      options.log.surprise("Notion", `The Markdown does not confirm a page: ${why}`, {
        url: `/v1/pages/${pageId}/markdown`,
      });
    return messageOf(error);
  }
}

interface MarkdownUse {
  /** A page that one request lists is listed, which is exact, unless the caller needs to learn whether Markdown works. */
  triesEveryPage?: boolean;
  /** The files are not downloaded, and so not proven. */
  skipsFiles?: boolean;
}

/** Confirms pages by their Markdown, for as long as that saves requests. */
export class MarkdownCheck {
  readonly #context: Context;
  readonly #trial = new Trial();
  readonly #use: MarkdownUse;
  #hasSaidSo = false;

  constructor(context: Context, use: MarkdownUse) {
    this.#context = context;
    this.#use = use;
  }

  get isGivenUp(): boolean {
    return this.#trial.isOver;
  }

  /** A page that somebody else has edited, or that differed before, is unlikely to be confirmed. */
  #mayAgree({ itemId }: LivePage, editedBy: string | undefined): boolean {
    const { state, notion } = this.#context;
    return !!editedBy && notion.authors.madeOurPages(editedBy) && !isKnownToDiffer(state, itemId);
  }

  async #attempt(pageId: string, body: readonly Block[]): Promise<Unproven | undefined> {
    const { progress } = this.#context;
    let unproven: Unproven | undefined;
    await this.#trial.attempt(async () => {
      const answer = await readAsMarkdown(this.#context, pageId, body, this.#use);
      if (typeof answer === "string") progress.debug(`The Markdown of page ${pageId} does not confirm it: ${answer}`);
      else unproven = answer;
      return unproven !== undefined;
    });
    if (this.isGivenUp && !this.#hasSaidSo)
      progress.info("Notion's Markdown rarely confirms a page here, so this run reads pages back block by block.");
    this.#hasSaidSo = this.isGivenUp;
    return unproven;
  }

  /** Tells whether the page is proven to hold these blocks. `editedBy` is its last editor. */
  async confirms(
    record: LivePage,
    body: readonly Block[],
    editedBy: string | undefined,
    listed: Listed,
  ): Promise<boolean> {
    const { notion } = this.#context;
    if (!this.#use.triesEveryPage && listingCost(body) <= 1) return false;
    const isChosen = blocksToList(body, notion.authors.isToolAlone(editedBy ?? ""));
    if (!isChosen || listed.size > 0) return false;
    if (!this.#mayAgree(record, editedBy)) {
      // If something edits every new page, such as an automation, reading all of them back would be dear.
      return !!this.#use.triesEveryPage && this.#trial.attempt(async () => false);
    }
    const unproven = await this.#attempt(record.pageId, body);
    if (!unproven) return false;
    const isTrusted = isChosen === needsListing;
    const isListed = (block: Block): boolean => isChosen(block) || (!isTrusted && unproven.doubtful.has(block));
    try {
      return (await listAlong(notion, record.pageId, body, isListed, listed)) !== undefined;
    } catch (error) {
      if (endsRun(error)) throw error;
      return false;
    }
  }
}

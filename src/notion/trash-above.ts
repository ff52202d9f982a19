import type { BlockObjectResponse, PageObjectResponse } from "@notionhq/client";
import { findBlock, findPage } from "./calls.ts";
import type { Notion } from "./client.ts";

type Located = Pick<BlockObjectResponse | PageObjectResponse, "parent">;

/** A page under one that is in the trash may not say so itself, so this walks up from it. */
export class TrashAbove {
  readonly #notion: Notion;
  readonly #tops: readonly string[];
  readonly #answers = new Map<string, Promise<string | undefined>>();

  /** The walk ends at `tops`, which are known to be outside the trash. */
  constructor(notion: Notion, tops: readonly string[]) {
    this.#notion = notion;
    this.#tops = tops;
  }

  async #from(id: string): Promise<string | undefined> {
    const block = await findBlock(this.#notion, id);
    return block && ((await this.highest(block)) ?? (block.in_trash ? block.id : undefined));
  }

  async highest({ parent }: Located): Promise<string | undefined> {
    const id = parent.type === "page_id" ? parent.page_id : parent.type === "block_id" ? parent.block_id : undefined;
    if (!id || this.#tops.includes(id)) return undefined;
    if (!this.#answers.has(id)) this.#answers.set(id, this.#from(id));
    return this.#answers.get(id);
  }

  /** Returns a page unless it is in the trash, by itself or with one above it, or is not shared. */
  async standing(pageId: string): Promise<PageObjectResponse | undefined> {
    const page = await findPage(this.#notion, pageId);
    return page && !page.in_trash && !(await this.highest(page)) ? page : undefined;
  }

  /** Whoever takes a page out of the trash calls this. */
  forget(): void {
    this.#answers.clear();
  }
}

import type { BlockObjectResponse } from "@notionhq/client";

/** People may have edited a page since, and the addresses of its files last an hour. */
const FRESH_MS = 10 * 60_000;
const MOST_BLOCKS = 20_000;

type PageListings = Map<string, BlockObjectResponse[]>;

/**
 * Keeps what one stage has listed and a later one would list again. Whoever writes to a page takes its listings away.
 */
export class Listings {
  readonly #pages = new Map<string, { at: number; listings: PageListings }>();
  #blocks = 0;

  keep(pageId: string, parentId: string, listing: BlockObjectResponse[]): void {
    this.#blocks += listing.length;
    if (this.#blocks > MOST_BLOCKS) return;
    const page = this.#pages.get(pageId) ?? { at: Date.now(), listings: new Map() };
    this.#pages.set(pageId, page);
    page.listings.set(parentId, listing);
  }

  /** Returns a page's listings, by the id of the page or block that was listed, and forgets them. */
  take(pageId: string): PageListings | undefined {
    const page = this.#pages.get(pageId);
    this.#pages.delete(pageId);
    return page && Date.now() - page.at < FRESH_MS ? page.listings : undefined;
  }
}

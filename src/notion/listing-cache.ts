import type { BlockObjectResponse } from "@notionhq/client";

/** People may have edited a page since, and the addresses of its files last an hour. */
const FRESH_MS = 10 * 60_000;
const MOST_BLOCKS = 20_000;

type PageListings = Map<string, BlockObjectResponse[]>;

/**
 * Keeps what one stage has listed and a later one would list again. Whoever writes to a page takes its listings away.
 */
export class Listings {
  /** The page that was listed first comes first. */
  readonly #pages = new Map<string, { at: number; listings: PageListings }>();
  #blocks = 0;

  /** To make room for a listing, the oldest pages are forgotten. */
  put(pageId: string, parentId: string, listing: BlockObjectResponse[]): void {
    const page = this.#pages.get(pageId) ?? { at: Date.now(), listings: new Map() };
    this.#pages.set(pageId, page);
    this.#blocks += listing.length - (page.listings.get(parentId)?.length ?? 0);
    page.listings.set(parentId, listing);
    for (const oldest of this.#pages.keys()) {
      if (this.#blocks <= MOST_BLOCKS) return;
      this.take(oldest);
    }
  }

  take(pageId: string): PageListings | undefined {
    const page = this.#pages.get(pageId);
    this.#pages.delete(pageId);
    for (const listing of page?.listings.values() ?? []) this.#blocks -= listing.length;
    return page && Date.now() - page.at < FRESH_MS ? page.listings : undefined;
  }
}

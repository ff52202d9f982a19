// The schedule creates the pages of a folder in any order, and Notion can hardly reorder pages afterwards.
// So each page is created right after the nearest one before it that exists already.
//
// Say Guru's order is A, B, C, D, and the pages come in the order C, A, D, B.
//
//   Page   Is created               The folder then holds
//   C      at the end               C
//   A      before the first page    A C
//   D      after C                  A C D
//   B      after A                  A B C D
//
// A gap is the room after an existing page, or before the first. D and B go into different gaps, so they may be in
// flight together. A and B may not: both would go before C, and the faster request would decide their order.

import type { BlockObjectResponse } from "@notionhq/client";
import { paragraph } from "../core/blocks/tree.ts";
import { on } from "../core/errors.ts";
import { listChildren } from "../notion/calls.ts";
import type { Notion } from "../notion/client.ts";
import { UnreadableError } from "../notion/errors.ts";
import type { ExpectedPage } from "../plan/expected-page.ts";
import { markerOf } from "../plan/header.ts";
import type { Destination, Identity, PagePosition } from "./destination.ts";

function afterBlock(id: string): PagePosition {
  return { position: { type: "after_block", after_block: { id } } };
}

/** Creates the pages under one parent, so that they end up in Guru's order. */
export class SiblingOrder implements Destination {
  readonly id: string;
  readonly parent: { page_id: string };
  readonly #notion: Notion;
  readonly #indexes: Map<string, number>;
  readonly #pageIds: (string | undefined)[];
  readonly #busyGaps = new Set<number>();
  #waiters: (() => void)[] = [];
  #start: PagePosition | undefined;
  #oneWriter = false;

  /** `items` are in order, each with its page if that is under this parent. */
  constructor(notion: Notion, pageId: string, items: readonly { id: string; pageId: string | undefined }[]) {
    this.id = pageId;
    this.parent = { page_id: pageId };
    this.#notion = notion;
    this.#indexes = new Map(items.map(({ id }, index) => [id, index]));
    this.#pageIds = items.map((item) => item.pageId);
  }

  /** Takes in what the parent really holds: a page that somebody trashed or moved marks no place. */
  learn(listing: readonly BlockObjectResponse[], known = new Set(this.#pageIds)): void {
    const listed = new Set(listing.map(({ id }) => id));
    this.#pageIds.forEach((id, index) => {
      if (id && known.has(id) && !listed.has(id)) this.#pageIds[index] = undefined;
    });
    const ours = new Set(this.#pageIds);
    const first = listing.findIndex(({ id }) => ours.has(id));
    const before = listing[first - 1];
    if (first >= 0) this.#start = before ? afterBlock(before.id) : { position: { type: "page_start" } };
  }

  async relearn(): Promise<void> {
    const known = new Set(this.#pageIds);
    this.learn(await listChildren(this.#notion, this.id), known);
  }

  identity({ item }: ExpectedPage): Identity {
    return { blocks: [paragraph([markerOf(item)])], properties: {} };
  }

  keepToOneWriter(): void {
    this.#oneWriter = true;
  }

  #gapOf(itemId: string): number {
    let gap = (this.#indexes.get(itemId) ?? 0) - 1;
    while (gap >= 0 && !this.#pageIds[gap]) gap--;
    return gap;
  }

  async positionOf(itemId: string): Promise<PagePosition> {
    const before = this.#pageIds[this.#gapOf(itemId)];
    if (before) return afterBlock(before);
    // The first page goes after the parent's own text, whose ids the reply to its creation did not name.
    // If it cannot be listed, a page in the wrong place is better than none. Validation warns of the order.
    if (!this.#start && this.#pageIds.some(Boolean))
      await this.relearn().catch(on(UnreadableError, () => (this.#start = {})));
    return (this.#pageIds.some(Boolean) && this.#start) || {};
  }

  /** Runs `create`, which returns the new page's id, when nothing else is being put into the item's gap. */
  async place(itemId: string, create: () => Promise<string>): Promise<void> {
    while (this.#busyGaps.has(this.#gapOf(itemId)) || (this.#oneWriter && this.#busyGaps.size > 0)) {
      await new Promise<void>((wake) => this.#waiters.push(wake));
    }
    const gap = this.#gapOf(itemId);
    this.#busyGaps.add(gap);
    try {
      this.#pageIds[this.#indexes.get(itemId) ?? 0] = await create();
    } finally {
      this.#busyGaps.delete(gap);
      const waiters = this.#waiters;
      this.#waiters = [];
      for (const wake of waiters) wake();
    }
  }
}

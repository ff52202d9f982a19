import { openingBlocks } from "../core/blocks/chunks.ts";
import type { Block, GuruLink } from "../core/blocks/model.ts";
import { type Properties, toRequestProperties } from "../core/blocks/properties.ts";
import { treeDigest } from "../core/blocks/signature.ts";
import { toRequest } from "../core/blocks/to-notion.ts";
import { flatten, hasMentions, spansOf } from "../core/blocks/tree.ts";
import { trashed } from "../core/model/findings.ts";
import { blockedConnection, NotFoundError, RejectedError } from "../notion/errors.ts";
import {
  copiesOf,
  filesToRetry,
  filesToStore,
  hashesIn,
  noteStoredValues,
  recordWritten,
  storeFiles,
} from "../pages/reconcile/index.ts";
import { iconOf } from "../plan/additions.ts";
import { contentOf } from "../plan/cleanup.ts";
import { type ExpectedPage, expectedPage } from "../plan/expected-page.ts";
import { linkedItemId } from "../plan/links.ts";
import { emptyValue, fingerprint } from "../plan/refused-content.ts";
import type { PageContext } from "../run.ts";
import type { Destination } from "./destination.ts";

/**
 * Returns the part of a card that can be written now, which is all before the first link to a page yet to come. Stores
 * the files that the page's first request needs.
 */
async function writablePart(
  context: Pick<PageContext, "state" | "store">,
  itemId: string,
  isComing: (id: string) => boolean,
): Promise<{ expected: ExpectedPage; whole: boolean }> {
  const { state } = context;
  const item = state.items.require(itemId);
  const blocks = contentOf(state, itemId);
  const isAwaited = (link: GuruLink): boolean => {
    const targetId = linkedItemId(state, item, link);
    return targetId !== undefined && isComing(targetId);
  };
  const waits = (block: Block): boolean =>
    flatten([block]).some((each) =>
      spansOf(each)
        .flat()
        .some(({ guru }) => guru && isAwaited(guru)),
    );
  const end = blocks.findIndex(waits);
  const part = end < 0 ? blocks : blocks.slice(0, end);
  const draft = expectedPage(state, itemId, part);
  // An import takes its time, however many go together. So all go first, and the page is not left half-written meanwhile.
  const { isStaging } = context.store;
  const page = isStaging && end >= 0 ? expectedPage(state, itemId) : draft;
  const due = filesToStore(context, page, isStaging ? page.body : openingBlocks(page.body));
  const files = [...filesToRetry(context, draft), ...due];
  await storeFiles(context.store, files);
  return { expected: files.length > 0 ? expectedPage(state, itemId, part) : draft, whole: end < 0 };
}

class PageCreation {
  readonly #context: PageContext;
  readonly #destination: Destination;
  readonly #expected: ExpectedPage;
  readonly #whole: boolean;

  constructor(
    context: PageContext,
    destination: Destination,
    { expected, whole }: { expected: ExpectedPage; whole: boolean },
  ) {
    this.#context = context;
    this.#destination = destination;
    this.#expected = expected;
    this.#whole = whole;
  }

  /** Records the intent, writes, and leaves it to the caller to record the result. */
  async #send(blocks: Block[], properties: Properties, emoji?: string): Promise<string> {
    const { state, notion, store } = this.#context;
    const { id: itemId } = this.#expected.item;
    const position = await this.#destination.positionOf(itemId);
    const children = blocks.map((block) => toRequest(block, (hash) => store.uploadId(hash)));
    state.transaction(() => {
      const unclearWriteAt = state.pages.get(itemId)?.unclearWriteAt ?? null;
      state.pages.put({
        itemId,
        pageId: null,
        parentId: this.#destination.id,
        status: "creating",
        digest: null,
        properties,
        unclearWriteAt,
        checked: "not",
      });
      state.facts.set(itemId, "opening", undefined);
      state.pages.addSentFingerprints(itemId, flatten(blocks).map(fingerprint));
    });
    const request = {
      parent: this.#destination.parent,
      properties: toRequestProperties(properties),
      children,
      ...(emoji && { icon: { emoji } }),
      ...position,
    };
    const page = await notion.silently.createPage(request, 4);
    noteStoredValues(state, itemId, properties, page);
    state.facts.set(itemId, "icon", emoji);
    return page.id;
  }

  async #sendOpening(): Promise<string> {
    const { item, body, properties } = this.#expected;
    const fitting = openingBlocks(body, Buffer.byteLength(JSON.stringify(properties)));
    // Only the files of the blocks that fitted earlier are stored. If one more block fits now, it may have to wait.
    const end = fitting.findIndex((block) => hashesIn([block]).some((hash) => !this.#context.store.isSettled(hash)));
    const blocks = end < 0 ? fitting : fitting.slice(0, end);
    const icon = iconOf(this.#context.state, item);
    const pageId = await this.#send(
      blocks[0] ? blocks : this.#destination.identity(this.#expected).blocks,
      properties,
      icon,
    );
    this.#context.state.transaction(() => {
      this.#landed(pageId);
      for (const hash of hashesIn(blocks)) this.#context.store.markAttached(hash);
      if (this.#whole && blocks.length === body.length) recordWritten(this.#context.state, this.#expected, true);
      else if (item.kind === "card" && (blocks[0] || !("page_id" in this.#destination.parent)))
        this.#context.state.facts.set(item.id, "opening", { count: blocks.length, digest: treeDigest(blocks) });
    });
    return pageId;
  }

  /**
   * A refusal does not say whether it is about a block, a value, the icon or the position. So the page is made with nothing but
   * what identifies it, and the reconciler, which can narrow a refusal down, puts in the rest.
   */
  async #sendBare(): Promise<string> {
    await this.#destination.relearn();
    const { blocks, properties } = this.#destination.identity(this.#expected);
    return this.#landed(await this.#send(blocks, { ...properties, title: emptyValue("title") }));
  }

  #landed(pageId: string): string {
    this.#context.state.pages.update(this.#expected.item.id, { pageId, status: "writing" });
    return pageId;
  }

  create(): Promise<string> {
    const { id } = this.#expected.item;
    return this.#context.notion.retryAfterChecking(async (after) => {
      if (after) {
        if (after.status === 409) this.#destination.keepToOneWriter();
        this.#context.state.pages.update(id, { unclearWriteAt: Date.now() });
        const saved = after.savedId ?? (await copiesOf(this.#context, id))[0];
        if (saved) return this.#landed(saved);
      }
      try {
        return await this.#sendOpening();
      } catch (error) {
        // What is not found may be a page that a block mentions, and not the parent.
        const mayBeAMention = error instanceof NotFoundError && hasMentions(this.#expected.body);
        if (!(error instanceof RejectedError || mayBeAMention)) throw error;
        return this.#sendBare();
      }
    });
  }
}

/** Creates an item's page, exactly once, together with as much of its content as one request can carry. */
export async function createPage(
  context: PageContext,
  destination: Destination,
  itemId: string,
  isComing: (id: string) => boolean,
): Promise<void> {
  const creation = new PageCreation(context, destination, await writablePart(context, itemId, isComing));
  try {
    await destination.place(itemId, () => creation.create());
  } catch (error) {
    if (error instanceof RejectedError && error.byFirewall) throw blockedConnection(error.message);
    if (error instanceof RejectedError) throw new RejectedError(`Notion refuses to create its page: ${error.message}`);
    if (!(error instanceof NotFoundError)) throw error;
    // The page above gets the finding too, since that is the one to decide about.
    const above = context.state.pages.itemOf(destination.id);
    if (above) context.state.findings.addOnce(above, "structure", trashed().finding);
    throw trashed("home");
  }
  context.recordAction(itemId, "create");
}

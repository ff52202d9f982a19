import type { PageObjectResponse } from "@notionhq/client";
import type { Block } from "../../core/blocks/model.ts";
import {
  changedProperties,
  type Properties,
  toRequestProperties,
  valueSignature,
} from "../../core/blocks/properties.ts";
import { treeDigest } from "../../core/blocks/signature.ts";
import { flatten } from "../../core/blocks/tree.ts";
import type { Action } from "../../core/model/result.ts";
import { findPage } from "../../notion/calls.ts";
import { blockedConnection, NotFoundError, RejectedError } from "../../notion/errors.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, State } from "../../state/index.ts";
import { type ExpectedPage, expectedPage, withRefusals } from "../plan/expected-page.ts";
import { fingerprint, valueInPlaceOf, valueKey } from "../plan/refused-content.ts";
import { bodyWasEdited, conflict, isForced, propertiesWereEdited, propertyFingerprints, trashed } from "./conflicts.ts";
import { diffBlocks, type Edit } from "./diff.ts";
import { filesToRetry, filesToStore, hashesIn, storeFiles } from "./page-files.ts";
import { blocksOf, readBody } from "./read-page.ts";
import { readProperties } from "./read-properties.ts";
import { PageWriter } from "./send-edits.ts";

/**
 * An opening is the leading blocks that a page was created with in this run. The rest can follow without a look at the
 * page.
 */
export interface Opening {
  count: number;
  digest: string;
}

export interface Reconciling {
  opening?: Opening;
  /** With this, the page is read even if nothing changed in Guru. */
  reread?: boolean;
  /** This says what a change of the blocks is called in the summary. */
  action?: Action;
}

function bodyIsCurrent(record: LivePage, expected: ExpectedPage): boolean {
  return record.status === "written" && record.digest === treeDigest(expected.body);
}

/** Tells, without a request, whether the page as it was last written is what it should be. */
export function isCurrent(context: Pick<PageContext, "state" | "store">, expected: ExpectedPage): boolean {
  const record = context.state.pages.live(expected.item.id);
  if (!record || !bodyIsCurrent(record, expected) || filesToRetry(context, expected).length > 0) return false;
  return Object.keys(changedProperties(record.properties, expected.properties)).length === 0;
}

/** Records that the page holds what is expected. */
export function recordWritten(state: State, expected: ExpectedPage, wrote: boolean): void {
  const { id } = expected.item;
  state.transaction(() => {
    const change = { status: "written", digest: treeDigest(expected.body), properties: expected.properties } as const;
    state.pages.update(id, wrote ? { ...change, checked: "not" } : change);
    state.pages.putBody(id, expected.body);
    state.findings.replace(id, "load", expected.findings);
    if (wrote) state.findings.replace(id, "validate", []);
  });
}

function inserted(edits: readonly Edit[]): Block[] {
  return edits.flatMap((edit) => (edit.kind === "insert" ? edit.blocks : []));
}

/** An update is one attempt to bring one page in line. */
class PageUpdate {
  readonly #context: PageContext;
  readonly #record: LivePage;
  readonly #progressed: () => void;
  #expected: ExpectedPage;

  constructor(context: PageContext, record: LivePage, progressed: () => void) {
    this.#context = context;
    this.#record = record;
    this.#progressed = progressed;
    this.#expected = expectedPage(context.state, record.itemId);
  }

  #refresh(): void {
    this.#expected = expectedPage(this.#context.state, this.#record.itemId);
  }

  /**
   * Stores the files that the edits need, and returns the edits as they are then. Storing a file can change the block
   * that shows it.
   */
  async #plan(editsFor: (body: Block[]) => Edit[]): Promise<Edit[]> {
    const edits = editsFor(this.#expected.body);
    const files = filesToStore(this.#context, this.#expected, inserted(edits));
    if (files.length === 0) return edits;
    await storeFiles(this.#context.store, files);
    this.#refresh();
    return editsFor(this.#expected.body);
  }

  /** A file that is wrong on a page may be wrong in its upload, so it is sent afresh where its bytes are at hand. */
  #distrustUploads(edits: readonly Edit[]): void {
    const missing = new Set(hashesIn(inserted(edits)));
    for (const { file } of this.#expected.files) {
      if (missing.has(file.hash) && this.#context.cache.has(file)) this.#context.state.files.forgetUpload(file.hash);
    }
  }

  async #writeBlocks(edits: readonly Edit[], actual: readonly Block[]): Promise<void> {
    const { state } = this.#context;
    const { itemId, pageId } = this.#record;
    state.transaction(() => {
      state.pages.update(itemId, { status: "writing", checked: "not" });
      state.pages.addSentFingerprints(itemId, flatten([...actual, ...this.#expected.body]).map(fingerprint));
      if (edits.some(({ kind }) => kind !== "update")) state.pages.markAnchorsStale(itemId);
    });
    this.#context.listings.take(pageId);
    const writer = new PageWriter(this.#context, this.#expected, pageId, this.#progressed);
    await writer.apply(edits);
    if (writer.substituted) this.#expected = withRefusals(state, this.#expected);
  }

  /**
   * Sends changed values. If Notion refuses them together, each is sent alone, so that one bad value costs only itself.
   */
  async #writeProperties(changes: Properties): Promise<void> {
    const { state } = this.#context;
    const { itemId, pageId } = this.#record;
    const entries = Object.entries(changes);
    state.pages.addSentFingerprints(itemId, propertyFingerprints(changes));
    try {
      const properties = toRequestProperties(changes);
      await this.#context.notion.writeIdempotent((client) => client.pages.update({ page_id: pageId, properties }));
      this.#context.recordAction(itemId, Object.keys(changes).join() === "title" ? "rename" : "update");
    } catch (error) {
      const [id, value] = entries[0] ?? [];
      if (!(error instanceof RejectedError) || !id || !value) throw error;
      if (entries.length > 1) {
        for (const entry of entries) await this.#writeProperties(Object.fromEntries([entry]));
        return;
      }
      if (valueSignature(value) === valueSignature(valueInPlaceOf(value)))
        throw error.byFirewall ? blockedConnection(error.message) : error;
      await this.#writeProperties({ [id]: valueInPlaceOf(value) });
      state.pages.putRefusal(itemId, { block: valueKey(id, value), form: "note", reason: error.message });
      this.#expected = withRefusals(state, this.#expected);
    }
  }

  /** Returns the values to send: those that changed in Guru and that the page does not have yet. */
  async #propertyChanges(page: PageObjectResponse, forced: boolean): Promise<Properties> {
    const { item, properties } = this.#expected;
    const due = forced ? properties : changedProperties(this.#record.properties, properties);
    const actual = await readProperties(this.#context.notion, page, Object.keys(due));
    const changes = changedProperties(actual, due);
    const replaced = Object.fromEntries(Object.entries(actual).filter(([id]) => id in changes));
    if (!forced && propertiesWereEdited(this.#context, this.#record, page, replaced)) throw conflict(item, page.id);
    return changes;
  }

  /** Returns false if the page does not begin as it should any more. */
  async appendRest(opening: Opening): Promise<boolean> {
    const { pageId, properties } = this.#record;
    const blocks = (body: Block[]): Block[] => body.slice(opening.count);
    const edits = await this.#plan((body) => [
      { kind: "insert", parentId: pageId, position: "end", blocks: blocks(body) },
    ]);
    if (treeDigest(this.#expected.body.slice(0, opening.count)) !== opening.digest) return false;
    await this.#writeBlocks(edits, []);
    const changes = changedProperties(properties, this.#expected.properties);
    if (Object.keys(changes).length > 0) await this.#writeProperties(changes);
    recordWritten(this.#context.state, this.#expected, true);
    return true;
  }

  async sendDifference({ reread, action = "update" }: Reconciling): Promise<void> {
    const record = this.#record;
    const retried = filesToRetry(this.#context, this.#expected);
    await storeFiles(this.#context.store, retried);
    if (retried.length > 0) this.#refresh();
    const { item } = this.#expected;
    if (!reread && isCurrent(this.#context, this.#expected))
      return this.#context.state.findings.replace(item.id, "load", this.#expected.findings);

    const page = await findPage(this.#context.notion, record.pageId);
    if (!page || page.in_trash) throw trashed(item, record.pageId);
    const forced = isForced(this.#context.options, item);
    const changes = await this.#propertyChanges(page, forced);
    let wrote = Object.keys(changes).length > 0;
    if (reread || !bodyIsCurrent(record, this.#expected)) {
      const actual = (await readBody(this.#context, record.pageId, item.kind, { measureFiles: reread })).blocks;
      const differs = treeDigest(blocksOf(actual)) !== treeDigest(this.#expected.body);
      if (differs && !forced && bodyWasEdited(this.#context, record, page, actual)) throw conflict(item, record.pageId);
      if (reread) this.#distrustUploads(diffBlocks(record.pageId, actual, this.#expected.body));
      const edits = await this.#plan((body) => diffBlocks(record.pageId, actual, body));
      if (edits.length > 0) {
        await this.#writeBlocks(edits, blocksOf(actual));
        this.#context.recordAction(item.id, action);
        wrote = true;
      }
    }
    if (Object.keys(changes).length > 0) await this.#writeProperties(changes);
    recordWritten(this.#context.state, this.#expected, wrote);
  }
}

/**
 * Makes a page hold what it should. Resuming a half-written page, applying a changed card and mending a link are all
 * this: read the page, and send the difference. After an unclear write it starts again, with a new look.
 */
export async function reconcilePage(context: PageContext, itemId: string, how: Reconciling = {}): Promise<void> {
  const { pages, items } = context.state;
  await context.notion.retryAfterChecking(async (after, progressed) => {
    if (after) pages.update(itemId, { unclearWriteAt: Date.now() });
    const record = pages.live(itemId);
    if (!record) return;
    const update = new PageUpdate(context, record, progressed);
    try {
      if (after || !how.opening || !(await update.appendRest(how.opening))) await update.sendDifference(how);
    } catch (error) {
      throw error instanceof NotFoundError ? trashed(items.require(itemId), record.pageId) : error;
    }
  });
}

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
import { blockedConnection, Gone, Refused } from "../../notion/errors.ts";
import { type Connection, type Run, recordAction } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { type WantedPage, wantedPage, withRefusals } from "../plan/expected-page.ts";
import { fingerprint, valueInPlaceOf, valueKey } from "../plan/refused-content.ts";
import { bodyWasEdited, conflict, isForced, propertiesWereEdited, propertyFingerprints, trashed } from "./conflicts.ts";
import { diffBlocks, type Edit } from "./diff.ts";
import { filesToRetry, filesToStore, hashesIn, storeFiles } from "./page-files.ts";
import { blocksOf, readBody } from "./read-page.ts";
import { readProperties } from "./read-properties.ts";
import { PageWriter } from "./send-edits.ts";

/** The leading blocks that a page was created with in this run. The rest can follow without a look at the page. */
export interface Opening {
  count: number;
  digest: string;
}

export interface Reconciling {
  opening?: Opening;
  /** Read the page even if nothing changed in Guru. */
  reread?: boolean;
  /** What a change of the blocks is called in the summary. */
  action?: Action;
}

function bodyIsCurrent(record: LivePage, wanted: WantedPage): boolean {
  return record.status === "written" && record.digest === treeDigest(wanted.body);
}

/** Whether the page, as last written, is what it should be. Costs no request. */
export function isCurrent(run: Run, connection: Connection, wanted: WantedPage): boolean {
  const record = run.state.pages.live(wanted.item.id);
  if (!record || !bodyIsCurrent(record, wanted) || filesToRetry(run, connection, wanted).length > 0) return false;
  return Object.keys(changedProperties(record.properties, wanted.properties)).length === 0;
}

/** Records that the page holds what is wanted. */
export function recordWritten(run: Run, wanted: WantedPage, wrote: boolean): void {
  const { state } = run;
  const { id } = wanted.item;
  state.transaction(() => {
    const change = { status: "written", digest: treeDigest(wanted.body), properties: wanted.properties } as const;
    state.pages.update(id, wrote ? { ...change, checked: "not" } : change);
    state.pages.putBody(id, wanted.body);
    state.findings.replace(id, "load", wanted.findings);
    if (wrote) state.findings.replace(id, "validate", []);
  });
}

function inserted(edits: readonly Edit[]): Block[] {
  return edits.flatMap((edit) => (edit.kind === "insert" ? edit.blocks : []));
}

/** One attempt to bring one page in line. */
class Attempt {
  readonly #run: Run;
  readonly #connection: Connection;
  readonly #record: LivePage;
  readonly #progressed: () => void;
  #wanted: WantedPage;

  constructor(run: Run, connection: Connection, record: LivePage, progressed: () => void) {
    this.#run = run;
    this.#connection = connection;
    this.#record = record;
    this.#progressed = progressed;
    this.#wanted = wantedPage(run.state, record.itemId);
  }

  #refresh(): void {
    this.#wanted = wantedPage(this.#run.state, this.#record.itemId);
  }

  /** The edits, once the files that they need are stored. Storing a file can change the block that shows it. */
  async #plan(editsFor: (body: Block[]) => Edit[]): Promise<Edit[]> {
    const edits = editsFor(this.#wanted.body);
    const files = filesToStore(this.#run, this.#connection, this.#wanted, inserted(edits));
    if (files.length === 0) return edits;
    await storeFiles(this.#connection, files);
    this.#refresh();
    return editsFor(this.#wanted.body);
  }

  /** A file that is wrong on a page may be wrong in its upload, so it is sent afresh where its bytes are at hand. */
  #distrustUploads(edits: readonly Edit[]): void {
    const missing = new Set(hashesIn(inserted(edits)));
    for (const { file } of this.#wanted.files) {
      if (missing.has(file.hash) && this.#run.cache.has(file)) this.#run.state.files.forgetUpload(file.hash);
    }
  }

  async #writeBlocks(edits: readonly Edit[], held: readonly Block[]): Promise<void> {
    const { state } = this.#run;
    const { itemId, pageId } = this.#record;
    state.transaction(() => {
      state.pages.update(itemId, { status: "writing", checked: "not" });
      state.pages.addOurs(itemId, flatten([...held, ...this.#wanted.body]).map(fingerprint));
      if (edits.some(({ kind }) => kind !== "update")) state.pages.doubtAnchors(itemId);
    });
    this.#connection.listings.take(pageId);
    const writer = new PageWriter(this.#run, this.#connection, this.#wanted, pageId, this.#progressed);
    await writer.apply(edits);
    if (writer.substituted) this.#wanted = withRefusals(state, this.#wanted);
  }

  /** Where Notion refuses them together, each is sent alone, so that one bad value costs only itself. */
  async #writeProperties(changes: Properties): Promise<void> {
    const { state } = this.#run;
    const { itemId, pageId } = this.#record;
    const entries = Object.entries(changes);
    state.pages.addOurs(itemId, propertyFingerprints(changes));
    try {
      const properties = toRequestProperties(changes);
      await this.#connection.notion.rewrite((client) => client.pages.update({ page_id: pageId, properties }));
      recordAction(this.#run, itemId, Object.keys(changes).join() === "title" ? "rename" : "update");
    } catch (error) {
      const [id, value] = entries[0] ?? [];
      if (!(error instanceof Refused) || !id || !value) throw error;
      if (entries.length > 1) {
        for (const entry of entries) await this.#writeProperties(Object.fromEntries([entry]));
        return;
      }
      if (valueSignature(value) === valueSignature(valueInPlaceOf(value)))
        throw error.byFirewall ? blockedConnection(error.message) : error;
      await this.#writeProperties({ [id]: valueInPlaceOf(value) });
      state.pages.putRefusal(itemId, { block: valueKey(id, value), form: "note", reason: error.message });
      this.#wanted = withRefusals(state, this.#wanted);
    }
  }

  /** The values to send: those that changed in Guru and that the page does not have yet. */
  async #propertyChanges(page: PageObjectResponse, forced: boolean): Promise<Properties> {
    const { item, properties } = this.#wanted;
    const due = forced ? properties : changedProperties(this.#record.properties, properties);
    const held = await readProperties(this.#connection.notion, page, Object.keys(due));
    const changes = changedProperties(held, due);
    const replaced = Object.fromEntries(Object.entries(held).filter(([id]) => id in changes));
    if (!forced && propertiesWereEdited(this.#run, this.#connection, this.#record, page, replaced))
      throw conflict(item, page.id);
    return changes;
  }

  /** Returns false if the page does not begin as it should any more. */
  async appendRest(opening: Opening): Promise<boolean> {
    const { pageId, properties } = this.#record;
    const blocks = (body: Block[]): Block[] => body.slice(opening.count);
    const edits = await this.#plan((body) => [
      { kind: "insert", parentId: pageId, position: "end", blocks: blocks(body) },
    ]);
    if (treeDigest(this.#wanted.body.slice(0, opening.count)) !== opening.digest) return false;
    await this.#writeBlocks(edits, []);
    const changes = changedProperties(properties, this.#wanted.properties);
    if (Object.keys(changes).length > 0) await this.#writeProperties(changes);
    recordWritten(this.#run, this.#wanted, true);
    return true;
  }

  async sendDifference({ reread, action = "update" }: Reconciling): Promise<void> {
    const [run, connection, record] = [this.#run, this.#connection, this.#record];
    const retried = filesToRetry(run, connection, this.#wanted);
    await storeFiles(connection, retried);
    if (retried.length > 0) this.#refresh();
    const { item } = this.#wanted;
    if (!reread && isCurrent(run, connection, this.#wanted))
      return run.state.findings.replace(item.id, "load", this.#wanted.findings);

    const page = await findPage(connection.notion, record.pageId);
    if (!page || page.in_trash) throw trashed(item, record.pageId);
    const forced = isForced(run, item);
    const changes = await this.#propertyChanges(page, forced);
    let wrote = Object.keys(changes).length > 0;
    if (reread || !bodyIsCurrent(record, this.#wanted)) {
      const held = (await readBody(connection, record.pageId, item.kind, { measureFiles: reread })).blocks;
      const differs = treeDigest(blocksOf(held)) !== treeDigest(this.#wanted.body);
      if (differs && !forced && bodyWasEdited(run, connection, record, page, held)) throw conflict(item, record.pageId);
      if (reread) this.#distrustUploads(diffBlocks(record.pageId, held, this.#wanted.body));
      const edits = await this.#plan((body) => diffBlocks(record.pageId, held, body));
      if (edits.length > 0) {
        await this.#writeBlocks(edits, blocksOf(held));
        recordAction(run, item.id, action);
        wrote = true;
      }
    }
    if (Object.keys(changes).length > 0) await this.#writeProperties(changes);
    recordWritten(run, this.#wanted, wrote);
  }
}

/**
 * Makes a page hold what it should. Resuming a half-written page, applying a changed card and mending a link are all
 * this: read the page, and send the difference. After an unclear write it starts again, with a new look.
 */
export async function reconcilePage(
  run: Run,
  connection: Connection,
  itemId: string,
  how: Reconciling = {},
): Promise<void> {
  const { pages, items } = run.state;
  await connection.notion.persist(async (after, progressed) => {
    if (after) pages.update(itemId, { doubtSince: Date.now() });
    const record = pages.live(itemId);
    if (!record) return;
    const attempt = new Attempt(run, connection, record, progressed);
    try {
      if (after || !how.opening || !(await attempt.appendRest(how.opening))) await attempt.sendDifference(how);
    } catch (error) {
      throw error instanceof Gone ? trashed(items.require(itemId), record.pageId) : error;
    }
  });
}

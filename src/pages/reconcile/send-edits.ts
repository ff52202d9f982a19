import { type AppendBlockChildrenParameters, isFullBlock, type UpdateBlockParameters } from "@notionhq/client";
import { type Chunk, type ColumnRest, FILLER, firstChunk } from "../../core/blocks/chunks.ts";
import { fromResponse } from "../../core/blocks/from-notion.ts";
import type { Block } from "../../core/blocks/model.ts";
import { signature } from "../../core/blocks/signature.ts";
import { toPayload, toRequest, toTextPayload } from "../../core/blocks/to-notion.ts";
import { flatten, spansOf, withChildren } from "../../core/blocks/tree.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { listChildren, movePage, trash } from "../../notion/calls.ts";
import { blockedConnection, RejectedError, UnknownOutcomeError } from "../../notion/errors.ts";
import type { ExpectedPage } from "../../plan/expected-page.ts";
import { columnsRefusal } from "../../plan/plain-layouts.ts";
import { fingerprint, inPlaceOf, substitutesToTry } from "../../plan/refused-content.ts";
import type { PageContext } from "../../run.ts";
import type { Edit, Position } from "./edits.ts";
import { asRefusal, halves } from "./narrow-refusals.ts";
import { filesToStore, hashesIn, storeFiles } from "./page-files.ts";
import { flattenNotionBlocks, type NotionBlock } from "./read-page.ts";
import { flattenNotes, storedFingerprint } from "./trace.ts";
import { nameOfBlock } from "./work.ts";

export function appendPosition(position: Position): Pick<AppendBlockChildrenParameters, "position"> {
  if (position === "end") return {};
  return {
    position: position === "start" ? { type: "start" } : { type: "after_block", after_block: { id: position.after } },
  };
}

/** The edits that were planned may not be right any more, so the page has to be read again. */
export class LookAgain extends Error {}

/** No block is overwritten or removed on a look at its page that is older than this. */
const LOOK_LASTS_MS = 30_000;

/** Sends the edits of one page. What Notion refuses is narrowed down to the block, and the rest still arrives. */
export class PageWriter {
  /** Set once a block was sent in another form than the expected one. */
  substituted = false;
  /** The warnings about links that could not be mended. */
  readonly findings: Finding[] = [];
  readonly #context: Pick<PageContext, "state" | "notion" | "store">;
  readonly #expected: ExpectedPage;
  readonly #pageId: string;
  readonly #progressed: () => void;
  readonly #uploadId = (hash: string): string => this.#context.store.uploadId(hash);
  #hasUploaded = false;

  constructor(
    context: Pick<PageContext, "state" | "notion" | "store">,
    expected: ExpectedPage,
    pageId: string,
    progressed: () => void,
  ) {
    this.#context = context;
    this.#expected = expected;
    this.#pageId = pageId;
    this.#progressed = progressed;
  }

  async apply(edits: readonly Edit[]): Promise<void> {
    const started = Date.now();
    for (const edit of edits) {
      const isLookOld = edit !== edits[0] && (this.#hasUploaded || Date.now() - started > LOOK_LASTS_MS);
      if (isLookOld && edit.kind !== "insert") throw new LookAgain();
      if (edit.kind === "remove") await this.#remove(edit.actual);
      else if (edit.kind === "insert") {
        await this.#insert(edit.parentId, edit.blocks, edit.position);
        // The notes do not have the form that Notion took, so a substitute stays due until the page is finished.
        for (const note of this.substituted ? [] : flattenNotes(edit.notes)) note.due = undefined;
      } else {
        const stored = await (edit.kind === "update"
          ? this.#update(edit.actual, edit.block)
          : this.#relink(edit.actual, edit.block));
        Object.assign(edit.note, { due: undefined, was: undefined, stored: edit.note.theirs ? undefined : stored });
      }
    }
  }

  async #append(parentId: string, blocks: Block[], position: Position): Promise<string[]> {
    const { notion, store } = this.#context;
    // On a page that takes long to write, an upload may have expired since it was made.
    const expired = filesToStore(this.#context, this.#expected, blocks);
    await storeFiles(store, expired);
    this.#hasUploaded ||= expired.length > 0;
    const children = blocks.map((block) => toRequest(block, this.#uploadId));
    if (flatten(blocks).includes(FILLER))
      this.#context.state.pages.addSentFingerprints(this.#expected.item.id, [fingerprint(FILLER)]);
    const reply = await notion.silently.append({ block_id: parentId, children, ...appendPosition(position) });
    this.#progressed();
    this.#context.state.transaction(() => hashesIn(blocks).forEach((hash) => void store.markAttached(hash)));
    // With a position, the reply goes on with the later siblings.
    if (reply.results.length < blocks.length)
      throw new UnknownOutcomeError("Notion's answer did not name the new blocks");
    return reply.results.slice(0, blocks.length).map(({ id }) => id);
  }

  async #insert(parentId: string, blocks: readonly Block[], start: Position): Promise<void> {
    let position = start;
    for (let rest = blocks; rest.length > 0; ) {
      const chunk = firstChunk(rest);
      position = await this.#sendChunk(parentId, chunk, position);
      rest = rest.slice(chunk.length);
    }
  }

  /** Returns the position after the chunk. */
  async #sendChunk(parentId: string, chunk: Chunk, position: Position): Promise<Position> {
    let ids: string[];
    try {
      ids = await this.#append(
        parentId,
        chunk.map(({ sent }) => sent),
        position,
      );
    } catch (thrown) {
      const error = asRefusal(
        thrown,
        chunk.map(({ sent }) => sent),
      );
      const smaller = halves(chunk);
      let next = position;
      for (const part of smaller) next = await this.#sendChunk(parentId, part, next);
      if (smaller.length > 0 || !chunk[0]) return next;
      if (chunk[0].sent.type === "column_list") throw this.#giveUpColumns(parentId, error);
      ids = await this.#appendInPlaceOf(parentId, chunk[0].sent, position, error);
    }
    let next = position;
    for (const [index, id] of ids.entries()) {
      const { later = [], columns } = chunk[index] ?? {};
      await (columns ? this.#fillColumns(id, columns) : this.#insert(id, later, "end"));
      if (position !== "end") next = { after: id };
    }
    return next;
  }

  /** Notion's reply does not name the columns of a new list, so they are looked up. */
  async #fillColumns(listId: string, rests: readonly ColumnRest[]): Promise<void> {
    const { notion } = this.#context;
    const columns = await listChildren(notion, listId);
    for (const [index, { later, hasFiller }] of rests.entries()) {
      const id = columns[index]?.id;
      if (!id) throw new UnknownOutcomeError("Notion does not list the new columns");
      const [filler] = hasFiller ? await listChildren(notion, id) : [];
      await this.#insert(id, later, "end");
      if (filler) await trash(notion, filler.id);
    }
  }

  #giveUpColumns(parentId: string, error: RejectedError): Error {
    const { pages } = this.#context.state;
    const { id } = this.#expected.item;
    const refusal = columnsRefusal(parentId !== this.#pageId, error.message);
    if (error.byFirewall) return blockedConnection(error.message);
    if (pages.refusals(id).some(({ block }) => block === refusal.block)) return error;
    pages.putRefusal(id, refusal);
    // The page should have a table now where it could not have columns.
    return new LookAgain();
  }

  async #appendInPlaceOf(parentId: string, sent: Block, position: Position, refusal: RejectedError): Promise<string[]> {
    const [hash] = hashesIn([sent]);
    // Notion may have let the upload expire earlier than this machine's clock says.
    if (hash && /upload/i.test(refusal.message)) this.#context.state.files.forgetUpload(hash);
    const row = sent.type === "table" ? sent.children?.[0] : undefined;
    return this.#firstAccepted(row ?? sent, refusal, (variant) =>
      this.#append(parentId, [row ? withChildren(sent, [variant]) : variant], position),
    );
  }

  /**
   * Tries the block once more, then ever plainer forms of it. The form that Notion takes is what the page should hold.
   */
  async #firstAccepted<T>(block: Block, refusal: RejectedError, send: (variant: Block) => Promise<T>): Promise<T> {
    const { pages } = this.#context.state;
    const { item } = this.#expected;
    const tried = new Set<string>();
    let last = refusal;
    for (const substitute of [undefined, ...substitutesToTry(block, refusal.message)]) {
      const candidate = substitute ? withChildren(inPlaceOf(block, substitute, item), []) : block;
      if (tried.has(signature(candidate))) continue;
      tried.add(signature(candidate));
      pages.addSentFingerprints(item.id, [fingerprint(candidate)]);
      try {
        const result = await send(candidate);
        if (substitute) pages.putRefusal(item.id, { block: fingerprint(block), substitute, reason: refusal.message });
        this.substituted ||= substitute !== undefined;
        return result;
      } catch (error) {
        last = asRefusal(error, [candidate]);
      }
    }
    // A note of ours holds nothing that a firewall could object to, so it is the connection that is blocked.
    throw last.byFirewall
      ? blockedConnection(last.message)
      : new RejectedError(`Notion refuses to add anything at one place of the page: ${last.message}`);
  }

  /** Returns the form in which Notion has stored the block. */
  async #sendUpdate({ id, block: { type } }: NotionBlock, payload: object): Promise<string | undefined> {
    const request: object = { block_id: id, [type]: payload };
    // The cast is needed because the SDK's union cannot be named with a computed key.
    const reply = await this.#context.notion.writeIdempotent((client) =>
      client.blocks.update(request as UpdateBlockParameters),
    );
    this.#progressed();
    return isFullBlock(reply) ? storedFingerprint(fromResponse(reply)) : undefined;
  }

  async #update(actual: NotionBlock, block: Block): Promise<string | undefined> {
    // An update leaves alone what it does not name, so a caption that was given up has to be cleared.
    const cleared = "codeCaption" in actual.block && actual.block.codeCaption ? { caption: [] } : {};
    const send = (variant: Block): Promise<string | undefined> =>
      this.#sendUpdate(actual, { ...toPayload(variant, this.#uploadId), ...cleared });
    try {
      return await send(block);
    } catch (error) {
      const refusal = asRefusal(error, [withChildren(block, [])]);
      // A column that cannot be resized keeps its width.
      return block.type === "column" ? undefined : this.#firstAccepted(block, refusal, send);
    }
  }

  /** The text may be a person's, so no plainer form ever takes its place. */
  async #relink(actual: NotionBlock, block: Block): Promise<string | undefined> {
    try {
      return await this.#sendUpdate(actual, toTextPayload(block));
    } catch (thrown) {
      const error = asRefusal(thrown, [withChildren(block, [])]);
      const links = new Set(
        spansOf(block)
          .flat()
          .flatMap(({ url }) => url ?? []),
      );
      const message = `Notion refused ${nameOfBlock(block)} with its links mended (${error.message}). Set them by hand: ${[...links].join(" ")}`;
      this.findings.push(warning("link-not-mended", message));
      return undefined;
    }
  }

  /** Pages that people put inside a block move up to the page itself, so that they do not go to the trash with it. */
  async #remove(actual: NotionBlock): Promise<void> {
    const { notion } = this.#context;
    const subpages = flattenNotionBlocks([actual]).flatMap((each) => each.subpages);
    for (const { id } of subpages) await movePage(notion, id, { page_id: this.#pageId });
    await trash(notion, actual.id);
    this.#progressed();
  }
}

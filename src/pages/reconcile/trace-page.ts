import type { BlockObjectResponse, PageObjectResponse } from "@notionhq/client";
import type { Block } from "../../core/blocks/model.ts";
import { flatten } from "../../core/blocks/tree.ts";
import type { ItemKind } from "../../core/model/guru-urls.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, NotedBlock } from "../../state/index.ts";
import type { Body, Reading, ReadOptions } from "./read-page.ts";
import { blocksOf, flattenNotionBlocks, readBody, UNTOUCHED } from "./read-page.ts";
import { type Evidence, flattenNotes, notesOf, type Slot, trace } from "./trace.ts";

export interface Tracing extends ReadOptions {
  /** With this, no file is downloaded as long as the page has as many as were written, and nobody touched one. */
  trustsFiles?: boolean;
  /** The card as it is now, which has to stand in for notes that the page does not have. */
  expected: readonly Block[];
  /** The page itself, where the caller has read it. */
  page?: PageObjectResponse;
  /** With this, what people added to a folder's page counts as their work too. */
  beforeTrashing?: boolean;
}

export interface TracedPage extends Body {
  slots: Slot[];
}

function withoutHashes({ block, was, children, ...note }: NotedBlock): NotedBlock {
  const strip = (each: Block | undefined): Block | undefined =>
    each && "file" in each && "hash" in each.file ? { ...each, file: { hash: UNTOUCHED } } : each;
  return { ...note, block: strip(block), was: strip(was), children: children?.map(withoutHashes) };
}

async function readTrustingFiles(
  context: Reading,
  pageId: string,
  kind: ItemKind,
  options: ReadOptions,
  notes: readonly NotedBlock[],
): Promise<Body> {
  const listed = new Map<string, BlockObjectResponse[]>();
  const body = await readBody(context, pageId, kind, { ...options, files: "skip", listed });
  const uploadsIn = (blocks: readonly (Block | undefined)[]): { hash: string }[] =>
    blocks.flatMap((block) => (block && "file" in block && "hash" in block.file ? [block.file] : []));
  const [actual, written] = [
    uploadsIn(flatten(blocksOf(body.blocks))),
    uploadsIn(flattenNotes(notes).map(({ block }) => block)),
  ];
  if (actual.length !== written.length || actual.some(({ hash }) => hash !== UNTOUCHED))
    return readBody(context, pageId, kind, { files: "repair", listed });
  for (const [index, file] of actual.entries()) Object.assign(file, written[index]);
  return body;
}

/** Reads a page, and says who made each of its differences from what was last written. */
export async function tracePage(
  context: Pick<PageContext, "state" | "notion" | "listings" | "stored">,
  { itemId, pageId, status, digest, unclearWriteAt }: LivePage,
  tracing: Tracing,
): Promise<TracedPage> {
  const { pages, facts, items } = context.state;
  const { authors } = context.notion;
  const { kind } = items.require(itemId);
  const { page } = tracing;
  if (page) authors.learnOfPage(page.created_by.id);

  const noted = facts.get(itemId, "blocks");
  const guessed = !noted && (status !== "written" || digest === null);
  const notes = noted ?? (guessed ? notesOf(tracing.expected, "insert") : notesOf(pages.body(itemId)));
  const trusted =
    tracing.trustsFiles && status === "written" && (await readTrustingFiles(context, pageId, kind, tracing, notes));
  const body = trusted || (await readBody(context, pageId, kind, tracing));
  const hasHadPeople =
    facts.work(itemId, "merged").size + facts.work(itemId, "kept").size > 0 ||
    flattenNotionBlocks(body.blocks).some(({ editedBy }) => !authors.isToolAlone(editedBy));
  const evidence: Evidence = {
    authors,
    notes: tracing.files === "skip" ? notes.map(withoutHashes) : notes,
    guessed,
    sent: new Set(pages.sentFingerprints(itemId)),
    mayHaveCopies: unclearWriteAt !== null,
    mayHaveDeletions: status === "adopted" && page !== undefined && (hasHadPeople || !authors.wroteAlone(page)),
    additionsAreFree: kind !== "card" && !tracing.beforeTrashing,
  };
  return { ...body, slots: trace(evidence, body.blocks) };
}

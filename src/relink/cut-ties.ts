// A page that was handed over is not merged with its card any more. It is read as it stands, people's work included,
// and only its links change. What the tool had written is recorded with the same changes, so validation can go on.

import type { PageObjectResponse } from "@notionhq/client";
import { urlsOf } from "../core/blocks/likeness.ts";
import type { Block } from "../core/blocks/model.ts";
import { withChildren } from "../core/blocks/tree.ts";
import { ItemFailure, on } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import { leadsIntoGuru } from "../core/model/guru-urls.ts";
import { findPage } from "../notion/calls.ts";
import { listAlong } from "../pages/reconcile/list-along.ts";
import { settledNotes } from "../pages/reconcile/merge.ts";
import { recordWritten } from "../pages/reconcile/page-record.ts";
import { LookAgain } from "../pages/reconcile/send-edits.ts";
import { flattenNotes, type Slot, storedFingerprint } from "../pages/reconcile/trace.ts";
import { tracePage } from "../pages/reconcile/trace-page.ts";
import { writeBlocks } from "../pages/reconcile/write-blocks.ts";
import { isKnownToDiffer } from "../plan/condition.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { GuruTies } from "../plan/guru-ties.ts";
import type { PageContext } from "../run.ts";
import type { LivePage, NotedBlock } from "../state/index.ts";
import { BlockCutting } from "./cut-blocks.ts";
import { cutProperties } from "./cut-values.ts";

function writtenIn(notes: readonly NotedBlock[]): Block[] {
  return notes.flatMap(({ block, due, children = [] }) =>
    block && due !== "remove" ? [withChildren(block, writtenIn(children))] : [],
  );
}

/**
 * Returns the slots of the blocks that have links, and of those around them, for a page that was read back and that
 * nobody has touched since. Listing all of it would take a request for each block with children.
 */
async function slotsWithLinks(
  { state, notion }: PageContext,
  { itemId, pageId, status, checked }: LivePage,
  page: PageObjectResponse,
  ties: GuruTies,
): Promise<Slot[] | undefined> {
  const isAsWritten = ({ block, stored, theirs, due }: NotedBlock): boolean =>
    !!block && !theirs && !due && (!stored || stored === storedFingerprint(block));
  const isUntouched =
    status === "written" &&
    checked === "read" &&
    state.items.require(itemId).kind === "card" &&
    notion.authors.isToolAlone(page.last_edited_by.id) &&
    !isKnownToDiffer(state, itemId) &&
    flattenNotes(state.facts.get(itemId, "blocks")).every(isAsWritten);
  if (!isUntouched) return undefined;
  const body = state.pages.body(itemId);
  const isChosen = (block: Block): boolean =>
    block === body[0] || urlsOf(block).some((url) => leadsIntoGuru(url) || ties.address(url) !== url);
  return body.length > 0 ? listAlong(notion, pageId, body, isChosen, new Map()) : undefined;
}

async function cutOnce(context: PageContext, record: LivePage, progressed: () => void): Promise<void> {
  const { state, notion } = context;
  const { itemId, pageId } = record;
  const [handover, page] = [state.facts.get(itemId, "handover"), await findPage(notion, pageId)];
  // People are free to delete a page of theirs. Should it come back, the next run finds it still to do.
  if (!handover || !page || page.in_trash) return;
  const before = expectedPage(state, itemId);
  const ties = new GuruTies(state, itemId);
  const slots =
    (await slotsWithLinks(context, record, page, ties)) ??
    (await tracePage(context, record, { expected: before.body, page, trustsFiles: true })).slots;
  const cutting = new BlockCutting(context, record, ties);
  const notes = await cutting.siblings(pageId, slots);
  const expected = { ...before, body: writtenIn(notes) };
  if (cutting.edits.length > 0) {
    const [refusal] = (await writeBlocks(context, { record, expected, edits: cutting.edits, notes, progressed }))
      .findings;
    if (refusal) throw new ItemFailure("refused", refusal.message);
    context.recordAction(itemId, "relink");
  }
  const { properties, findings } = await cutProperties(context, record, page, ties);
  state.transaction(() => {
    recordWritten(state, { ...expected, properties }, cutting.edits.length > 0 || record.status !== "written");
    state.pages.update(itemId, { unclearWriteAt: null });
    state.facts.set(itemId, "blocks", settledNotes(notes, expected.body));
    state.facts.set(itemId, "handover", { ...handover, openLinks: [...cutting.openLinks] });
    state.findings.replace(itemId, "handover", [...cutting.findings, ...findings]);
    // What was said of its links, and of people's edits, does not hold any more.
    const stillTrue = state.findings
      .of(itemId)
      .filter(({ source, kind }) => source === "load" && !hasTrait(kind, "aboutGuruLink"));
    state.findings.replace(itemId, "load", stillTrue);
    state.findings.replace(itemId, "edits", []);
  });
}

/** Cuts a page's ties to Guru, and mends the links whose targets have come. After an unclear write it looks anew. */
export async function cutTies(context: PageContext, itemId: string): Promise<void> {
  await context.notion.retryAfterChecking(async (_, progressed) => {
    const record = context.state.pages.live(itemId);
    if (record) await cutOnce(context, record, progressed).catch(on(LookAgain, () => cutTies(context, itemId)));
  });
}

import { randomUUID } from "node:crypto";
import { checkComments } from "../pages/comments/check.ts";
import { bucketFaults } from "../pages/reconcile/bucket-check.ts";
import { conditionOf } from "../plan/condition.ts";
import { expectedPage } from "../plan/expected-page.ts";
import { isHandedOver } from "../plan/handover.ts";
import type { Target } from "../plan/targets.ts";
import { forEachIsolated } from "../run.ts";
import type { State } from "../state/index.ts";
import { type BlockCheck, checkBlocks, recordLook, type Validating } from "./check-page.ts";
import { MarkdownCheck } from "./markdown/index.ts";
import { sampleOf } from "./sample.ts";

/**
 * This says which pages to read back: all, a sample of all, or those written since the last validation. Of the last,
 * only a sample is read where Notion's Markdown does not help.
 */
export type Depth = "full" | "sample" | "written";

const CONFIRMED: BlockCheck = { findings: [], observed: undefined, isExcused: false };

async function readBack(context: Validating, markdown: MarkdownCheck, itemId: string): Promise<void> {
  const { state } = context;
  const record = state.pages.live(itemId);
  if (!record) return;
  const { body, files } = expectedPage(state, itemId);
  const listed = context.listings.take(record.pageId) ?? new Map();
  const isConfirmed = await markdown.confirms(record, body, context.found.get(itemId), listed);
  const { findings, observed, isExcused } = isConfirmed ? CONFIRMED : await checkBlocks(context, record, body, listed);
  const ofBucket = (await bucketFaults(context, files)).map(({ finding }) => finding);
  const ofComments = isHandedOver(state, itemId) ? [] : await checkComments(context, itemId);
  state.transaction(() => {
    recordLook(context, itemId, "validate", [...findings, ...ofBucket, ...ofComments], isExcused);
    state.pages.putObserved(itemId, observed);
    state.facts.set(itemId, "readAsMarkdown", isConfirmed || undefined);
    // The edits that a merge warned of are gone, or were accepted.
    if (!context.unequal.has(itemId)) state.findings.replace(itemId, "edits", []);
  });
}

/** Returns the cards that are read in any case, and those that are read as long as a page takes about one request. */
function choose(state: State, cards: readonly Target[], depth: Depth): [Set<Target>, Target[]] {
  if (depth === "full") return [new Set(cards), []];
  const written = depth === "written" ? cards.filter(({ id }) => state.pages.get(id)?.checked === "not") : [];
  // The fixed salt has a dry run choose the same cards as the real one, so that its number of requests is exact.
  const sample = depth === "sample" ? sampleOf(cards, randomUUID()) : sampleOf(written, "");
  // A difference stays until a look at the page clears it. A run that writes does not go by what `validate` has found.
  const differing = cards.filter(({ id }) =>
    depth === "written" ? state.pages.get(id)?.checked === "differs" : conditionOf(state, id).differs,
  );
  const certain = new Set([...sample, ...differing]);
  return [certain, written.filter((card) => !certain.has(card))];
}

/** Reads pages back and compares them with their cards. Returns the ids of the cards that were read. */
export async function readPagesBack(context: Validating, cards: readonly Target[], depth: Depth): Promise<string[]> {
  const [certain, others] = choose(context.state, cards, depth);
  const markdown = new MarkdownCheck(context, { triesEveryPage: others.length > 0 });
  const read: string[] = [];
  await forEachIsolated(context, "Reading pages back", "validate", [...certain, ...others], async (card) => {
    if (markdown.isGivenUp && !certain.has(card)) return;
    read.push(card.id);
    await readBack(context, markdown, card.id);
  });
  return read;
}

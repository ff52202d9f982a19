import { randomUUID } from "node:crypto";
import type { ItemSummary } from "../core/model/items.ts";
import type { Count, Validation } from "../core/model/result.ts";
import type { Scope } from "../core/model/scope.ts";
import { checkComments } from "../pages/comments/check.ts";
import { expectedPage } from "../pages/plan/expected-page.ts";
import { isHandedOver, withoutHandedOver } from "../pages/plan/handover.ts";
import { type Outline, outlineOf, pathOf } from "../pages/plan/outline.ts";
import { bucketFaults } from "../pages/reconcile/bucket-check.ts";
import { connectStage, forEachIsolated, type Run } from "../run.ts";
import type { State } from "../state/index.ts";
import type { Validating } from "./check-page.ts";
import { checkBlocks } from "./check-page.ts";
import { findHandedOver } from "./handed-over.ts";
import { isUnsettled } from "./missing-page.ts";
import { TreeCheck } from "./page-tree.ts";
import { checkRows } from "./rows.ts";
import { sampleOf } from "./sample.ts";

export { behindProblem, commentWarnings, isMisplaced, isWrittenAs, pagesBehind } from "./behind.ts";
export { sampleSize } from "./sample.ts";

/** This says which pages to read back: all, a sample of all, or a sample of those written since the last validation. */
export type Depth = "full" | "sample" | "written";

async function readBack(context: Validating, itemId: string): Promise<void> {
  const { state } = context;
  const record = state.pages.live(itemId);
  if (!record) return;
  const expected = expectedPage(state, itemId);
  const { findings, observed, isExcused } = await checkBlocks(
    context,
    record,
    expected.body,
    context.listings.take(record.pageId),
  );
  const ofBucket = (await bucketFaults(context, expected.files)).map(({ finding }) => finding);
  const ofComments = isHandedOver(state, itemId) ? [] : await checkComments(context, itemId);
  state.transaction(() => {
    state.findings.replace(itemId, "validate", [...findings, ...ofBucket, ...ofComments]);
    state.pages.update(itemId, { checked: isExcused ? "counted" : "read" });
    state.pages.putObserved(itemId, observed);
    // The edits that a merge warned of are differences by now, or are gone.
    if (!isExcused) state.findings.replace(itemId, "edits", []);
  });
}

function choose(state: State, cards: readonly ItemSummary[], depth: Depth): readonly ItemSummary[] {
  if (depth === "full") return cards;
  // The fixed salt has a dry run choose the same cards as the real one, so that its number of requests is exact.
  const sample =
    depth === "sample"
      ? sampleOf(cards, randomUUID())
      : sampleOf(
          cards.filter(({ id }) => state.pages.get(id)?.checked === "not"),
          "",
        );
  // A difference stays in the report until a look at the page clears it.
  const differing = cards.filter(({ id }) =>
    state.findings.of(id).some(({ stage, severity }) => stage === "validate" && severity === "problem"),
  );
  return [...new Set([...sample, ...differing])];
}

function countsOf(state: State, outline: Outline, tree: TreeCheck): Count[] {
  return [...outline.places].map(([id, places]) => ({
    id,
    path: pathOf(state, id),
    guru: places.filter(({ item }) => item.kind === "card").length + (outline.rows.get(id)?.length ?? 0),
    notion: (tree.counts.get(id) ?? 0) + (outline.rows.get(id) ?? []).filter((row) => tree.present.has(row.id)).length,
  }));
}

/** Reads Notion back and compares it with the snapshot. Writes nothing to Notion. */
export async function validate(
  run: Run,
  chosen: Scope,
  depth: Depth,
  { afterMerge = false } = {},
): Promise<Validation> {
  const scope = withoutHandedOver(run.state, chosen);
  const context = { ...(await connectStage(run, scope)), afterMerge };
  const { state } = context;
  const outline = outlineOf(state, scope);
  const problems = scope.collectionIds.flatMap((id) => state.findings.problemsWithin(id));
  const differed = new Set(problems.flatMap(({ stage, itemId }) => (stage === "structure" ? [itemId] : [])));
  for (const id of scope.collectionIds) state.findings.clear(id, "structure");
  const tree = new TreeCheck(context, outline);
  await tree.check();
  await checkRows(context, outline, { present: tree.present, onlyWritten: depth === "written", differed });
  const handedOver = await findHandedOver(context, chosen, depth === "written");
  const cards = outline.items.filter(({ id, kind }) => kind === "card" && !isHandedOver(state, id));
  const present = [...cards.filter(({ id }) => tree.present.has(id)), ...handedOver.found];
  const read = choose(
    state,
    present.filter(({ id }) => !isUnsettled(context, id) || (isHandedOver(state, id) && !run.failed.has(id))),
    depth,
  );
  await forEachIsolated(
    context,
    { label: "Reading pages back", source: "validate", idOf: ({ id }) => id },
    read,
    ({ id }) => readBack(context, id),
  );
  state.transaction(() => {
    for (const { id } of present)
      if (state.pages.get(id)?.checked === "not") state.pages.update(id, { checked: "counted" });
  });
  return {
    cards: cards.length + handedOver.sought,
    present: present.length,
    read: read.map(({ id }) => id),
    counts: countsOf(state, outline, tree),
  };
}

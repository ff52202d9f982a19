import type { Count, Validation } from "../core/model/result.ts";
import type { Scope } from "../core/model/scope.ts";
import { isHandedOver, withoutHandedOver } from "../plan/handover.ts";
import { type Outline, outlineOf, pathOf } from "../plan/outline.ts";
import { connectStage, type Run } from "../run.ts";
import type { Validating } from "./check-page.ts";
import { focusOf } from "./focus.ts";
import { findHandedOver } from "./handed-over.ts";
import { isUnsettled } from "./missing-page.ts";
import { TreeCheck } from "./page-tree.ts";
import { type Depth, readPagesBack } from "./read-back.ts";
import { checkRows } from "./rows.ts";

export { behindProblem, commentWarnings, isMisplaced, isWrittenAs, pagesBehind } from "./behind.ts";
export { doubtAbout, readBackCost } from "./markdown/index.ts";

export interface ValidateOptions {
  /** The run has just merged, and has warned of the edits that it let stand. */
  afterMerge?: boolean;
  /** The whole tree was listed not long ago, so only the folders in which something happened are listed again. */
  onlyChanged?: boolean;
}

function countsOf({ state, found }: Validating, outline: Outline, tree: TreeCheck): Count[] {
  return [...outline.places].map(([id, places]) => ({
    id,
    path: pathOf(state, id),
    guru: places.filter(({ item }) => item.kind === "card").length + (outline.rows.get(id)?.length ?? 0),
    notion: (tree.counts.get(id) ?? 0) + (outline.rows.get(id) ?? []).filter((row) => found.has(row.id)).length,
  }));
}

/** Reads Notion back and compares it with the snapshot. Writes nothing to Notion. */
export async function validate(
  run: Run,
  chosen: Scope,
  depth: Depth,
  { afterMerge = false, onlyChanged = false }: ValidateOptions = {},
): Promise<Validation> {
  const { state } = run;
  const scope = withoutHandedOver(state, chosen);
  const outline = outlineOf(state, scope);
  const focus = onlyChanged ? focusOf(run, outline) : undefined;
  const isSought = (id: string): boolean => focus?.has(id) ?? true;
  const found: Validating["found"] = new Map(
    outline.items.flatMap(({ id }) => (isSought(id) ? [] : [[id, undefined]])),
  );
  const context = { ...(await connectStage(run, scope)), afterMerge, isSought, found };

  const problems = scope.collectionIds.flatMap((id) => state.findings.problemsWithin(id));
  const differed = new Set(problems.flatMap(({ stage, itemId }) => (stage === "structure" ? [itemId] : [])));
  if (focus) for (const id of focus) state.findings.replace(id, "structure", []);
  else for (const id of scope.collectionIds) state.findings.clear(id, "structure");
  const tree = new TreeCheck(context, outline);
  await tree.check();
  await checkRows(context, outline, { onlyWritten: depth === "written", differed });
  const handedOver = await findHandedOver(context, chosen, depth === "written");

  const cards = outline.items.filter(({ id, kind }) => kind === "card" && !isHandedOver(state, id));
  const present = [...cards.filter(({ id }) => found.has(id)), ...handedOver.found];
  const read = await readPagesBack(
    context,
    present.filter(({ id }) => !isUnsettled(context, id) || (isHandedOver(state, id) && !run.failed.has(id))),
    depth,
  );
  state.transaction(() => {
    for (const { id } of present)
      if (state.pages.get(id)?.checked === "not") state.pages.update(id, { checked: "counted" });
  });
  return {
    cards: cards.length + handedOver.sought,
    present: present.length,
    read,
    readAsMarkdown: read.filter((id) => !run.failed.has(id) && state.merges.get(id, "readAsMarkdown")).length,
    counts: countsOf(context, outline, tree),
  };
}

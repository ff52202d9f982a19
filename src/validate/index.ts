import type { Count, Validation } from "../core/model/result.ts";
import type { Scope } from "../core/model/scope.ts";
import { TrashAbove } from "../notion/trash-above.ts";
import { pathTo, titleOf } from "../plan/decided.ts";
import { includes, type Plan } from "../plan/due.ts";
import { withoutHandedOver } from "../plan/handover.ts";
import { type Outline, outlineOf, sparingOthers } from "../plan/outline.ts";
import { ownParents } from "../plan/parents.ts";
import { connectStage, type Run } from "../run.ts";
import type { State } from "../state/index.ts";
import type { Validating } from "./check-page.ts";
import { focusOf } from "./focus.ts";
import { findHandedOver } from "./handed-over.ts";
import { isOwed, isUnsettled } from "./missing-page.ts";
import { TreeCheck } from "./page-tree.ts";
import { type Depth, readPagesBack } from "./read-back.ts";
import { checkRows } from "./rows.ts";

export { MarkdownCheck, readAsMarkdown } from "./markdown/index.ts";
export { listingCost, readBackCost } from "./markdown/unshown.ts";

export interface ValidateOptions {
  depth: Depth;
  /** The run has just merged, and has warned of the edits that it let stand. */
  afterMerge?: boolean;
  /** The whole tree was listed not long ago, so only the folders in which something happened are listed again. */
  onlyChanged?: boolean;
}

function countsOf({ state, found }: Validating, outline: Outline, tree: TreeCheck): Count[] {
  return [...outline.containers.values()].map(({ id, entries, rows }) => ({
    id,
    path: pathTo(state, state.items.require(id)).map((each) => titleOf(state, each)),
    guru: entries.filter(({ item }) => item.kind === "card").length + rows.length,
    notion: (tree.counts.get(id) ?? 0) + rows.filter((row) => found.has(row.id)).length,
  }));
}

/** A page for which something is due differs from its card as a matter of course. So does one whose cut was begun. */
function isBehind(state: State, { targets, due }: Plan, id: string): boolean {
  if (targets.get(id)?.fate === "frozen") return state.pages.get(id)?.status !== "written";
  return includes(due.get(id), "create", "move", "order", "write", "links");
}

/**
 * A difference is for the next `migrate` or `sync` to look at again only if such a run found it, or would have. So no
 * run behaves otherwise for a `validate` before it.
 */
function recordChecks({ state, found, unequal, failed, afterMerge }: Validating, read: ReadonlySet<string>): void {
  for (const id of found.keys()) {
    const record = state.pages.live(id);
    const differs = unequal.get(id) === "differs" || (read.has(id) && failed.has(id));
    const isSkippedAndOwed = record?.checked === "differs" && !read.has(id) && state.items.require(id).kind === "card";
    const checked =
      differs && (afterMerge || isOwed(record))
        ? "differs"
        : read.has(id)
          ? unequal.get(id) === "excused" || failed.has(id)
            ? "counted"
            : "read"
          : isOwed(record) && !isSkippedAndOwed
            ? "counted"
            : record?.checked;
    if (checked !== record?.checked) state.pages.update(id, { checked });
    // People have taken it out of the trash since a run failed to write it.
    if (found.get(id) && !failed.has(id)) state.findings.remove(id, "trashed");
  }
}

/** Reads back the pages for which nothing is due, and looks for the others. Writes nothing to Notion. */
export async function validate(
  run: Run,
  chosen: Scope,
  plan: Plan,
  { depth, afterMerge = false, onlyChanged = false }: ValidateOptions,
): Promise<Validation> {
  const { state } = run;
  const behind = [...plan.due.keys()].filter((id) => isBehind(state, plan, id));
  const scope = sparingOthers(state, {
    ...withoutHandedOver(state, chosen),
    skipped: new Set([...chosen.skipped, ...behind]),
  });
  const outline = outlineOf(state, scope);
  const focus = onlyChanged ? focusOf(run, outline) : undefined;
  const isSought = (id: string): boolean => focus?.has(id) ?? true;
  const found: Validating["found"] = new Map(
    outline.items.flatMap(({ id }) => (isSought(id) ? [] : [[id, undefined]])),
  );
  const stage = await connectStage(run, scope);
  run.progress.stage?.("Reading Notion back");
  const trash = new TrashAbove(stage.notion, [stage.workspace.parentId, ...ownParents(state)]);
  const context: Validating = { ...stage, afterMerge, isSought, found, trash, unequal: new Map() };
  if (focus) for (const id of focus) state.findings.replace(id, "structure", []);
  else state.findings.clear(scope.collectionIds, "structure");

  const tree = new TreeCheck(context, outline);
  await tree.check();
  await checkRows(context, outline, depth === "written");
  const frozen = [...plan.targets.values()].filter(
    ({ fate, unit }) => fate === "frozen" && chosen.collectionIds.includes(unit),
  );
  const handedOver = await findHandedOver(context, frozen, depth === "written");
  const cards = outline.items.filter(({ kind }) => kind === "card");
  const present = [...cards.filter(({ id }) => found.has(id)), ...handedOver.found];
  const read = await readPagesBack(
    context,
    present.filter(({ id }) => !isUnsettled(context, id)),
    depth,
  );
  state.transaction(() => recordChecks(context, new Set(read)));
  return {
    cards: cards.length + handedOver.sought,
    present: present.length,
    read,
    readAsMarkdown: read.filter((id) => !run.failed.has(id) && state.facts.get(id, "readAsMarkdown")).length,
    counts: countsOf(context, outline, tree),
  };
}

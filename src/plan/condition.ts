// What is known of a page in Notion, as opposed to what was written to it.

import type { Kind } from "../core/kinds.ts";
import { PAGE_SOURCES, type State } from "../state/index.ts";
import { formerPageRef } from "./links.ts";

/** The engine asks this record, and never a finding, what an earlier look at a page has shown. */
export interface Condition {
  isInTrash: boolean;
  /** People have put it somewhere else, and that was reported. */
  wasMoved: boolean;
  isInConflict: boolean;
  /** The last reading found it to differ from its card. */
  differs: boolean;
  /** Something was reported that `--force` may mend. */
  needsRepair: boolean;
  /** Guru has not handed its card over, so the page may lack a change that the state does not know of. */
  isUnread: boolean;
}

export function conditionOf({ findings }: State, itemId: string): Condition {
  const all = findings.of(itemId);
  const has = (wanted: Kind): boolean => all.some(({ kind }) => kind === wanted);
  const problems = all.filter(({ severity }) => severity === "problem");
  return {
    isInTrash: has("trashed"),
    wasMoved: has("page-moved"),
    isInConflict: has("conflict"),
    differs: problems.some(({ source }) => source === "validate" || source === "values"),
    needsRepair:
      has("view-missing") || problems.some(({ source }) => !["extract", "transform", "schema"].includes(source)),
    isUnread: has("card-unreadable"),
  };
}

/** Returns the page that a link from outside may lead to: none that is known to be in the trash. */
export function reachablePage(state: State, itemId: string): string | undefined {
  return conditionOf(state, itemId).isInTrash ? undefined : state.pages.liveId(itemId);
}

/** This key stands for a page being under that parent. */
export function placeKey(parentId: string | undefined): string {
  return `place ${parentId}`;
}

/** This key stands for a page, or a view on it, that people want as it is: there, or gone. */
export function presenceKey(id: string): string {
  return `presence ${id}`;
}

/** Tells whether `--keep` has settled that this page or view stays as people have it. */
export function isPresenceKept(state: State, itemId: string, id: string): boolean {
  return state.facts.work(itemId, "kept").has(presenceKey(id));
}

/** Records that a page stays in the trash where people put it. Links to it then go back to Guru, or become text. */
export function markDeleted(state: State, itemId: string): void {
  const pageId = state.pages.get(itemId)?.pageId;
  if (pageId) state.items.alias(formerPageRef(pageId), itemId);
  state.pages.update(itemId, { status: "deleted" });
  for (const source of PAGE_SOURCES) state.findings.replace(itemId, source, []);
}

/** Tells whether a merge or a look has found anything on the page but what this tool wrote. */
export function isKnownToDiffer({ facts, findings }: State, itemId: string): boolean {
  const differed = findings.of(itemId).some(({ source, kind }) => source === "validate" && kind !== "comment-differs");
  return differed || !!facts.get(itemId, "merged") || !!facts.get(itemId, "kept");
}

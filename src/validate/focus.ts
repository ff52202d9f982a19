import { hasTrait } from "../core/kinds.ts";
import type { Outline } from "../plan/outline.ts";
import type { Run } from "../run.ts";
import { isOwed } from "./missing-page.ts";

/**
 * Returns the items that a later round of a watch looks for in Notion: those that were written to or are amiss, the
 * folders above them, and the other cards in those folders. All others were in their place when they were last seen.
 */
export function focusOf(
  { state, changed, failed }: Pick<Run, "state" | "changed" | "failed">,
  outline: Outline,
): Set<string> {
  const isAmiss = (id: string): boolean =>
    state.findings
      .of(id)
      .some(
        ({ source, severity, kind }) =>
          hasTrait(kind, "pageAbsent") || (severity === "problem" && source === "structure"),
      );
  const focus = new Set<string>();
  for (const { id } of outline.items) {
    if (!changed.has(id) && !failed.has(id) && state.pages.liveId(id) && !isOwed(state.pages.get(id)) && !isAmiss(id))
      continue;
    for (let each: string | undefined = id; each && !focus.has(each); each = outline.homes.get(each)) focus.add(each);
  }
  for (const id of [...focus])
    for (const { item, link } of outline.containers.get(id)?.entries ?? [])
      if (item.kind === "card" && !link) focus.add(item.id);
  return focus;
}

import { treeDigest } from "../../core/blocks/signature.ts";
import { isWrittenAs } from "../../plan/due.ts";
import type { ExpectedPage } from "../../plan/expected-page.ts";
import type { PageContext } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { filesToRetry } from "./page-files.ts";

/** Tells whether the page was last written as it should be, and no file of it deserves another try in this run. */
export function isCurrent(context: Pick<PageContext, "state" | "store">, expected: ExpectedPage): boolean {
  const record = context.state.pages.live(expected.item.id);
  return !!record && isWrittenAs(record, expected) && filesToRetry(context, expected).length === 0;
}

/** Records that nothing of the card is left to bring to its page. */
export function recordCurrent(state: State, { item: { id }, findings }: ExpectedPage): void {
  state.findings.replace(id, "load", findings);
  // A change that has yet to be converted is still to come.
  for (const fact of ["hasOldForm", "changedInGuru", "changedByUser"] as const)
    if (state.facts.get(id, fact) && state.contents.isConverted(id)) state.facts.set(id, fact, undefined);
}

/** Records what the page was given. With `changed`, validation has to look at it anew. */
export function recordWritten(state: State, expected: ExpectedPage, changed: boolean): void {
  const { id } = expected.item;
  state.transaction(() => {
    const change = { status: "written", digest: treeDigest(expected.body), properties: expected.properties } as const;
    state.pages.update(id, changed ? { ...change, checked: "not" } : change);
    state.pages.putBody(id, expected.body);
    if (!expected.isPartial) recordCurrent(state, expected);
    if (changed) for (const source of ["validate", "values"] as const) state.findings.replace(id, source, []);
  });
}

import { hasValues } from "../../core/blocks/properties.ts";
import { treeDigest } from "../../core/blocks/signature.ts";
import type { ExpectedPage } from "../../plan/expected-page.ts";
import { withLinksOf } from "../../plan/link-changes.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, State } from "../../state/index.ts";
import { filesToRetry } from "./page-files.ts";

export function bodyIsCurrent(record: LivePage, expected: ExpectedPage): boolean {
  return record.status === "written" && record.digest === treeDigest(expected.body);
}

/** Tells, without a request, whether the page as it was last written is what it should be. */
export function isCurrent(context: Pick<PageContext, "state" | "store">, expected: ExpectedPage): boolean {
  const record = context.state.pages.live(expected.item.id);
  if (!record || !bodyIsCurrent(record, expected) || filesToRetry(context, expected).length > 0) return false;
  return hasValues(record.properties, expected.properties);
}

/** Records that nothing of the card is left to bring to its page. */
export function recordCurrent(state: State, { item: { id }, findings }: ExpectedPage): void {
  state.findings.replace(id, "load", findings);
  if (state.merges.get(id, "hasOldForm") && state.contents.isConverted(id))
    state.merges.set(id, "hasOldForm", undefined);
  // A change that has yet to be converted is still to come.
  if (state.merges.get(id, "changedInGuru") && state.contents.isConverted(id))
    state.merges.set(id, "changedInGuru", undefined);
}

/** Records what the page was given. With `changed`, validation has to look at it anew. */
export function recordWritten(state: State, expected: ExpectedPage, changed: boolean): void {
  const { id } = expected.item;
  state.transaction(() => {
    const change = { status: "written", digest: treeDigest(expected.body), properties: expected.properties } as const;
    state.pages.update(id, changed ? { ...change, checked: "not" } : change);
    state.pages.putBody(id, expected.body);
    if (!expected.isPartial) recordCurrent(state, expected);
    if (changed) state.findings.replace(id, "validate", []);
  });
}

/** Returns what was last written to a page, with only its links to cards and its relations as they should be now. */
export function withOnlyLinksNew(state: State, record: LivePage, expected: ExpectedPage): ExpectedPage {
  const body = withLinksOf(state.pages.body(record.itemId), expected.body);
  const relations = Object.entries(expected.properties).filter(([, { type }]) => type === "relation");
  const properties = { ...record.properties, ...Object.fromEntries(relations) };
  const isWhole = treeDigest(body) === treeDigest(expected.body) && hasValues(properties, expected.properties);
  return isWhole ? expected : { ...expected, body, properties, files: [], isPartial: true };
}

import { flatten } from "../../core/blocks/tree.ts";
import type { ExpectedPage } from "../../plan/expected-page.ts";
import { fingerprint } from "../../plan/refused-content.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, NotedBlock } from "../../state/index.ts";
import type { Edit } from "./edits.ts";
import { PageWriter } from "./send-edits.ts";

export interface BlockWrite {
  record: LivePage;
  expected: ExpectedPage;
  edits: readonly Edit[];
  notes?: NotedBlock[] | undefined;
  progressed: () => void;
}

/** Records the intent, and writes. The notes are saved again after a failure, with what has landed by then. */
export async function writeBlocks(
  context: PageContext,
  { record, expected, edits, notes, progressed }: BlockWrite,
): Promise<PageWriter> {
  const { state } = context;
  const { itemId, pageId } = record;
  state.transaction(() => {
    state.pages.update(itemId, { status: "writing", checked: "not" });
    state.pages.addSentFingerprints(itemId, flatten(expected.body).map(fingerprint));
    state.facts.set(itemId, "blocks", notes);
    if (edits.some(({ kind }) => kind === "insert" || kind === "remove")) state.pages.markAnchorsStale(itemId);
  });
  context.listings.take(pageId);
  const writer = new PageWriter(context, expected, pageId, progressed);
  try {
    await writer.apply(edits);
  } finally {
    if (notes) state.facts.set(itemId, "blocks", notes);
  }
  return writer;
}

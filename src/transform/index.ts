import { setImmediate } from "node:timers/promises";
import { countChunks, openingBlocks } from "../core/blocks/chunks.ts";
import { unfold } from "../core/blocks/layouts.ts";
import type { Block, GuruTarget } from "../core/blocks/model.ts";
import { flatten, spansOf } from "../core/blocks/tree.ts";
import type { Scope } from "../core/model/scope.ts";
import { originalUrl } from "../plan/header.ts";
import type { Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { withTableOfContents } from "./contents-table.ts";
import { draftCard, finishDraft } from "./html/index.ts";
import { assignRows } from "./records/assign.ts";

/** So many cards share a commit, which waits for the disk. */
const BATCH = 25;

function linksIn(blocks: readonly Block[]): GuruTarget[] {
  const targets = flatten(blocks).flatMap((block) =>
    spansOf(block)
      .flat()
      .flatMap(({ guru }) => guru ?? []),
  );
  return [...new Map(targets.map((target) => [JSON.stringify(target), target])).values()];
}

function transformOne(state: State, id: string): void {
  const source = state.contents.source(id);
  if (!source) return;
  // Only a source that another version extracted has no draft, and is converted here.
  const draft = state.contents.draft(id) ?? draftCard(source.content, source.format ?? undefined);
  const blocks = withTableOfContents(finishDraft(draft, originalUrl(state.items.require(id))));
  const shown = unfold(blocks);
  // The first request has room for 99 of these blocks, since the page's grey header line takes one place.
  state.contents.putTree(id, {
    sourceDigest: source.digest,
    blocks,
    chunks: 1 + countChunks(shown.slice(openingBlocks(shown.slice(0, 99)).length)),
    links: linksIn(blocks),
  });
  state.pages.markAnchorsStale(id);
  state.findings.replace(id, "transform", draft.findings);
}

async function convertCards(
  run: Pick<Run, "state" | "progress" | "signal">,
  { collectionIds, skipped }: Scope,
): Promise<void> {
  const ids = collectionIds.flatMap((id) => run.state.contents.unconverted(id)).filter((id) => !skipped.has(id));
  if (ids.length === 0) return;
  const step = run.progress.step("Converting", ids.length);
  try {
    for (let from = 0; from < ids.length; from += BATCH) {
      const batch = ids.slice(from, from + BATCH);
      run.state.transaction(() => batch.forEach((id) => void transformOne(run.state, id)));
      step.tick(batch.length);
      await setImmediate();
      run.signal.throwIfAborted();
    }
  } finally {
    step.done();
  }
}

/** Finishes the drafts that `extract` stored, and decides which cards are rows of which database. */
export async function transform(run: Run, scope: Scope): Promise<void> {
  await convertCards(run, scope);
  run.signal.throwIfAborted();
  assignRows(run, scope);
}

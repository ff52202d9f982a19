import { setImmediate } from "node:timers/promises";
import { countChunks, openingBlocks } from "../core/blocks/chunks.ts";
import { unfold } from "../core/blocks/layouts.ts";
import type { Block, GuruLink } from "../core/blocks/model.ts";
import { flatten, spansOf } from "../core/blocks/tree.ts";
import { isUuid, refOf } from "../core/model/guru-urls.ts";
import { type Scope, wholeCollections } from "../core/model/scope.ts";
import { forEachInTurn } from "../core/net/concurrency.ts";
import { replaceRules } from "../plan/cleanup.ts";
import { collectionsFor } from "../plan/destinations.ts";
import { originalUrl } from "../plan/header.ts";
import { hasMoved } from "../plan/ledger.ts";
import { fileKey } from "../plan/media.ts";
import type { Run } from "../run.ts";
import type { Source } from "../state/contents.ts";
import type { State } from "../state/index.ts";
import { withTableOfContents } from "./contents-table.ts";
import { convertFolded } from "./html/index.ts";
import { assignRows } from "./records/assign.ts";

export { assignRows };

/** A commit waits for the disk, so cards share one, up to this many of them or of their characters. */
const BATCH = { cards: 25, characters: 1_000_000 };

function linksIn(blocks: readonly Block[]): GuruLink[] {
  const targets = flatten(blocks).flatMap((block) =>
    spansOf(block)
      .flat()
      .flatMap(({ guru }) => guru ?? []),
  );
  return [...new Map(targets.map((target) => [JSON.stringify(target), target])).values()];
}

/** An export has no short ids, but its links often show one beside a UUID. */
function learnShortIds({ items }: State, links: readonly GuruLink[]): void {
  for (const { refs } of links) {
    const ids = refs.filter((ref) => ref.startsWith("card:")).map((ref) => ref.slice("card:".length));
    const uuid = ids.find(isUuid);
    if (uuid)
      for (const id of ids) if (!isUuid(id) && !items.byRef(refOf("card", id))) items.alias(refOf("card", id), uuid);
  }
}

/** Converts one source, and puts the files that stand in it into the cache. Returns the writes that are left to do. */
async function convertOne(
  { state, cache }: Pick<Run, "state" | "cache">,
  id: string,
  source: Source,
): Promise<() => void> {
  const item = state.items.require(id);
  const converted = convertFolded(source.content, {
    format: source.format ?? undefined,
    originalUrl: originalUrl(item),
  });
  for (const { address, bytes, contentType } of converted.embedded)
    state.files.put(address, { ...(await cache.put([bytes])), contentType });
  const [blocks, { findings }] = [withTableOfContents(converted.blocks), converted];
  const shown = unfold(blocks);
  // The first request has room for 99 of these blocks, since the page's grey header line takes one place.
  const chunks = 1 + countChunks(shown.slice(openingBlocks(shown.slice(0, 99)).length));
  const links = linksIn(blocks);
  const uses = flatten(blocks).flatMap((block) =>
    block.type === "attachment" ? [{ ...block, address: fileKey(block, item.collectionId) }] : [],
  );
  return () => {
    if (state.contents.isConverted(id)) return;
    state.contents.putTree(id, { sourceDigest: source.digest, blocks, chunks, links });
    state.files.setUses(id, uses);
    state.pages.markAnchorsStale(id);
    state.findings.replace(id, "transform", findings);
    const listed = state.ledger.get(item.collectionId);
    if (listed?.source === "export" || listed?.fromArchive) learnShortIds(state, links);
  };
}

/** Returns the items with a new source, and those with a file inside that the cache has lost. */
function toConvert({ state, cache }: Pick<Run, "state" | "cache">, collectionId: string): Set<string> {
  const lost = state.files.embeddedIn(collectionId).filter(({ address }) => {
    const file = state.files.get(address);
    return file && !("hash" in file && cache.has(file));
  });
  return new Set([...state.contents.unconverted(collectionId), ...lost.map(({ itemId }) => itemId)]);
}

/** Turns sources into blocks. Only this tells which files a card names, so it comes before any download. */
export async function convertCards(run: Run, { collectionIds, skipped }: Scope): Promise<void> {
  const ids = collectionIds.flatMap((id) => [...toConvert(run, id)]).filter((id) => !skipped.has(id));
  const writes: (() => void)[] = [];
  let characters = 0;
  await forEachInTurn(run, "Converting", ids, async (id) => {
    const source = run.state.contents.source(id);
    if (source) writes.push(await convertOne(run, id, source));
    characters += source?.content.length ?? 0;
    if (writes.length < BATCH.cards && characters < BATCH.characters && id !== ids.at(-1)) return;
    run.state.transaction(() => writes.splice(0).forEach((write) => void write()));
    characters = 0;
    await setImmediate();
  });
}

/** Remembers the config's clean-up rules. A run without the key goes on with those that an earlier one had. */
export function rememberCleanup(context: Pick<Run, "state" | "options" | "findings">): void {
  const idsOf = (name: string): string[] => collectionsFor(context, name, "cleanup").map(({ id }) => id);
  const rules = context.options.cleanup?.map((rule) => ({ rule, collectionIds: rule.collections?.flatMap(idsOf) }));
  if (rules) replaceRules(context.state, rules);
}

/** Converts the sources that `extract` stored, and decides which cards are rows of which database. */
export async function transform(run: Run, scope: Scope): Promise<void> {
  await convertCards(run, scope);
  run.signal.throwIfAborted();
  rememberCleanup(run);
  // A collection that moves takes along the cards that have come into it from others.
  const others = run.options.move
    ? run.state.ledger.all().flatMap(({ id }) => (hasMoved(run.state, id) ? id : []))
    : [];
  assignRows(run, wholeCollections([...new Set([...scope.collectionIds, ...others])]));
}

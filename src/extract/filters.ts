import type { Filter } from "../core/config/schema.ts";
import { warning } from "../core/model/findings.ts";
import type { Item } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import { verificationOf } from "../plan/header.ts";
import { hasTag, inFolder, keysOf, nameKeys } from "../plan/match-names.ts";
import { folderChainsOf } from "../plan/outline.ts";
import type { StateAndOptions } from "../run.ts";
import type { State } from "../state/index.ts";
import type { ExtractContext } from "./context.ts";

/** A card without a date, as in a collection export, is not left out for its age. */
function compile(state: State, filter: Filter): (card: Item) => boolean {
  const { tags, excludeTags, folders, excludeFolders, verification, modifiedSince, notModifiedSince, cards } = filter;
  const listed = cards && new Set(cards.flatMap(nameKeys));
  return (card) => {
    const { modified } = card.details;
    const [tagged, filed] = [(tag: string) => hasTag(card, tag), (folder: string) => inFolder(state, card, folder)];
    return (
      (tags?.some(tagged) ?? true) &&
      !excludeTags?.some(tagged) &&
      (folders?.some(filed) ?? true) &&
      !excludeFolders?.some(filed) &&
      (verification?.includes(verificationOf(card)) ?? true) &&
      !(modified && modifiedSince && modified < modifiedSince) &&
      !(modified && notModifiedSince && modified >= notModifiedSince) &&
      (!listed || keysOf(card).some((key) => listed.has(key)))
    );
  };
}

/**
 * Warns of each name in the filter that matches nothing. A mistyped one would leave cards out, or in, without a word.
 */
function warnOfUnmatched(
  context: Pick<ExtractContext, "state" | "findings">,
  filter: Filter,
  cards: readonly Item[],
): void {
  const known = new Set(cards.flatMap(keysOf));
  const unmatched = [
    ...[...(filter.tags ?? []), ...(filter.excludeTags ?? [])].filter(
      (tag) => !cards.some((card) => hasTag(card, tag)),
    ),
    ...[...(filter.folders ?? []), ...(filter.excludeFolders ?? [])].filter(
      (folder) => !cards.some((card) => inFolder(context.state, card, folder)),
    ),
    ...(filter.cards ?? []).filter((name) => !nameKeys(name).some((key) => known.has(key))),
  ];
  for (const name of unmatched)
    context.findings.push(
      warning("filter-unmatched", `The filter names ${quote(name)}, which no card of these collections matches.`),
    );
  if (
    (filter.modifiedSince || filter.notModifiedSince) &&
    cards.some(({ details, leftOut }) => !leftOut && !details.modified)
  ) {
    context.findings.push(
      warning(
        "filter-unmatched",
        "Some cards have no date of modification, so the filter does not leave them out for it.",
      ),
    );
  }
}

/**
 * Returns the filters that a sync has to apply to a collection. A `migrate` records its own filter instead, and gets
 * none.
 */
function rememberedFilters(
  { state, options: { filter } }: StateAndOptions,
  collectionId: string,
  syncing: boolean,
): Filter[] {
  const all = state.settings.get("filters") ?? {};
  const before = all[collectionId] ?? [];
  if (syncing) return before;
  const wasWhole = before.length === 0 && state.pages.liveId(collectionId) !== undefined;
  const earlier = state.pages.liveId(collectionId)
    ? before.filter((each) => JSON.stringify(each) !== JSON.stringify(filter))
    : [];
  state.settings.set("filters", { ...all, [collectionId]: filter && !wasWhole ? [...earlier, filter] : [] });
  return [];
}

/** Returns the ids of the cards that have a page and do not pass the filter. */
function filterCollection(
  context: StateAndOptions,
  collectionId: string,
  cards: readonly Item[],
  syncing: boolean,
): string[] {
  const { state, options } = context;
  const remembered = rememberedFilters(context, collectionId, syncing);
  const tests = (options.filter ? [options.filter] : remembered).map((filter) => compile(state, filter));
  const skipped: string[] = [];
  const needed = new Set<string>();
  for (const card of cards) {
    const passes = tests.length === 0 || tests.some((test) => test(card));
    const hasPage = state.pages.get(card.id) !== undefined;
    if (!passes && hasPage && options.filter) skipped.push(card.id);
    if (card.leftOut && card.leftOut !== "filter") continue;
    const leftOut = passes || hasPage ? null : "filter";
    if (leftOut !== card.leftOut) state.items.leaveOut(card.id, leftOut);
    if (!leftOut && tests.length > 0) for (const { id } of folderChainsOf(state, card).flat()) needed.add(id);
  }
  for (const { id, kind, leftOut } of state.items.within(collectionId)) {
    const isNeeded = tests.length === 0 || needed.has(id) || state.pages.get(id) !== undefined;
    if (kind === "folder" && (leftOut === null || leftOut === "filter"))
      state.items.leaveOut(id, isNeeded ? null : "filter");
  }
  return skipped;
}

/**
 * Leaves out the cards that do not pass the filter and have no page, and the folders that nothing is left in. Returns
 * the ids of the cards that do not pass it and have a page.
 */
export function applyFilters(
  context: Pick<ExtractContext, "state" | "options" | "findings">,
  collectionIds: readonly string[],
  syncing: boolean,
): Set<string> {
  const { state, options } = context;
  const cardsOf = (id: string): Item[] =>
    state.items.within(id).flatMap((item) => (item.kind === "card" ? [state.items.require(item.id)] : []));
  return state.transaction(() => {
    if (options.filter) warnOfUnmatched(context, options.filter, collectionIds.flatMap(cardsOf));
    return new Set(collectionIds.flatMap((id) => filterCollection(context, id, cardsOf(id), syncing)));
  });
}

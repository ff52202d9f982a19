import { overlayFilter } from "../core/config/filter.ts";
import type { Filter } from "../core/config/schema.ts";
import { warning } from "../core/model/findings.ts";
import type { Item } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import { folderChainsOf } from "../plan/folders.ts";
import { verificationOf } from "../plan/header.ts";
import { hasBegun } from "../plan/ledger.ts";
import { hasTag, inFolder, keysOf, nameKeys, namesItem } from "../plan/match-names.ts";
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

/** A collection takes new cards by each filter that it was migrated with. One that was migrated whole takes all. */
export function rememberFilter(
  { state, options: { filter, flagFilter } }: StateAndOptions,
  collectionId: string,
): void {
  const all = state.settings.get("filters") ?? {};
  const hasPage = hasBegun(state, collectionId);
  const [before, now] = [hasPage ? (all[collectionId] ?? []) : [], { ...filter, fromFlags: flagFilter ?? {} }];
  const others = before.filter((each) => JSON.stringify(each) !== JSON.stringify(now));
  state.settings.set("filters", {
    ...all,
    [collectionId]: !filter || (hasPage && before.length === 0) ? [] : [...others, now],
  });
}

/** Returns the filters of a `sync` without flags. The config's part of each is as the config has it now. */
function standingFilters({ state, options: { configFilter } }: StateAndOptions, collectionId: string): Filter[] {
  const remembered = state.settings.get("filters")?.[collectionId] ?? [];
  if (!configFilter) return remembered;
  return remembered.length > 0
    ? remembered.map(({ fromFlags }) => overlayFilter(configFilter, fromFlags) ?? {})
    : [configFilter];
}

/** Returns the test of whether a card passes any of these filters. With none, every card does. */
function anyOf(state: State, filters: readonly (Filter | undefined)[]): (card: Item) => boolean {
  const tests = filters.flatMap((filter) => (filter ? compile(state, filter) : []));
  return (card) => tests.length === 0 || tests.some((test) => test(card));
}

/** Records which cards the filters have passed over, so that the verdict misses none and the advice reaches each. */
function recordPassedOver(context: StateAndOptions, collectionId: string, cards: readonly Item[]): void {
  const {
    state,
    options: { configFilter, flagFilter },
  } = context;
  const [isStanding, passesConfig] = [
    anyOf(state, standingFilters(context, collectionId)),
    anyOf(state, [configFilter]),
  ];
  const all = state.settings.get("passedOver") ?? {};
  const wanted = cards.filter(
    (card) => (card.leftOut ?? "filter") === "filter" && !state.pages.get(card.id) && isStanding(card),
  );
  const postponed = wanted.flatMap(({ id, leftOut }) => (leftOut ? id : []));
  const declined = new Set([
    ...(all[collectionId]?.declined ?? []),
    ...(flagFilter && !flagFilter.cards ? postponed : []),
  ]);
  const skipped = cards.flatMap((card) => (!passesConfig(card) && state.pages.get(card.id) ? card.id : []));
  state.settings.set("passedOver", {
    ...all,
    [collectionId]: { skipped, postponed, declined: wanted.flatMap(({ id }) => (declined.has(id) ? id : [])) },
  });
}

/** Returns the ids of the cards that have a page and do not pass the filter. */
function filterCollection(
  context: StateAndOptions,
  collectionId: string,
  cards: readonly Item[],
  syncing: boolean,
): string[] {
  const { state, options } = context;
  if (!syncing) rememberFilter(context, collectionId);
  const filters =
    syncing && !options.flagFilter ? standingFilters(context, collectionId) : options.filter ? [options.filter] : [];
  const [isWanted, isInRun] = [anyOf(state, filters), anyOf(state, [options.filter])];
  const passesFlags = anyOf(state, [options.flagFilter]);
  const named = [...options.keep, ...(Array.isArray(options.force) ? options.force : [])];
  const isNamed = (card: Item): boolean => passesFlags(card) && named.some((name) => namesItem(name, card));
  const skipped: string[] = [];
  const needed = new Set<string>();
  for (const card of cards) {
    const hasPage = state.pages.get(card.id) !== undefined;
    if (hasPage && !isInRun(card) && !isNamed(card)) skipped.push(card.id);
    if (card.leftOut && card.leftOut !== "filter") continue;
    const leftOut = hasPage || isWanted(card) ? null : "filter";
    if (leftOut !== card.leftOut) state.items.leaveOut(card.id, leftOut);
    card.leftOut = leftOut;
    if (!leftOut && filters.length > 0) for (const { id } of folderChainsOf(state, card).flat()) needed.add(id);
  }
  for (const { id, kind, leftOut } of state.items.within(collectionId)) {
    const isNeeded = filters.length === 0 || needed.has(id) || state.pages.get(id) !== undefined;
    if (kind === "folder" && (leftOut === null || leftOut === "filter"))
      state.items.leaveOut(id, isNeeded ? null : "filter");
  }
  recordPassedOver(context, collectionId, cards);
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
  const cardsOf = (id: string): Item[] => state.items.detailedWithin(id).filter(({ kind }) => kind === "card");
  return state.transaction(() => {
    if (options.filter) warnOfUnmatched(context, options.filter, collectionIds.flatMap(cardsOf));
    return new Set(collectionIds.flatMap((id) => filterCollection(context, id, cardsOf(id), syncing)));
  });
}

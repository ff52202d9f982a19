// The stored blocks are the card's own. The clean-up rules apply on the way to the page, so ending them undoes them.

import { isDeepStrictEqual } from "node:util";
import type { CleanupRule } from "../core/blocks/cleanup.ts";
import { cleanBlocks, cleanText } from "../core/blocks/cleanup.ts";
import type { Block } from "../core/blocks/model.ts";
import { type Item, START_PAGE } from "../core/model/items.ts";
import type { Remembered, State } from "../state/index.ts";

type Cleaned = Pick<Item, "id" | "title" | "collectionId">;
type Rules = Remembered["cleanup"];

export function cleanupRules(state: State): Rules {
  return state.settings.get("cleanup") ?? [];
}

function rulesFor(rules: Rules, { collectionId }: Cleaned): CleanupRule[] {
  // A rule that turns "Guru" into "Notion" is meant for cards.
  if (collectionId === START_PAGE) return [];
  return rules.flatMap(({ rule, collectionIds }) => ((collectionIds?.includes(collectionId) ?? true) ? rule : []));
}

export function cleanTitle(state: State, item: Cleaned): string {
  return cleanText(item.title, rulesFor(cleanupRules(state), item));
}

/** Returns an item's blocks after the clean-up. */
export function contentOf(state: State, itemId: string): Block[] {
  return cleanBlocks(state.contents.blocks(itemId), rulesFor(cleanupRules(state), state.items.require(itemId)));
}

/** A title that the user has given is taken as it was typed. */
function cleaned(state: State, item: Cleaned, rules: Rules, onHit?: (rule: CleanupRule) => void): unknown[] {
  const own = rulesFor(rules, item);
  return [
    state.decisions.get(item.id)?.title ?? cleanText(item.title, own, onHit),
    cleanBlocks(state.contents.blocks(item.id), own, onHit),
  ];
}

/** Returns each rule with the number of places that it changes in these items. */
export function countHits(state: State, items: readonly Cleaned[]): (CleanupRule & { hits: number })[] {
  const rules = cleanupRules(state);
  const hits = new Map(rules.map(({ rule }) => [rule, 0]));
  for (const item of rules.length > 0 ? items : [])
    cleaned(state, item, rules, (rule) => hits.set(rule, (hits.get(rule) ?? 0) + 1));
  return [...hits].map(([rule, count]) => ({ ...rule, hits: count }));
}

/** Stores the rules, and marks the pages that they change. On those, people's edits in the way are conflicts. */
export function replaceRules(state: State, rules: Rules): void {
  const before = cleanupRules(state);
  if (JSON.stringify(before) === JSON.stringify(rules)) return;
  state.transaction(() => {
    for (const item of state.pages.itemIds().map((id) => state.items.require(id))) {
      if (isDeepStrictEqual(cleaned(state, item, before), cleaned(state, item, rules))) continue;
      markChangedByUser(state, item.id);
      state.pages.markAnchorsStale(item.id);
    }
    state.settings.set("cleanup", rules.length > 0 ? rules : undefined);
  });
}

/** What was accepted of a page does not cover a change that the user makes afterwards. */
export function markChangedByUser({ facts, findings }: State, itemId: string): void {
  if (facts.get(itemId, "handover")) return;
  facts.set(itemId, "changedByUser", true);
  findings.forgetAccepted(itemId);
}

// The additions are what makes a page read like one of a wiki, and is in no card: mentions, icons and tables of contents.

import type { Span } from "../core/blocks/model.ts";
import { canonicalText } from "../core/blocks/signature.ts";
import { digest } from "../core/digest.ts";
import { findAddresses } from "../core/model/find-addresses.ts";
import { parseGuruLink } from "../core/model/guru-urls.ts";
import { EDITION, type Item, titlesOf } from "../core/model/items.ts";
import { percentDecode } from "../core/text/text.ts";
import type { State } from "../state/index.ts";
import { cleanTitle } from "./cleanup.ts";
import { mergedInto, rootOf, titleOf } from "./decided.ts";
import { linkedItemId, namedItemId } from "./links.ts";

export function wantsAdditions(state: State): boolean {
  return state.settings.get("mapping")?.additions !== false;
}

export function hasAdditions(state: State, { details }: Item): boolean {
  return details.form === EDITION && wantsAdditions(state);
}

/** Returns the emoji for an item's page. A card has none in Guru, and gets none. */
export function iconOf(state: State, item: Item): string | undefined {
  if (item.kind === "card" || !hasAdditions(state, item)) return undefined;
  return item.kind === "folder" ? "📁" : (item.details.emoji ?? "📚");
}

function plain(text: string): string {
  return canonicalText(text).replace(/\s+/g, " ").trim();
}

/** Returns the name under which the state knows that an item had this title while it had a page. */
export function formerTitleRef(itemId: string, title: string): string {
  return `former-title:${digest([itemId, plain(title)])}`;
}

/** The titles of the items that were merged into it count too. */
export function hasHadTitle(state: State, itemId: string | undefined, text: string): boolean {
  const isOf = (item: Item): boolean =>
    [item.title, cleanTitle(state, item), titleOf(state, item)].some((title) => plain(title) === plain(text)) ||
    !!state.items.byRef(formerTitleRef(item.id, text));
  const item = state.items.get(itemId ?? "");
  return !!item && (isOf(item) || mergedInto(state, item.id).some((id) => isOf(state.items.require(id))));
}

/** A reader who may not open a page sees no title in a mention of it, so a link to a page with other readers keeps its label. */
function hasOtherReaders(state: State, from: Item, to: Item): boolean {
  const [own, other] = [from, to].map((item) => state.ledger.get(rootOf(state, item))?.parentId);
  return other !== undefined && other !== own;
}

/** Tells whether an address has the item's title and then more words, as in `…/Refund-policy-never`. */
function goesOn(url: string, target: Item): boolean {
  const wordsOf = (title: string): string =>
    `${percentDecode(title)
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join(" ")} `;
  const written = wordsOf(url.split(/[?#]/)[0]?.split("/")[5] ?? "");
  const titles = titlesOf(target).map(wordsOf);
  return !titles.includes(written) && titles.some((title) => written.startsWith(title));
}

/**
 * Tells whether a span is a whole link whose label says no more than a mention does: the title of its target, now or
 * before a rename, or its address.
 */
export function becomesMention(
  state: State,
  from: Item,
  span: Span,
  neighbours: readonly (Span | undefined)[],
): boolean {
  const { guru, url, code, text } = span;
  if (!guru || guru.anchor || code || neighbours.some((each) => each?.guru && each.url === url)) return false;
  const target = state.items.get(linkedItemId(state, from, guru) ?? "");
  if (!target || hasOtherReaders(state, from, target)) return false;
  const label = plain(text);
  if (hasHadTitle(state, target.id, label)) return true;
  const named = state.items.get(namedItemId(state, from, guru) ?? "") ?? target;
  const [address] = findAddresses(label, () => titlesOf(named));
  if (!address || address.isEndInDoubt || address.end - address.start < label.length) return false;
  const labelled = parseGuruLink(address.url);
  return (
    (label === url || (!!labelled && linkedItemId(state, from, labelled) === target.id)) && !goesOn(address.url, named)
  );
}

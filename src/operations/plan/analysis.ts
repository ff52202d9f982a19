// What speaks for dropping, merging or reviewing a card. `plan --out` and `audit` both show this, and neither acts on it.

import { groupBy } from "../../core/group.ts";
import { parseGuruLink } from "../../core/model/guru-urls.ts";
import { describePerson, type Item, isDropped, isInItsCollection } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { forEachInTurn } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { type Twin, Twins } from "../../core/text/twins.ts";
import { asDecided } from "../../plan/decided.ts";
import { verificationOf } from "../../plan/header.ts";
import { namedItemId } from "../../plan/links.ts";
import { hasFurtherReaders } from "../../plan/readers.ts";
import type { Run } from "../../run.ts";
import type { State } from "../../state/index.ts";
import { skim } from "./skim.ts";
import type { Usage } from "./usage.ts";

export const SUGGESTED = {
  empty: "drop",
  duplicate: "merge",
  unviewed: "drop",
  unverified: "review",
  ownerLeft: "new owner",
} as const;

export interface Suggestion {
  cause: keyof typeof SUGGESTED;
  reason: string;
}

export interface CardAnalysis {
  card: Item;
  views: number | undefined;
  /** The card that this one repeats, and that is better kept. */
  twinId: string | undefined;
  suggestions: Suggestion[];
}

export interface Analysis {
  cards: Map<string, CardAnalysis>;
  /** The number of other cards that link to each item. */
  linksTo: Map<string, number>;
}

export function isOverAYearAgo(date: string | undefined): date is string {
  return Date.now() - Date.parse(date ?? "") > 365 * 86_400_000;
}

/** Returns the groups that own a collection in Guru. Where Guru names none, it is whoever owns most of its cards. */
export function ownersOf({ ledger, items }: State, collectionId: string): string[] {
  const groups = ledger.get(collectionId)?.readers?.flatMap(({ name, isOwner }) => (isOwner ? name : [])) ?? [];
  if (groups.length > 0) return groups;
  const owners = items.detailedWithin(collectionId).flatMap(({ details }) => details.owner ?? []);
  const [most] = [...groupBy(owners, describePerson)].sort(([, a], [, b]) => b.length - a.length);
  return most ? [most[0]] : [];
}

function sameAs(state: State, card: Item, { id, isEqual }: Twin): string {
  const other = state.items.require(id);
  // A sheet goes to the card's owner, who may not be among the other's readers.
  const name =
    other.details.private || hasFurtherReaders(state, card, other) ? "a card with other readers" : quote(other.title);
  return `${isEqual ? "The same" : "Nearly the same"} text as ${name}, whose id is ${id}.`;
}

function suggestionsByUse(state: State, card: Item, views: number | undefined, { members }: Usage): Suggestion[] {
  const { lastViewed, created, lastVerified, owner } = asDecided(state, card).details;
  const unviewed = isOverAYearAgo(lastViewed)
    ? `Not viewed since ${lastViewed.slice(0, 10)}.`
    : !lastViewed && views === 0 && isOverAYearAgo(created) && "Never viewed, and over a year old.";
  const since = lastVerified ?? created;
  const unverified =
    verificationOf(card) === "Needs Review" && isOverAYearAgo(since) && `Not verified since ${since.slice(0, 10)}.`;
  const hasLeft = members.size > 0 && !!owner?.email && !members.has(owner.email.toLowerCase());
  // A new owner need never have been in Guru.
  const ownerLeft =
    hasLeft && owner.email === card.details.owner?.email && `${owner.email} is no longer a member in Guru.`;
  return (Object.entries({ unviewed, unverified, ownerLeft }) as [Suggestion["cause"], string | false][]).flatMap(
    ([cause, reason]) => (reason ? { cause, reason } : []),
  );
}

/** Of cards with one text, the first is the one to keep: one that all may read, is verified, is viewed more, or is newer. */
function inOrderOfWorth({ ledger }: State, cards: readonly CardAnalysis[]): CardAnalysis[] {
  const restricted = new Set(ledger.all().flatMap((entry) => (entry.restricted ? entry.id : [])));
  const worth = ({ card, views = 0 }: CardAnalysis): number[] => [
    Number(!card.leftOut && !card.details.private && !card.details.archived),
    Number(!restricted.has(card.collectionId)),
    Number(verificationOf(card) === "Verified"),
    views,
    Date.parse(card.details.modified ?? "") || 0,
  ];
  const ranked = cards.map((each) => ({ each, marks: worth(each) }));
  ranked.sort((a, b) => a.marks.map((mark, at) => (b.marks[at] ?? 0) - mark).find(Boolean) ?? 0);
  return ranked.map(({ each }) => each);
}

/** Looks at every card that the user can decide on. One that is dropped already gets no suggestion. */
export async function analyse(run: Run, { collectionIds }: Scope, usage: Usage): Promise<Analysis> {
  const { state } = run;
  const cards = state.items
    .detailedWithin(...collectionIds)
    .filter((item) => item.kind === "card" && isInItsCollection(item))
    .map((card): CardAnalysis => {
      const views = usage.views.get(card.id) ?? card.details.views;
      return { card, views, twinId: undefined, suggestions: [] };
    });
  const [twins, linksTo] = [new Twins(), new Map<string, number>()];
  await forEachInTurn(run, "Comparing the cards", inOrderOfWorth(state, cards), (analysed) => {
    const { card, views, suggestions } = analysed;
    if (isDropped(card.leftOut)) return;
    const { words, addresses } = skim(state, card.id);
    const links = addresses.flatMap((address) => parseGuruLink(address) ?? []);
    for (const id of new Set(links.map((link) => namedItemId(state, card, link))))
      if (id && id !== card.id) linksTo.set(id, (linksTo.get(id) ?? 0) + 1);
    if (card.details.asTemplate) return;
    // A card whose content Guru did not hand over is not known to be empty.
    if (words.length === 0 && state.contents.sourceDigest(card.id))
      suggestions.push({ cause: "empty", reason: "It is empty." });
    const twin = words.length > 0 ? twins.add(card.id, words) : undefined;
    if (twin) suggestions.push({ cause: "duplicate", reason: sameAs(state, card, twin) });
    analysed.twinId = twin?.id;
    suggestions.push(...suggestionsByUse(state, card, views, usage));
  });
  return { cards: new Map(cards.map((each) => [each.card.id, each])), linksTo };
}

// The ledger accounts for every collection that Guru holds, also for those that were never read.

import { type Cause, type Finding, type ItemFinding, problem, warning } from "../core/model/findings.ts";
import type { Census, Database, LedgerEntry, State } from "../state/index.ts";
import { isHandedOver } from "./handover.ts";
import { describeReaders } from "./parents.ts";

/** A standing says where a collection is. The first two have their pages in Notion. */
export type Standing = "migrated" | "handed-over" | "excluded" | "held" | "not-migrated";

export type LedgerLine = LedgerEntry & { standing: Standing };

/** Tells whether a run has begun to bring a collection's own cards to Notion. */
export function hasMoved({ pages, ledger }: State, collectionId: string): boolean {
  return !!pages.get(collectionId) && !ledger.get(collectionId)?.isOnlyHost;
}

/** The same, but a first page that may never have been made does not count. */
export function hasBegun(state: State, collectionId: string): boolean {
  const { pageId, status } = state.pages.get(collectionId) ?? {};
  return hasMoved(state, collectionId) && (!!pageId || status !== "creating");
}

function standingOf(state: State, { id, excluded, held }: LedgerEntry): Standing {
  if (isHandedOver(state, id)) return "handed-over";
  if (excluded) return "excluded";
  if (hasMoved(state, id)) return "migrated";
  return state.items.isDroppedWhole(id) ? "excluded" : held ? "held" : "not-migrated";
}

/** Returns every collection with its standing, but for those that Guru dropped before anything of them was read. */
export function ledgerOf(state: State): LedgerLine[] {
  return state.ledger
    .all()
    .filter(({ id, unlisted }) => !unlisted || state.items.get(id))
    .map((entry) => ({ ...entry, standing: standingOf(state, entry) }));
}

export function isInNotion({ standing }: Pick<LedgerLine, "standing">): boolean {
  return standing === "migrated" || standing === "handed-over";
}

/** Tells whether a run may still bring something of this collection to Notion. */
export function isOpen({ standing }: Pick<LedgerLine, "standing">): boolean {
  return standing !== "handed-over" && standing !== "excluded";
}

export function isWaiting({ standing }: LedgerLine): boolean {
  return standing === "held" || standing === "not-migrated";
}

/** Returns how many cards Guru counts in a collection and does not show the token. */
export function hiddenIn({ cardCount = 0, listedCards = cardCount, unlisted }: LedgerEntry): number {
  return unlisted ? 0 : Math.max(0, cardCount - listedCards);
}

/** Returns how many cards Guru counts and does not show the token, outside the collections that are excluded. */
export function unseenCards({ team, listed }: Census, entries: readonly LedgerEntry[]): number {
  const sum = (some: readonly LedgerEntry[]): number => some.reduce((total, entry) => total + hiddenIn(entry), 0);
  const short = Math.max("cards" in team ? team.cards - listed : 0, sum(entries));
  return short - sum(entries.filter(({ excluded }) => excluded));
}

function unseen(cause: "hidden" | "strays", count: number): Finding[] {
  return count > 0 ? [warning("cards-unseen", "", { key: `${cause} ${count}`, data: { cause, count } })] : [];
}

export function uncounted(cause: Cause, detail?: string): Finding {
  return warning("cards-uncounted", "", { key: "", data: { cause, detail } });
}

/** Returns the warnings about the cards that the token cannot see, or that nobody could count. */
export function censusWarnings(census: Census, entries: readonly LedgerEntry[]): Finding[] {
  const { team, strays } = census;
  return [
    ...unseen("hidden", unseenCards(census, entries)),
    ...unseen("strays", strays),
    ...("refusal" in team ? [uncounted("refused", team.refusal)] : []),
  ];
}

/** Returns the gap for the cards that Guru counts in one collection and does not show, if there are any. */
export function hiddenCardsGap(entry: LedgerEntry): ItemFinding[] {
  return unseen("hidden", hiddenIn(entry)).map((finding) => ({ ...finding, itemId: entry.id }));
}

/** Tells whether a collection has become restricted since it moved, and is held back for that. */
export function isHeldAfterMoving({ held, newlyRestricted, standing }: LedgerLine): boolean {
  return !!held && !!newlyRestricted && standing === "migrated";
}

export function isUnfinished(state: State, { id, standing, unfinished }: LedgerLine): boolean {
  return standing === "migrated" && (!!unfinished || !!state.settings.get("extracting")?.includes(id));
}

function gapsIn(state: State, line: LedgerLine): Finding[] {
  const { standing, cardCount: count } = line;
  return [
    standing === "held" &&
      warning("restricted-collection", `${describeReaders(line)} It is held back until it has a parent of its own.`),
    isWaiting(line) && warning("not-migrated", "", { key: String(count ?? ""), data: { count } }),
    isUnfinished(state, line) && warning("run-unfinished"),
    isHeldAfterMoving(line) && warning("newly-restricted", "", { data: { detail: describeReaders(line) } }),
  ].filter((finding) => finding !== false);
}

function stagedProblems(state: State): Finding[] {
  const staged = state.staged.all();
  const folders = new Set(staged.map(({ bucket, key }) => `s3://${bucket}/${key.split("/").slice(0, -2).join("/")}/`));
  const data = { count: staged.length, detail: [...folders].join(" and ") };
  return data.count > 0 ? [problem("staged-files-left", "", { key: String(data.count), data })] : [];
}

/** Tells whether a move has taken all of our rows out of a database, and none is to come. */
export function isEmptied({ pages, rows }: State, { key, sourceId, isLeft }: Database): boolean {
  return !!isLeft && pages.heldBy(sourceId).length === 0 && rows.cardsIn(key).length === 0;
}

function unfinishedMove(state: State): Finding[] {
  const isOpen = state.databases.all().some((database) => database.movesTo || isEmptied(state, database));
  return isOpen ? [warning("move-unfinished")] : [];
}

/**
 * Returns a warning for each part of Guru that is not known to be in Notion, and is left out by no decision. Files that
 * are still in the staging bucket are a problem.
 */
export function gapsOf(state: State): ItemFinding[] {
  const [lines, census] = [ledgerOf(state), state.settings.get("census")];
  const neverAsked = lines.some(({ source }) => source !== "export") ? [uncounted("never-asked")] : [];
  return [
    ...lines.flatMap((line) => gapsIn(state, line).map((finding) => ({ ...finding, itemId: line.id }))),
    ...(census ? censusWarnings(census, lines) : neverAsked),
    ...stagedProblems(state),
    ...unfinishedMove(state),
  ];
}

/** Returns the id of the collection that a finding is about, if it is about one or about anything in one. */
export function unitOf(state: State, { itemId }: ItemFinding): string | undefined {
  return itemId && (state.items.get(itemId)?.collectionId ?? itemId);
}

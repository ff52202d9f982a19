// The ledger accounts for everything that Guru holds. `status`, `validate`, the report and `cutover` all read it here.

import type { Finding, ItemFinding } from "../core/model/findings.ts";
import { problem, warning } from "../core/model/findings.ts";
import { plural } from "../core/text/text.ts";
import type { Census, LedgerEntry, State } from "../state/index.ts";
import { isHandedOver } from "./handover.ts";
import { describeReaders, OWN_PARENT_ADVICE } from "./parents.ts";

/** A standing says where a collection is. The first two have their pages in Notion. */
export type Standing = "migrated" | "handed-over" | "excluded" | "held" | "not-migrated";

export type LedgerLine = LedgerEntry & { standing: Standing };

function standingOf(state: State, { id, excluded, held }: LedgerEntry): Standing {
  if (isHandedOver(state, id)) return "handed-over";
  if (excluded) return "excluded";
  return state.pages.get(id) ? "migrated" : held ? "held" : "not-migrated";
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

function hiddenIn({ cardCount = 0, listedCards = cardCount, unlisted }: LedgerEntry): number {
  return unlisted ? 0 : Math.max(0, cardCount - listedCards);
}

/** Returns how many cards Guru counts and does not show the token, outside the collections that are excluded. */
export function unseenCards({ team, listed }: Census, entries: readonly LedgerEntry[]): number {
  const sum = (some: readonly LedgerEntry[]): number => some.reduce((total, entry) => total + hiddenIn(entry), 0);
  const short = Math.max("cards" in team ? team.cards - listed : 0, sum(entries));
  return short - sum(entries.filter(({ excluded }) => excluded));
}

const HIDDEN_CARDS = "ask people to share or copy their private cards";

/** Returns the warnings about the cards that the token cannot see, or that nobody could count. */
export function censusWarnings(census: Census, entries: readonly LedgerEntry[]): Finding[] {
  const { team, strays } = census;
  const unseen = unseenCards(census, entries);

  return [
    unseen > 0 &&
      warning(
        "cards-unseen",
        `Guru counts ${plural(unseen, "more card")} than it shows this token. Not even an admin sees every collection: ` +
          `give the token's user access to each one in Guru, ${HIDDEN_CARDS}, and run "migrate".`,
      ),
    strays > 0 &&
      warning(
        "cards-unseen",
        `Guru shows this token ${plural(strays, "card")} in no collection that it lists, and such cards do not move. ` +
          `Give the token's user access to their collection, or file them in one, and run "migrate".`,
      ),
    "refusal" in team &&
      warning(
        "cards-uncounted",
        `Guru does not tell how many cards the team has (${team.refusal}), so there may be collections that this token ` +
          `cannot see. Run "sync" with the user token of an admin, or compare the counts with Guru's Card Manager.`,
      ),
  ].filter((finding) => finding !== false);
}

function waitingWarnings(line: LedgerLine): Finding[] {
  const { id, cardCount, restricted, parentId, source, fromArchive, standing } = line;
  const what = `It is not in Notion${cardCount === undefined ? "" : `, and has ${plural(cardCount, "card")}`}.`;
  const orExclude = `or leave it behind with "sync --exclude-collection ${id}".`;
  const advice =
    restricted && !parentId
      ? `It is restricted. ${OWN_PARENT_ADVICE} Then run "migrate", ${orExclude}`
      : `Move it with "migrate --collection ${id}"${source === "export" || fromArchive ? " and its --from" : ""}, ${orExclude}`;
  const held = warning(
    "restricted-collection",
    `${describeReaders(line)} It is held back until it has a parent of its own.`,
  );
  return [...(standing === "held" ? [held] : []), warning("not-migrated", `${what} ${advice}`)];
}

/** Tells whether a collection has become restricted since it moved, and is held back for that. */
export function isHeldAfterMoving(state: State, collectionId: string): boolean {
  const entry = state.ledger.get(collectionId);
  return !!entry?.held && !!entry.newlyRestricted && standingOf(state, entry) === "migrated";
}

function newlyRestrictedWarning(line: LedgerLine): Finding {
  const advice = `Share its page in Notion with its readers alone, and then run "migrate --collection ${line.id}".`;
  return warning(
    "newly-restricted",
    `${describeReaders(line)} It was open to everybody when it moved, so its pages stay as they are, and its new and changed cards are held back. ${advice}`,
  );
}

const UNFINISHED = warning(
  "run-unfinished",
  'The last run that read it has not come to its end, so its pages may be behind Guru. Run "sync" until it does.',
);

const NEVER_COUNTED = warning(
  "cards-uncounted",
  'Guru has not been asked which collections and how many cards it has. Run "sync".',
);

function stagedProblems(state: State): Finding[] {
  const staged = state.staged.all();
  const folders = new Set(staged.map(({ bucket, key }) => `s3://${bucket}/${key.split("/").slice(0, -2).join("/")}/`));
  const message =
    `${plural(staged.length, "file")} on the way to Notion may still be public in ${[...folders].join(" and ")}. ` +
    'If no run is going on, run "sync" with that bucket in the config, or delete what is there and then run it.';
  return staged.length > 0 ? [problem("staged-files-left", message)] : [];
}

/**
 * Returns a warning for each part of Guru that is not known to be in Notion, and is left out by no decision. Files that
 * are still in the staging bucket are a problem.
 */
export function gapsOf(state: State): ItemFinding[] {
  const lines = ledgerOf(state);
  const census = state.settings.get("census");
  const halfRead = state.settings.get("extracting") ?? [];
  const ofCollections = lines.flatMap((line) => {
    const isUnfinished = line.standing === "migrated" && (line.unfinished || halfRead.includes(line.id));
    const findings = isWaiting(line) ? waitingWarnings(line) : isUnfinished ? [UNFINISHED] : [];
    if (isHeldAfterMoving(state, line.id)) findings.push(newlyRestrictedWarning(line));
    return findings.map((finding) => ({ ...finding, itemId: line.id }));
  });
  const uncounted = lines.some(({ source }) => source !== "export") ? [NEVER_COUNTED] : [];
  return [...ofCollections, ...(census ? censusWarnings(census, lines) : uncounted), ...stagedProblems(state)];
}

/** Returns the gap for the cards that Guru counts in one collection and does not show, if there are any. */
export function hiddenCardsGap(entry: LedgerEntry): ItemFinding[] {
  const message = `Guru counts ${plural(hiddenIn(entry), "more card")} in it than it shows this token: ${HIDDEN_CARDS}, and run "sync".`;
  return hiddenIn(entry) > 0 ? [{ ...warning("cards-unseen", message), itemId: entry.id }] : [];
}

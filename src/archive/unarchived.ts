// This holds all that does not move to Notion against the archives, and says what is in neither.

import { dirname, relative } from "node:path";
import type { Decision, Unarchived } from "../core/model/decision.ts";
import { warning } from "../core/model/findings.ts";
import { isCardInGuru } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import type { Entry, Listing } from "../extract/api/beyond-cards.ts";
import { entryOf, LISTED, LISTS, listAllThreads, listViews, NOUNS, tolerantly } from "../extract/api/beyond-cards.ts";
import { ARCHIVED_LISTING, cardReplyShape, LISTING } from "../extract/api/card-listing.ts";
import { GuruClient } from "../extract/api/client.ts";
import type { LedgerLine } from "../plan/ledger.ts";
import type { Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { DEFAULT_ARCHIVE, knownArchives } from "./places.ts";
import { WholeArchives } from "./whole-archives.ts";

export interface ArchiveCheck {
  /** These are the folders of the archives that count. */
  archives: string[];
  unarchived: Unarchived[];
  /** These are the cards that are not in Notion, and that an archive has as they are now. */
  archivedCardIds: Set<string>;
}

type CardEntry = Omit<Entry, "reply" | "stamp"> & { stamp: string | undefined };

/** Returns the cards that Guru lists, and those that the state knows from their folders. */
async function cardsInGuru(
  state: State,
  guru: GuruClient,
  collectionIds: readonly string[],
): Promise<Listing<CardEntry>> {
  const cards = new Map<string, CardEntry>();
  for (const { id, kind, collectionId, leftOut } of collectionIds.flatMap((each) => state.items.within(each))) {
    const isThere =
      kind === "card" &&
      !["deleted", "unreadable", "unlisted"].includes(leftOut ?? "") &&
      isCardInGuru(state.items.require(id));
    if (isThere) cards.set(id, { id, collectionId, cardId: id, stamp: undefined, isPrivate: leftOut === "private" });
  }
  const list = async (archived: boolean): Promise<undefined> => {
    for await (const page of guru.pages(archived ? ARCHIVED_LISTING : LISTING, cardReplyShape, "dispensable"))
      for (const hit of page) {
        const { reply: _, ...card } = entryOf(archived ? { ...hit, archived } : hit);
        cards.set(card.id, card);
      }
  };
  const failures = [await tolerantly(list(false)), await tolerantly(list(true))];
  return { entries: [...cards.values()], failure: failures.find(Boolean) };
}

/** Collects what is in neither place, each sort with the command that keeps it. */
class Losses {
  readonly all: Unarchived[] = [];
  readonly #command: string;

  constructor(folder: string | undefined) {
    this.#command = folder ? `archive --out ${folder}` : "archive";
  }

  add(what: Unarchived["what"], words: string, lost: readonly { id: string; isPrivate?: boolean }[]): void {
    if (lost.length === 0) return;
    const flags = [
      (what === "versions" || what === "drafts") && `--${what}`,
      lost.some(({ isPrivate }) => isPrivate) && "--include-private",
    ];
    const command = [this.#command, ...flags].filter(Boolean).join(" ");
    const message = `In neither Notion nor an archive: ${words}. Run "${command}".`;
    this.all.push({ what, ids: [...new Set(lost.map(({ id }) => id))], message });
  }

  addUnknown(what: Unarchived["what"], words: string, { failure }: Pick<Listing, "failure">): void {
    if (failure)
      this.all.push({
        what,
        ids: [],
        message: `Guru does not list ${words} (${failure.message}), so some may be in neither Notion nor an archive.`,
      });
  }
}

async function findLosses(
  run: Run,
  archives: WholeArchives,
  lines: readonly LedgerLine[],
  losses: Losses,
): Promise<Set<string>> {
  const { state, options } = run;
  const [guru, collectionIds] = [new GuruClient(run), lines.map(({ id }) => id)];
  const isAsked = (collectionId = ""): boolean =>
    options.collections.length === 0 || collectionIds.includes(collectionId);
  const listing = await cardsInGuru(state, guru, collectionIds);
  const cards = new Map(
    listing.entries.filter(({ collectionId }) => isAsked(collectionId)).map((card) => [card.id, card]),
  );
  const isPrivate = (cardId = ""): boolean => cards.get(cardId)?.isPrivate ?? false;
  const hasPage = (id: string): boolean =>
    !!state.pages.liveId(id) &&
    state.items.get(id)?.leftOut === null &&
    !state.findings.of(id).some(({ kind }) => kind === "trashed" || kind === "changed-after-handover");

  const elsewhere = [...cards.values()].filter(({ id }) => !hasPage(id));
  const lostCards = elsewhere.filter(({ id, stamp }) => !archives.has("cards", id, stamp));
  losses.add("cards", plural(lostCards.length, "card"), lostCards);
  losses.addUnknown("cards", "all cards, archived ones included", listing);

  const threads = await listAllThreads(guru, "/comments");
  const lostThreads = threads.entries.flatMap((thread) => {
    const { id, cardId = "" } = entryOf(thread);
    const isInNotion = hasPage(cardId) && state.comments.posts(cardId).has(id);
    return cards.has(cardId) && !isInNotion && !archives.hasThread(thread)
      ? [{ id: cardId, isPrivate: isPrivate(cardId) }]
      : [];
  });
  losses.add("comments", plural(lostThreads.length, "comment thread"), lostThreads);
  losses.addUnknown("comments", "the comments", threads);
  // That listing leaves out the threads of archived cards.
  const named = new Set(lostThreads.map(({ id }) => id));
  const unread = elsewhere.filter(({ id }) => !named.has(id) && archives.lackCommentsOf(id));
  losses.add("comments", `any comments on ${plural(unread.length, "card")}`, unread);

  const histories = [...cards.values()].filter(({ id, stamp }) => !archives.has("versions", id, stamp));
  losses.add("versions", `the version history of ${plural(histories.length, "card")}`, histories);

  for (const sort of LISTED.filter((each) => each !== "pages" || options.collections.length === 0)) {
    const listed = await LISTS[sort](guru);
    const lost = listed.entries
      .filter(
        ({ collectionId, cardId = "", isBareRoot }) => !isBareRoot && (isAsked(collectionId) || cards.has(cardId)),
      )
      .filter(({ id, stamp }) => !(sort === "templates" && hasPage(id)) && !archives.has(sort, id, stamp))
      .map((entry) => ({ ...entry, isPrivate: entry.isPrivate || isPrivate(entry.cardId) }));
    losses.add(
      sort,
      `${plural(lost.length, NOUNS[sort])}${sort === "announcements" ? ", with the read receipts" : ""}`,
      lost,
    );
    losses.addUnknown(sort, `all ${NOUNS[sort]}s`, listed);
  }

  const untold = lines.filter(({ id, readers, unlisted }) => readers && !unlisted && !archives.hasReadersOf(id));
  losses.add("permissions", `the permissions of ${plural(untold.length, "collection")}`, untold);
  const views = await listViews(guru);
  const uncounted = views.entries.flatMap(([id]) => (archives.hasViewsOf(id) ? [] : (cards.get(id) ?? [])));
  losses.add("views", `the view counts of ${plural(uncounted.length, "card")}`, uncounted);
  const lostIds = new Set(lostCards.map(({ id }) => id));
  return new Set(elsewhere.map(({ id }) => id).filter((id) => !lostIds.has(id)));
}

/**
 * Checks the archives in `folders` and those that were written beside the state, and asks Guru what it holds. Returns
 * undefined where Guru is not the source, and so cannot be asked.
 */
export async function checkArchives(
  run: Run,
  lines: readonly LedgerLine[],
  folders: readonly string[],
): Promise<ArchiveCheck | undefined> {
  const { options, findings } = run;
  if (options.from.length > 0) return undefined;
  const [archives, roots] = [new WholeArchives(), [...new Set([...folders, ...knownArchives(options.state)])]];
  for (const root of roots) findings.push(...(await archives.add(run, root)));
  const [usual] = archives.roots;
  const losses = new Losses(usual && relative(dirname(options.state), usual) !== DEFAULT_ARCHIVE ? usual : undefined);
  const archivedCardIds = await findLosses(run, archives, lines, losses);
  findings.push(...losses.all.map(({ message }) => warning("not-archived", message)));
  return { archives: archives.roots, unarchived: losses.all, archivedCardIds };
}

/** Marks the decisions whose cards or comments are all in an archive, and so are not gone with Guru. */
export function withArchived(decisions: readonly Decision[], check: ArchiveCheck | undefined): Decision[] {
  const isLost = (what: Unarchived["what"]): boolean =>
    !check || check.archives.length === 0 || check.unarchived.some((each) => each.what === what);
  const isArchived = ({ kind, ids }: Decision): boolean => {
    if (kind === "comments") return ids.length === 0 && !isLost("comments");
    if (kind === "excluded") return !isLost("cards");
    return ["private", "archived", "filtered"].includes(kind) && ids.every((id) => check?.archivedCardIds.has(id));
  };
  return decisions.map((decision) => (isArchived(decision) ? { ...decision, inArchive: true } : decision));
}

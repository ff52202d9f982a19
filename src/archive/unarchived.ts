// This holds all that does not move to Notion against the archives, and says what is in neither.

import { dirname, relative } from "node:path";
import { toArguments } from "../core/config/arguments.ts";
import type { Decision, Unarchived } from "../core/model/decision.ts";
import { warning } from "../core/model/findings.ts";
import { isCardInGuru } from "../core/model/items.ts";
import { plural } from "../core/text/text.ts";
import type { Entry, Listing } from "../extract/api/beyond-cards.ts";
import { entryOf, LISTED, LISTS, listAllThreads, listViews, NOUNS } from "../extract/api/beyond-cards.ts";
import { CardSearch, type TakePage } from "../extract/api/card-search.ts";
import { GuruClient } from "../extract/api/client.ts";
import { conditionOf } from "../plan/condition.ts";
import { changeSinceHandover } from "../plan/handover.ts";
import type { LedgerLine } from "../plan/ledger.ts";
import { shellWord } from "../report/notices.ts";
import type { Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { DEFAULT_ARCHIVE, knownArchives } from "./places.ts";
import { WholeArchives } from "./whole-archives.ts";

export interface ArchiveCheck {
  archives: string[];
  unarchived: Unarchived[];
  /** The cards that are not in Notion, and that an archive has as they are now. */
  archivedCardIds: Set<string>;
  archivedCollectionIds: Set<string>;
  /** Of the comments that were not asked to move, some may be in no archive. */
  lacksComments: boolean;
}

type CardEntry = Omit<Entry, "reply" | "stamp"> & { stamp: string | undefined };

/** Returns the cards that Guru lists, and those that the state knows from their folders. */
async function cardsInGuru(
  state: State,
  guru: GuruClient,
  collectionIds: readonly string[],
): Promise<Listing<CardEntry>> {
  const cards = new Map<string, CardEntry>();
  for (const item of state.items.detailedWithin(...collectionIds)) {
    const { id, kind, collectionId, leftOut } = item;
    const isThere =
      kind === "card" && !["deleted", "unreadable", "unlisted"].includes(leftOut ?? "") && isCardInGuru(item);
    if (isThere) cards.set(id, { id, collectionId, cardId: id, stamp: undefined, isPrivate: leftOut === "private" });
  }
  const take: TakePage = (page) => {
    for (const { reply: _, ...card } of page.map(entryOf)) cards.set(card.id, card);
  };
  const search = new CardSearch(guru);
  const failures = [...(await search.live(collectionIds, take)).values(), await search.archived(take)];
  return { entries: [...cards.values()], failure: failures.find(Boolean) };
}

/** Collects what is in neither place, each sort with the command that keeps it. */
class Losses {
  readonly all: Unarchived[] = [];
  readonly #command: string[];

  constructor(folder: string | undefined) {
    this.#command = ["archive", ...toArguments({ out: folder })];
  }

  add(what: Unarchived["what"], words: string, lost: readonly { id: string; isPrivate?: boolean }[]): void {
    if (lost.length === 0) return;
    const flags = [
      (what === "versions" || what === "drafts") && `--${what}`,
      lost.some(({ isPrivate }) => isPrivate) && "--include-private",
    ];
    const next = [...this.#command, ...flags.filter((flag) => flag !== false)];
    const message = `In neither Notion nor an archive: ${words}. Run "${next.map(shellWord).join(" ")}".`;
    this.all.push({ what, ids: [...new Set(lost.map(({ id }) => id))], message, summary: words, next });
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
): Promise<Omit<ArchiveCheck, "archives" | "unarchived">> {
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
    !conditionOf(state, id).isInTrash &&
    !changeSinceHandover(state, id);

  const elsewhere = [...cards.values()].filter(({ id }) => !hasPage(id));
  const lostCards = elsewhere.filter(({ id, stamp }) => !archives.has("cards", id, stamp));
  losses.add("cards", plural(lostCards.length, "card"), lostCards);
  losses.addUnknown("cards", "all cards, archived ones included", listing);

  const threads = await listAllThreads(guru, "/comments");
  const lostThreads = threads.entries.flatMap((thread) => {
    const { id, cardId = "" } = entryOf(thread);
    const isInNotion = hasPage(cardId) && state.comments.posts(cardId).has(id);
    return cards.has(cardId) && !isInNotion && !archives.hasThread(thread)
      ? [{ id: cardId, isPrivate: isPrivate(cardId), isResolved: thread.status === "RESOLVED" }]
      : [];
  });
  const resolvedOn = new Set(
    threads.entries.flatMap((thread) =>
      thread.status === "RESOLVED" && !thread.deleted ? [cards.get(entryOf(thread).cardId ?? "")?.collectionId] : [],
    ),
  );
  for (const id of threads.failure ? [] : collectionIds)
    state.ledger.update(id, { hasResolvedThreads: resolvedOn.has(id) || undefined });
  losses.add("comments", plural(lostThreads.length, "comment thread"), lostThreads);
  losses.addUnknown("comments", "the comments", threads);
  // That listing leaves out the threads of archived cards.
  const named = new Set(lostThreads.map(({ id }) => id));
  const unread = elsewhere.filter(({ id }) => !named.has(id) && archives.lackCommentsOf(id));
  losses.add("comments", `any comments on ${plural(unread.length, "card")}`, unread);

  const histories = [...cards.values()].filter(
    ({ id, stamp }) => !archives.has("versions", id, stamp) && !archives.wasDeniedHistoryOf(id),
  );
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
  const isWhole = (id: string): boolean =>
    !listing.failure && !lostCards.some(({ collectionId }) => collectionId === id);
  const movesOpenThreads = state.settings.get("mapping")?.comments !== "none";
  return {
    archivedCardIds: new Set(elsewhere.map(({ id }) => id).filter((id) => !lostIds.has(id))),
    archivedCollectionIds: new Set(collectionIds.filter(isWhole)),
    lacksComments:
      !!threads.failure || unread.length > 0 || lostThreads.some(({ isResolved }) => isResolved || !movesOpenThreads),
  };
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
  const archived = await findLosses(run, archives, lines, losses);
  findings.push(...losses.all.map(({ message }) => warning("not-archived", message)));
  return { archives: archives.roots, unarchived: losses.all, ...archived };
}

/** Marks the decisions whose cards or comments are all in an archive, and so are not gone with Guru. */
export function withArchived(decisions: readonly Decision[], check: ArchiveCheck | undefined): Decision[] {
  const isArchived = ({ kind, ids }: Decision): boolean => {
    if (!check?.archives.length) return false;
    if (kind === "comments") return ids.length === 0 && !check.lacksComments;
    if (kind === "excluded") return ids.every((id) => check.archivedCollectionIds.has(id));
    return (
      ["private", "archived", "filtered", "dropped", "merged"].includes(kind) &&
      ids.every((id) => check.archivedCardIds.has(id))
    );
  };
  return decisions.map((decision) => (isArchived(decision) ? { ...decision, inArchive: true } : decision));
}

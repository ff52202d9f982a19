import { Gaps } from "../../archive/context.ts";
import type { GuruJson, Sort } from "../../archive/format/records.ts";
import { missingNotices } from "../../archive/site/missing.ts";
import { ItemFailure } from "../../core/errors.ts";
import { isCardInGuru } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { type Control, forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural } from "../../core/text/text.ts";
import type { Listed, Listing } from "../../extract/api/beyond-cards.ts";
import { entryOf, LISTED, LISTS, listAllThreads, NOUNS, wholeList } from "../../extract/api/beyond-cards.ts";
import { at, GuruClient } from "../../extract/api/client.ts";
import { archiveAmong, openFinishedArchive } from "../../extract/from-archive/index.ts";
import type { Run } from "../../run.ts";
import type { Usage } from "../plan/usage.ts";

/** These count what only an archive keeps. A count is null if Guru does not tell it. */
export interface BeyondCards extends Record<Listed, number | null> {
  archivedCards: number;
  resolvedThreads: number | null;
  /** This many versions came before the present ones. */
  earlierVersions: number | null;
  /** That count is worked out from a sample of the cards. */
  versionsAreEstimated: boolean;
  cardsWithViewCounts: number | null;
  /** Each of these says why a count is missing or may be too low. */
  gaps: string[];
}

/** Counting versions takes a request a card, so without --versions only this many cards are asked. */
const VERSION_SAMPLE = 50;

type Counts = Omit<BeyondCards, "archivedCards">;

interface Counting extends Control {
  cardIds: ReadonlySet<string>;
  usage: Usage;
  isInScope(thing: { collectionId?: string | undefined; cardId?: string | undefined }): boolean;
}

function countInArchive(root: string, { cardIds, isInScope }: Counting): Counts {
  const { archive, account } = openFinishedArchive(root);
  const count = (sort: Listed): number =>
    [...archive.all(sort)].filter((record) => !record.goneAt && isInScope(record)).length;
  const sum = (sort: Sort, countOf: (replies: GuruJson[]) => number): number =>
    [...cardIds].reduce((total, id) => total + countOf(archive.get(sort, id)?.replies ?? []), 0);
  return {
    templates: count("templates"),
    drafts: account.hasDrafts ? count("drafts") : null,
    announcements: count("announcements"),
    pages: account.hasPages ? count("pages") : null,
    resolvedThreads: sum("comments", (threads) => threads.filter(({ status }) => status === "RESOLVED").length),
    earlierVersions: account.hasVersions ? sum("versions", ({ length }) => Math.max(0, length - 1)) : null,
    versionsAreEstimated: false,
    cardsWithViewCounts: Object.keys(account.views).filter((id) => cardIds.has(id)).length,
    gaps: missingNotices(account.missing.filter(({ part }) => [...LISTED, "versions"].includes(part))).warnings.map(
      ({ message }) => message,
    ),
  };
}

async function countInGuru(guru: GuruClient, context: Counting, allVersions: boolean): Promise<Counts> {
  const { cardIds, isInScope, usage } = context;
  const gaps: string[] = [];
  const count = <T>(what: string, { entries, failure }: Listing<T>, counts: (entry: T) => boolean): number | null => {
    if (failure) gaps.push(`Guru does not list ${entries.length > 0 ? "all " : ""}the ${what} (${failure.message}).`);
    return failure && entries.length === 0 ? null : entries.filter(counts).length;
  };
  const countListed = async (sort: Listed): Promise<number | null> =>
    count(`${NOUNS[sort]}s`, await LISTS[sort](guru), (entry) => !entry.isBareRoot && isInScope(entry));

  const ids = [...cardIds];
  const sample = allVersions ? ids : ids.filter((_, index) => index % Math.ceil(ids.length / VERSION_SAMPLE) === 0);
  const [asking, lengths, failures] = [new Gaps(), [] as number[], [] as ItemFailure[]];
  await forEachConcurrently(context, { label: "Counting the versions of cards", workers: 4 }, sample, async (id) => {
    const answer = await asking.ask("versions", () => wholeList(guru, at`/cards/${id}/versions`));
    if (answer instanceof ItemFailure) failures.push(answer);
    else lengths.push(Math.max(0, answer.length - 1));
  });
  const found = count(
    `versions of ${plural(failures.length, "card")}`,
    { entries: lengths, failure: failures[0] },
    () => true,
  );
  const resolved = await listAllThreads(guru, "/comments", ["RESOLVED"]);
  return {
    templates: await countListed("templates"),
    drafts: await countListed("drafts"),
    announcements: await countListed("announcements"),
    pages: await countListed("pages"),
    resolvedThreads: count("resolved comments", resolved, (thread) => cardIds.has(entryOf(thread).cardId ?? "")),
    earlierVersions: found && Math.round((lengths.reduce((sum, length) => sum + length, 0) * ids.length) / found),
    versionsAreEstimated: found !== null && found < ids.length,
    cardsWithViewCounts: count("view counts", { entries: [...usage.views.keys()], failure: usage.viewsFailure }, (id) =>
      cardIds.has(id),
    ),
    gaps,
  };
}

/** Returns null for an export, which has none of these things. */
export async function countBeyondCards(
  run: Run,
  { collectionIds }: Scope,
  usage: Usage,
  allVersions: boolean,
): Promise<BeyondCards | null> {
  const { state, options } = run;
  const archive = archiveAmong(options);
  if (!archive && options.from.length > 0) return null;
  const all = state.items.detailedWithin(...collectionIds);
  const cards = all.filter((item) => item.kind === "card" && isCardInGuru(item));
  const cardIds = new Set(cards.map(({ id }) => id));
  const isInScope: Counting["isInScope"] = ({ collectionId = "", cardId = "" }) =>
    options.collections.length === 0 || collectionIds.includes(collectionId) || cardIds.has(cardId);
  const counting = { ...run, cardIds, usage, isInScope };
  const counts = archive
    ? countInArchive(archive, counting)
    : await countInGuru(new GuruClient(run), counting, allVersions);
  return { archivedCards: cards.filter(({ details }) => details.archived).length, ...counts };
}

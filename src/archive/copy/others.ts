// This keeps the templates, drafts, announcements and Pages.

import { z } from "zod";
import { digest } from "../../core/digest.ts";
import { ItemFailure } from "../../core/errors.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural, quote } from "../../core/text/text.ts";
import type { Entry, Listed, Listing } from "../../extract/api/beyond-cards.ts";
import { entryOf, LISTS, listReplies, NOUNS, receiptOf, titleOf, tolerantly } from "../../extract/api/beyond-cards.ts";
import { cardReplyShape } from "../../extract/api/card-search.ts";
import { at, type GuruClient, isDenial } from "../../extract/api/client.ts";
import type { Wanted } from "../context.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import { type ArchiveRecord, type GuruJson, guruJson, recordPath } from "../format/records.ts";
import type { CardCopier } from "./cards.ts";

/** What came of asking for the parts of one thing that its listing lacks. */
type Completed = Pick<ArchiveRecord, "reply" | "readers"> & { isWhole: boolean };

type Completion = (
  context: ArchiveContext,
  entry: Entry,
  earlier: ArchiveRecord | undefined,
) => Promise<Completed | undefined>;

function about(sort: Listed, { reply, collectionId }: Entry, part = ""): Wanted {
  return { part: sort, what: `${part}the ${NOUNS[sort]} ${quote(titleOf(reply))}`, collectionId };
}

/** Returns a thing with its content, which is asked for unless the listing or an earlier run has it. */
async function withContent(
  { guru, gaps }: ArchiveContext,
  sort: Listed,
  path: string,
  entry: Entry,
  earlier: ArchiveRecord | undefined,
): Promise<Completed | undefined> {
  const { reply, stamp, id } = entry;
  if (typeof (sort === "pages" ? reply.jsonContent : reply.content) === "string") return { reply, isWhole: true };
  if (earlier?.stamp === stamp && reply.lastModified) return { reply: earlier.reply, isWhole: true };
  const answer = await gaps.ask(path, () => guru.one(`${path}/${encodeURIComponent(id)}`, cardReplyShape));
  if (entry.isBareRoot && isDenial(answer) && answer.status === 404) return undefined;
  const full = gaps.take(about(sort, entry, "the content of "), answer);
  return {
    reply: { ...(full ? {} : earlier?.reply), ...reply, ...full, subPages: undefined },
    isWhole: full !== undefined,
  };
}

async function listReceipts(guru: GuruClient, id: string): Promise<Listing<GuruJson>> {
  const path = at`/announcements/${id}/stats`;
  const people = await listReplies(guru, `${path}/users`);
  if (!people.failure) return people;
  const full = await tolerantly(guru.one(`${path}/full`, z.object({ readUsers: z.array(guruJson) })));
  return { ...people, entries: [...(full instanceof ItemFailure ? [] : full.readUsers), ...people.entries] };
}

/** A receipt is kept when its reader has left the company, and Guru lists it no more. */
function mergeReceipts(earlier: readonly GuruJson[], fresh: readonly GuruJson[]): GuruJson[] {
  const merged = new Map<string, GuruJson>();
  for (const receipt of [...earlier, ...fresh]) {
    const { person, readAt } = receiptOf(receipt);
    const key = person.email?.toLowerCase() ?? digest(receipt);
    const known = merged.get(key);
    if (readAt || !known || !receiptOf(known).readAt) merged.set(key, receipt);
  }
  return [...merged.values()];
}

const withReceipts: Completion = async ({ guru, gaps }, entry, earlier) => {
  const { id, reply, stamp } = entry;
  const isScheduled = !reply.dateSent && !!reply.scheduledSendDate;
  // The stamp covers the count of readers.
  const isSettled = earlier?.stamp === stamp && reply.readCount !== undefined;
  if (isSettled || isScheduled) return { reply, readers: earlier?.readers, isWhole: true };
  let readers = earlier?.readers;
  const answer = await gaps.ask("receipts", async () => {
    const { entries, failure } = await listReceipts(guru, id);
    if (!failure || entries.length > 0) readers = mergeReceipts(readers ?? [], entries);
    return failure;
  });
  const [told, counted] = [(readers ?? []).filter((each) => receiptOf(each).readAt).length, Number(reply.readCount)];
  const shortfall =
    told < counted ? `Guru counts ${plural(counted, "reader")}, and gives the time for ${told}` : undefined;
  const fault = answer ?? shortfall;
  if (fault) gaps.add(about("announcements", entry, "some receipts of "), fault);
  return { reply, readers, isWhole: !fault };
};

const withGrants: Completion = async (context, entry, earlier) => {
  const page = await withContent(context, "pages", "/pages", entry, earlier);
  if (!page) return undefined;
  const what: Wanted = { ...about("pages", entry, "who could read "), part: "access" };
  const readers = await copyList(context, at`/pages/${entry.id}/permissions`, what, "grants on Pages");
  return { ...page, readers: readers ?? earlier?.readers };
};

const COMPLETIONS: Record<Listed, Completion> = {
  templates: (context, ...rest) => withContent(context, "templates", "/templates/cards", ...rest),
  drafts: (context, entry, earlier) =>
    withContent(context, "drafts", entry.isOfPage ? "/pagedrafts" : "/drafts", entry, earlier),
  announcements: withReceipts,
  pages: withGrants,
};

/**
 * Keeps all things of one sort that belong to the chosen collections, or in a run without --collection to none. Returns
 * how many it has left out as private.
 */
export async function copyOthers(
  context: ArchiveContext,
  sort: Listed,
  cards: CardCopier,
  chosen: ReadonlySet<string>,
): Promise<number> {
  const { archive, options, gaps, guru, account, readAt } = context;
  const { entries, failure } = await LISTS[sort](guru);
  if (failure) gaps.add({ part: sort, what: `${entries.length > 0 ? "some of " : ""}the ${NOUNS[sort]}s` }, failure);
  const isSecret = ({ cardId = "", isPrivate }: Entry, earlier: ArchiveRecord | undefined): boolean => {
    const wasAskedFor = archive.has("cards", cardId) || entryOf(earlier?.reply ?? {}).isPrivate;
    return cards.leftOut.has(cardId) || (isPrivate && !options.includePrivate && !wasAskedFor);
  };
  let leftOut = 0;
  await forEachConcurrently(
    context,
    { label: `Reading ${NOUNS[sort]}s`, workers: 4 },
    [...entries.entries()],
    async ([position, listed]) => {
      const entry = { ...listed, collectionId: listed.collectionId ?? cards.collectionOf(listed.cardId ?? "") };
      const { id, collectionId, parentId } = entry;
      const earlier = archive.get(sort, id);
      if (options.collections.length > 0 && !chosen.has(collectionId ?? "")) return;
      const completed = isSecret(entry, earlier) ? undefined : await COMPLETIONS[sort](context, entry, earlier);
      // A listing may not say that a thing is private.
      if (isSecret(entryOf(completed?.reply ?? entry.reply), earlier)) {
        leftOut++;
        archive.remove(recordPath(sort, id));
      } else if (completed) {
        const { isWhole, ...parts } = completed;
        const place = sort === "pages" ? { parentId, position } : {};
        archive.put(sort, {
          id,
          collectionId,
          ...(isWhole ? { stamp: entry.stamp } : { readAt: earlier?.readAt }),
          ...place,
          ...parts,
        });
      }
    },
  );

  const listedIds = new Set(entries.map(({ id }) => id));
  for (const record of archive.all(sort)) {
    const isCovered = record.collectionId
      ? chosen.has(record.collectionId)
      : options.collections.length === 0 && !account.limited;
    if (isSecret(entryOf(record.reply ?? {}), record)) archive.remove(recordPath(sort, record.id));
    else if (failure || !isCovered || listedIds.has(record.id) || record.goneAt) continue;
    // A draft that is gone was published or thrown away, and may have become a private card.
    else if (sort === "drafts") archive.remove(recordPath(sort, record.id));
    else archive.put(sort, { ...record, goneAt: readAt });
  }
  return leftOut;
}

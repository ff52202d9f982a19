import { z } from "zod";
import type { ItemFailure } from "../../core/errors.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { entryOf, listAllThreads } from "../../extract/api/beyond-cards.ts";
import { at, isHiddenByArchiving } from "../../extract/api/client.ts";
import { threadShape } from "../../extract/api/schemas.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import { type GuruJson, guruJson, recordPath } from "../format/records.ts";
import type { CopiedCard } from "./cards.ts";

/** Returns a thread with all its replies, since a listed one comes with its latest ones only. */
async function withAllReplies(
  context: ArchiveContext,
  card: CopiedCard,
  thread: GuruJson,
  earlier: readonly GuruJson[],
): Promise<GuruJson> {
  const { id = "", totalReplies = 0, content = "" } = threadShape.partial().parse(thread);
  const repliesOf = (each: GuruJson | undefined): GuruJson[] => z.array(guruJson).safeParse(each?.replies).data ?? [];
  if (totalReplies <= repliesOf(thread).length) return thread;
  const path = at`/cards/${card.id}/comments/${id}/replies`;
  const what = `some replies to the comment ${quote(content)} on the card ${quote(card.title)}`;
  const { id: cardId, collectionId } = card;
  const all = await copyList(context, path, { part: "comments", what, cardId, collectionId }, "replies");
  const known = [...(all ?? repliesOf(earlier.find((each) => each.id === id))), ...repliesOf(thread)];
  return { ...thread, replies: [...new Map(known.map((reply) => [reply.id ?? reply, reply])).values()] };
}

/** `listed` are the card's threads, where the listing of all comments covers it. */
async function copyCommentsOf(
  context: ArchiveContext,
  card: CopiedCard,
  listed: GuruJson[] | undefined,
): Promise<void> {
  const { archive, guru, gaps } = context;
  const { id, collectionId, isArchived } = card;
  const earlier = archive.get("comments", id);
  // Nobody can comment on an archived card.
  if (isArchived && earlier?.stamp === card.stamp) return;
  const list = async (): Promise<GuruJson[] | ItemFailure> => {
    const { entries, failure } = await listAllThreads(guru, at`/cards/${id}/comments`);
    return failure ?? entries;
  };
  const answer = listed ?? (await gaps.ask("comments", list));
  const what = `the comments on the card ${quote(card.title)}`;
  const part = isHiddenByArchiving(answer, isArchived) ? "archived" : "comments";
  const fresh = gaps.take({ part, what, cardId: id, collectionId }, answer);
  if (!fresh) return;
  const replies: GuruJson[] = isArchived && fresh.length === 0 ? (earlier?.replies ?? []) : [];
  for (const thread of fresh) replies.push(await withAllReplies(context, card, thread, earlier?.replies ?? []));
  if (isArchived) {
    const isWhole = !gaps.missing.some(({ part, cardId }) => part === "comments" && cardId === id);
    archive.put("comments", { id, stamp: isWhole ? card.stamp : undefined, replies });
  } else if (replies.length > 0) archive.put("comments", { id, replies });
  else archive.remove(recordPath("comments", id));
}

/** Keeps the open and the resolved threads. One listing has those of all cards but the archived ones. */
export async function copyComments(context: ArchiveContext, cards: readonly CopiedCard[]): Promise<void> {
  const { entries, failure } = await listAllThreads(context.guru, "/comments");
  const byCard = new Map(cards.flatMap(({ id, isArchived }): [string, GuruJson[]][] => (isArchived ? [] : [[id, []]])));
  const cardIds = entries.map((thread) => entryOf(thread).cardId);
  for (const [index, thread] of entries.entries()) byCard.get(cardIds[index] ?? "")?.push(thread);
  const isUsable = !failure && !cardIds.includes(undefined);
  await forEachConcurrently(context, { label: "Reading the comments of cards", workers: 4 }, cards, (card) =>
    copyCommentsOf(context, card, isUsable ? byCard.get(card.id) : undefined),
  );
}

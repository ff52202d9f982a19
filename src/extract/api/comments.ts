import type { z } from "zod";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { problem, warning } from "../../core/model/findings.ts";
import { type ItemSummary, isCardInGuru } from "../../core/model/items.ts";
import type { Scope } from "../../core/model/scope.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { rowSettingsOf } from "../../plan/database-specs.ts";
import { itemsInScope } from "../../plan/folders.ts";
import type { StateAndOptions } from "../../run.ts";
import type { Comment, State, Thread } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import { listAllThreads } from "./beyond-cards.ts";
import { at, type GuruClient, GuruHttpError, isHiddenByArchiving } from "./client.ts";
import { type ApiThread, parseEach, replyShape, threadShape } from "./schemas.ts";

function asComment({ id, content = "", owner, dateCreated }: z.output<typeof replyShape>): Comment {
  return { id, text: content, author: owner, date: dateCreated };
}

function oldestFirst<T extends Comment>(comments: T[]): T[] {
  return comments.sort((a, b) => (a.date ?? "").localeCompare(b.date ?? ""));
}

function asReplies(replies: readonly z.output<typeof replyShape>[] = []): Comment[] {
  return replies.filter(({ deleted }) => !deleted).map(asComment);
}

function asThread(thread: ApiThread, replies: Comment[]): Thread {
  return { ...asComment(thread), resolved: thread.status === "RESOLVED", replies: oldestFirst(replies) };
}

/** Returns threads that have all their replies, and that come newest first, in the form that the state has. */
export function asThreads(listed: readonly ApiThread[]): Thread[] {
  const threads = listed.filter(({ deleted }) => !deleted).reverse();
  return oldestFirst(threads.map((thread) => asThread(thread, asReplies(thread.replies))));
}

/** Where the comments of this many cards in a row fail, and of none before them, the others are not tried. */
const CARDS_TRIED = 3;

/** Returns the threads that the run wants, the oldest first, or why Guru does not list them. */
async function listThreads(
  context: StateAndOptions,
  guru: GuruClient,
  path: string,
): Promise<ApiThread[] | ItemFailure> {
  const { entries, failure } = await listAllThreads(
    guru,
    path,
    rowSettingsOf(context).comments === "all" ? undefined : ["OPEN"],
  );
  const threads = parseEach(threadShape, entries);
  if (threads.length < entries.length) return new ItemFailure("guru", "some comments have an unexpected form");
  return failure ?? threads.filter(({ deleted }) => !deleted).reverse();
}

function reportMissing(state: State, itemId: string, what: string, { message }: ItemFailure): void {
  const text = `Guru does not hand over ${what} (${message}). The next run tries again.`;
  state.findings.addOnce(itemId, "extract", problem("comments-unreadable", text));
}

/**
 * Fetches the replies that are missing, since a listed thread comes with its latest ones only. Where that fails, the
 * thread has those, and the ones that an earlier run fetched.
 */
async function withReplies(
  state: State,
  guru: GuruClient,
  cardId: string,
  listed: readonly ApiThread[],
): Promise<Thread[]> {
  const threads: Thread[] = [];
  for (const thread of listed) {
    const { replies: latest = [], totalReplies = 0 } = thread;
    const path = at`/cards/${cardId}/comments/${thread.id}/replies`;
    const answer = totalReplies > latest.length ? await orFailure(guru.all(path, replyShape)) : latest;
    if (answer instanceof ItemFailure)
      reportMissing(state, cardId, `all the replies to the comment ${quote(thread.content ?? "")}`, answer);
    const earlier =
      answer instanceof ItemFailure ? state.comments.threads(cardId).find(({ id }) => id === thread.id)?.replies : [];
    const fresh = asReplies(answer instanceof ItemFailure ? latest : answer);
    const replies = new Map([...(earlier ?? []), ...fresh].map((reply) => [reply.id, reply]));
    threads.push(asThread(thread, [...replies.values()]));
  }
  return oldestFirst(threads);
}

/** Reads the comments card by card. If Guru fails for the first few, it gives up, and returns why. */
export async function readCommentsOf(
  context: ExtractContext,
  guru: GuruClient,
  cardIds: readonly string[],
): Promise<ItemFailure | undefined> {
  const { state } = context;
  if (rowSettingsOf(context).comments === "none") return undefined;
  const failures = new Map<string, ItemFailure>();
  const readAll = (ids: readonly string[], label?: string): Promise<void> =>
    forEachConcurrently(context, { label, workers: 4 }, ids, async (id) => {
      const listed = await listThreads(context, guru, at`/cards/${id}/comments`);
      if (isHiddenByArchiving(listed, !!state.items.get(id)?.details.archived))
        state.findings.addOnce(
          id,
          "extract",
          warning(
            "comments-archived",
            "Guru does not show the comments of this card, since it is archived. Restore it in Guru to bring them over.",
          ),
        );
      else if (listed instanceof ItemFailure) failures.set(id, listed);
      else state.comments.putThreads(id, await withReplies(state, guru, id, listed));
    });
  const first = cardIds.slice(0, CARDS_TRIED);
  await readAll(first);
  if (failures.size === first.length) return [...failures.values()][0];
  await readAll(cardIds.slice(CARDS_TRIED), "Reading the comments of cards");
  for (const [id, failure] of failures) reportMissing(state, id, "its comments", failure);
  return undefined;
}

/** One listing has the threads of all cards but the archived ones. */
export async function readAllComments(context: ExtractContext, guru: GuruClient, scope: Scope): Promise<void> {
  const { state } = context;
  if (rowSettingsOf(context).comments === "none") return;
  const cards = itemsInScope(state, scope).filter(
    ({ kind, id }) => kind === "card" && isCardInGuru(state.items.require(id)),
  );
  const answer = await listThreads(context, guru, "/comments");
  const listed = answer instanceof ItemFailure ? undefined : answer;
  const isInListing = ({ id }: ItemSummary): boolean =>
    listed !== undefined && !state.items.require(id).details.archived;
  const byCard = new Map(cards.filter(isInListing).map(({ id }): [string, ApiThread[]] => [id, []]));
  for (const thread of listed ?? []) if (thread.card) byCard.get(thread.card.id)?.push(thread);
  const threads = new Map<string, Thread[]>();
  await forEachConcurrently(context, { workers: 4 }, [...byCard], async ([id, own]) =>
    threads.set(id, await withReplies(state, guru, id, own)),
  );
  state.transaction(() => {
    for (const [id, own] of threads) state.comments.putThreads(id, own);
  });

  const unlisted = cards.filter(({ id }) => !byCard.has(id));
  const failure = await readCommentsOf(
    context,
    guru,
    unlisted.map(({ id }) => id),
  );
  if (!failure) return;
  const what = `the comments${listed ? " of archived cards" : ""}`;
  const message = `Guru does not show this token ${what} (${failure.message}), or they are switched off. They are not brought over.`;
  for (const id of new Set(unlisted.map(({ collectionId }) => collectionId))) {
    if (failure instanceof GuruHttpError) state.findings.add(id, "extract", warning("comments-unlisted", message));
    else reportMissing(state, id, what, failure);
  }
}

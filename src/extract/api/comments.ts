import type { z } from "zod";
import { warning } from "../../core/model/findings.ts";
import type { Scope } from "../../core/model/scope.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { rowSettingsOf } from "../../pages/plan/database-specs.ts";
import { itemsInScope } from "../../pages/plan/outline.ts";
import type { StateAndOptions } from "../../run.ts";
import type { Comment, Thread } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import type { GuruClient } from "./client.ts";
import { unlessDenied } from "./collections.ts";
import { replyShape, threadShape } from "./schemas.ts";

type ApiThread = z.output<typeof threadShape>;

function asComment({ id, content = "", owner, dateCreated }: z.output<typeof replyShape>): Comment {
  return { id, text: content, author: owner, date: dateCreated };
}

function oldestFirst<T extends Comment>(comments: T[]): T[] {
  return comments.sort((a, b) => (a.date ?? "").localeCompare(b.date ?? ""));
}

/**
 * Returns the threads, or undefined if Guru refuses. Each status is asked for by name, since it is not certain what
 * Guru lists without one.
 */
async function listThreads(context: StateAndOptions, guru: GuruClient, path: string): Promise<ApiThread[] | undefined> {
  const threads = new Map<string, ApiThread>();
  for (const status of rowSettingsOf(context).comments === "all" ? ["OPEN", "RESOLVED"] : ["OPEN"]) {
    const listed = await unlessDenied(guru.all(`${path}?status=${status}`, threadShape));
    if (!listed) return undefined;
    for (const thread of listed) threads.set(thread.id, { ...thread, status: thread.status ?? status });
  }
  return [...threads.values()].filter(({ deleted }) => !deleted).reverse();
}

/** Fetches the replies that are missing, since a listed thread comes with its latest ones only. */
async function withReplies(guru: GuruClient, cardId: string, listed: readonly ApiThread[]): Promise<Thread[]> {
  const threads: Thread[] = [];
  for (const thread of listed) {
    const { replies: latest = [], totalReplies = 0 } = thread;
    const path = `/cards/${encodeURIComponent(cardId)}/comments/${encodeURIComponent(thread.id)}/replies`;
    const replies = (totalReplies > latest.length && (await unlessDenied(guru.all(path, replyShape), false))) || latest;
    threads.push({
      ...asComment(thread),
      resolved: thread.status === "RESOLVED",
      replies: oldestFirst(replies.filter(({ deleted }) => !deleted).map(asComment)),
    });
  }
  return oldestFirst(threads);
}

/** Reads the comments card by card. Returns false if Guru refuses those of the first card. */
export async function readCommentsOf(
  context: ExtractContext,
  guru: GuruClient,
  cardIds: readonly string[],
): Promise<boolean> {
  const read = async (id: string): Promise<boolean> => {
    const listed = await listThreads(context, guru, `/cards/${encodeURIComponent(id)}/comments`);
    if (listed) context.state.comments.putThreads(id, await withReplies(guru, id, listed));
    return listed !== undefined;
  };
  const [first, ...rest] = rowSettingsOf(context).comments === "none" ? [] : cardIds;
  if (first && !(await read(first))) return false;
  await forEachConcurrently(context, { label: "Reading the comments of cards", workers: 4 }, rest, read);
  return true;
}

/** One listing has the threads of all cards but the archived ones. */
export async function readAllComments(context: ExtractContext, guru: GuruClient, scope: Scope): Promise<void> {
  const { state } = context;
  if (rowSettingsOf(context).comments === "none") return;
  const cards = itemsInScope(state, scope).filter(
    ({ kind, id }) => kind === "card" && !state.items.require(id).details.provisional,
  );
  const listed = await listThreads(context, guru, "/comments");
  const byCard = new Map(cards.map(({ id }): [string, ApiThread[]] => [id, []]));
  for (const thread of listed ?? []) if (thread.card) byCard.get(thread.card.id)?.push(thread);
  const threads = new Map<string, Thread[]>();
  await forEachConcurrently(context, { workers: 4 }, listed ? [...byCard] : [], async ([id, own]) =>
    threads.set(id, await withReplies(guru, id, own)),
  );
  state.transaction(() => {
    for (const [id, own] of threads) state.comments.putThreads(id, own);
  });
  const unlisted = cards.map(({ id }) => id).filter((id) => !listed || state.items.require(id).details.archived);
  if (await readCommentsOf(context, guru, unlisted)) return;
  context.findings.push(
    warning(
      "comments-unlisted",
      `Guru does not show this token the comments${listed ? " of archived cards" : ""}, or they are switched off. They are not brought over.`,
    ),
  );
}

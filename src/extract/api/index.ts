import { ItemFailure, Stop } from "../../core/errors.ts";
import type { Scope } from "../../core/model/scope.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { accessWarning, readersOf } from "./access.ts";
import { CardReader } from "./cards.ts";
import type { GuruClient } from "./client.ts";
import { isDenial, orFailure } from "./client.ts";
import { type Account, chooseFromAccount, openAccount } from "./collections.ts";
import { readAllComments, readCommentsOf } from "./comments.ts";
import { emptyTree, type FolderTree, readFolderTree, storeFolderTree } from "./folders.ts";
import { type ApiCard, cardShape } from "./schemas.ts";

function asItem(
  { id, title, slug, cards, description = "" }: Account["collections"][number],
  readers?: string[] | ItemFailure,
): Extracted {
  return {
    id,
    kind: "collection",
    collectionId: id,
    title,
    details: { slug, cardCount: cards, readers: Array.isArray(readers) ? readers : undefined },
    content: description,
  };
}

/**
 * Lists everything each time, at one request for 50 cards, because a move, a tag or a verification need not change a
 * card's date.
 */
export async function snapshotFromApi(
  context: ExtractContext,
  guru: GuruClient,
  snapshot: Snapshot,
  migratedOnly: boolean,
): Promise<Scope> {
  const account = await openAccount(guru);
  const chosen = await chooseFromAccount(context, guru, account, migratedOnly);
  if (chosen.length === 0) {
    throw migratedOnly
      ? new Stop("nothing-migrated", 'None of these collections is in Notion yet. Run "guru-to-notion migrate" first.')
      : new Stop("guru", "This Guru token can read no collection. Use the token of a user who can.");
  }
  const collectionIds = chosen.map(({ id }) => id);
  snapshot.begin(collectionIds);
  const readers = new Map<string, string[] | ItemFailure>();
  await forEachConcurrently(context, { workers: 4 }, chosen, async ({ id }) =>
    readers.set(id, await readersOf(guru, id)),
  );
  await snapshot.put(
    chosen.map((collection) => asItem(collection, readers.get(collection.id))),
    () => {
      for (const [id, groups] of readers) {
        const finding = accessWarning(groups);
        // A collection token is not expected to be told.
        if (finding && !(account.limited && isDenial(groups))) context.state.findings.add(id, "extract", finding);
      }
      for (const collection of account.collections) snapshot.alias(asItem(collection));
    },
  );
  const trees = new Map<string, FolderTree>();
  await forEachConcurrently(context, { label: "Reading folders", workers: 2 }, chosen, async (collection) => {
    trees.set(collection.id, await readFolderTree(context, guru, collection, account.limited));
  });
  await new CardReader(context, guru, snapshot, trees).readAll();
  for (const [collectionId, tree] of trees) await storeFolderTree(context.state, guru, snapshot, collectionId, tree);
  const scope = snapshot.finish(collectionIds);
  await readAllComments(context, guru, scope);
  return scope;
}

export async function refreshFromApi(
  context: ExtractContext,
  guru: GuruClient,
  snapshot: Snapshot,
  cardIds: readonly string[],
): Promise<Scope> {
  const { items } = context.state;
  const account = await openAccount(guru);
  const migrated = await chooseFromAccount(context, guru, account, true);
  const cards = new Map<string, ApiCard | undefined>();
  await forEachConcurrently(context, { workers: 4 }, cardIds, async (id) => {
    const card = await orFailure(guru.one(`/cards/${encodeURIComponent(id)}`, cardShape));
    cards.set(id, card instanceof ItemFailure ? undefined : card);
  });
  const touched = new Set([...cards].flatMap(([id, card]) => [card?.collection?.id, items.get(id)?.collectionId]));
  const chosen = migrated.filter(({ id }) => touched.has(id));
  const collectionIds = chosen.map(({ id }) => id);

  const foldersOf = (id: string): string =>
    items
      .parentsOf(id)
      .filter((parent) => items.get(parent)?.kind === "folder")
      .join();
  const hasMoved = ([id, card]: [string, ApiCard | undefined]): boolean =>
    card !== undefined &&
    (!items.get(id) ||
      foldersOf(id) !==
        (card.boards ?? [])
          .map((board) => board.id)
          .sort()
          .join());
  const reshaped = [...cards].some(hasMoved);
  const trees = new Map<string, FolderTree>();
  for (const collection of chosen)
    trees.set(collection.id, reshaped ? await readFolderTree(context, guru, collection, account.limited) : emptyTree());
  const reader = new CardReader(context, guru, snapshot, trees);
  await reader.store([...cards.values()].filter((card) => card !== undefined));
  for (const [id, card] of cards) {
    const collectionId = items.get(id)?.collectionId;
    if (!card && collectionId && trees.has(collectionId)) await reader.readOne(id, collectionId);
  }
  await readCommentsOf(
    context,
    guru,
    cardIds.filter((id) => items.get(id)?.leftOut === null),
  );
  // A tree that is made from the cards alone would have these few cards only.
  for (const [collectionId, tree] of trees)
    if (reshaped && !tree.fromCards) await storeFolderTree(context.state, guru, snapshot, collectionId, tree);
  return snapshot.finish(collectionIds);
}

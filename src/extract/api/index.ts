import type { GuruJson } from "../../archive/format/records.ts";
import { ItemFailure, Stop } from "../../core/errors.ts";
import { refOf } from "../../core/model/guru-urls.ts";
import type { Scope } from "../../core/model/scope.ts";
import { allOrAbort, forEachConcurrently } from "../../core/net/concurrency.ts";
import { admitCollections } from "../../plan/admission.ts";
import { accessWarning } from "../../plan/parents.ts";
import type { State } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import type { Snapshot } from "../snapshot.ts";
import { readCollectionReaders, readSharing } from "./access.ts";
import { fetchCard } from "./card-search.ts";
import { CardStore } from "./cards.ts";
import type { GuruClient } from "./client.ts";
import { type Account, chooseFromAccount, collectionItem, openAccount } from "./collections.ts";
import { readAllComments, readCommentsOf } from "./comments.ts";
import { emptyTree, type FolderTree, mayLackFolders, readFolderTree, storeFolderTree } from "./folders.ts";
import { type ApiCard, cardShape } from "./schemas.ts";
import { readTemplates } from "./templates.ts";

/** Returns the collections to read: those that the user has chosen, less any that is held back. */
async function collectionsToRead(
  context: ExtractContext,
  guru: GuruClient,
  account: Account,
  snapshot: Snapshot,
): Promise<Account["collections"]> {
  if (account.collections.length === 0)
    throw new Stop("guru", "This Guru token can read no collection. Use the token of a user who can.");
  const chosen = await chooseFromAccount(context, guru, account, snapshot.syncing);
  await readCollectionReaders(context, guru, account);
  const ids = await snapshot.begin(chosen.map(({ id }) => id));
  return chosen.filter(({ id }) => ids.includes(id));
}

/** The grants take a request for each folder, and serve only the checklist, so a sync reads them just once. */
function lacksSharing({ ledger }: State, { purpose }: Snapshot, collectionId: string): boolean {
  return purpose !== "audit" && (purpose !== "sync" || !ledger.get(collectionId)?.folderReaders);
}

/**
 * Lists everything each time, at one request for 50 cards, because a move, a tag or a verification need not change a
 * card's date.
 */
export async function snapshotFromApi(context: ExtractContext, guru: GuruClient, snapshot: Snapshot): Promise<Scope> {
  const { state } = context;
  const account = await openAccount(guru);
  const chosen = await collectionsToRead(context, guru, account, snapshot);
  const collectionIds = chosen.map(({ id }) => id);
  await snapshot.put(
    chosen.map((collection) => collectionItem(state, collection)),
    () => {
      for (const entry of state.ledger.all())
        if (entry.restricted && collectionIds.includes(entry.id) && !state.items.droppedAs(entry.id))
          state.findings.add(entry.id, "extract", accessWarning(entry));
      for (const collection of account.collections) snapshot.alias(collectionItem(state, collection));
    },
  );
  const trees = new Map<string, FolderTree>();
  await forEachConcurrently(context, { label: "Reading folders", workers: 2 }, chosen, async (collection) => {
    trees.set(collection.id, await readFolderTree(context, guru, collection, account.limited));
  });
  // Templates go first, so that one whose page was adopted is not taken for a deleted card.
  await readTemplates(context, guru, snapshot, collectionIds);
  await new CardStore(context, guru, account, snapshot, trees).readAll();
  for (const [collectionId, tree] of trees) await storeFolderTree(state, guru, snapshot, collectionId, tree);
  const scope = snapshot.finish(collectionIds);
  await allOrAbort(context, [
    readAllComments(context, guru, scope),
    readSharing(
      context,
      guru,
      collectionIds.filter((id) => lacksSharing(state, snapshot, id)),
    ),
  ]);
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
  const replies = new Map<string, GuruJson | ItemFailure>();
  await forEachConcurrently(context, { workers: 4 }, cardIds, async (id) => replies.set(id, await fetchCard(guru, id)));
  const cards = new Map(
    [...replies].map(([id, reply]) => [id, reply instanceof ItemFailure ? undefined : cardShape.parse(reply)]),
  );
  const touched = new Set([...cards].flatMap(([id, card]) => [card?.collection?.id, items.get(id)?.collectionId]));
  const collections = migrated.filter(({ id }) => touched.has(id));
  await readCollectionReaders(context, guru, { ...account, collections });
  const collectionIds = await admitCollections(
    context,
    collections.map(({ id }) => id),
    { syncing: true },
  );
  const chosen = collections.filter(({ id }) => collectionIds.includes(id));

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
  const store = new CardStore(context, guru, account, snapshot, trees);
  for (const [id, reply] of replies) {
    const collectionId = items.get(id)?.collectionId;
    if (!(reply instanceof ItemFailure)) await store.listing.addSingle(reply, collectionId);
    else if (collectionId && trees.has(collectionId)) store.miss(id, collectionId, reply);
  }
  await store.listing.askForLinked(context, collectionIds, (id) => !!items.byRef(refOf("card", id)));
  await readCommentsOf(
    context,
    guru,
    cardIds.filter((id) => items.get(id)?.leftOut === null && trees.has(items.require(id).collectionId)),
  );
  // A tree that is made from the cards alone would have these few cards only.
  for (const [collectionId, tree] of trees)
    if (reshaped && !tree.fromCards && !mayLackFolders(tree))
      await storeFolderTree(context.state, guru, snapshot, collectionId, tree);
  return snapshot.finish(collectionIds);
}

import { ItemFailure, orFailure } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { refsOf, shortIdOf } from "../../core/model/guru-urls.ts";
import { isFolderInGuru, templatesFolderOf } from "../../core/model/items.ts";
import { type Control, forEachConcurrently } from "../../core/net/concurrency.ts";
import type { State } from "../../state/index.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { tolerantly } from "./beyond-cards.ts";
import { at, type GuruClient, isDenial } from "./client.ts";
import { type ApiCollection, type ApiFolder, folderShape } from "./schemas.ts";

export interface FolderTree {
  folders: Map<string, ApiFolder>;
  /** The ids in each folder, and in the collection itself, in display order. */
  entries: Map<string, string[]>;
  cardIds: Set<string>;
  home: ApiFolder | undefined;
  /** Guru would not list the folders, so they are taken from what the cards say. */
  fromCards: boolean;
  /** Guru would not list what is in these folders, each for this reason. */
  unread: Map<string, string>;
  /** Why Guru would not give a user token the list of folders, so that they were found from the home folder alone. */
  refusal?: string | undefined;
  /** Guru has refused what is at the top of the collection, and the listings of folders and cards stand in for it. */
  isHomeRefused?: boolean;
}

export function mayLackFolders({ refusal, unread }: FolderTree): boolean {
  return refusal !== undefined && unread.size > 0;
}

export function emptyTree(): FolderTree {
  return {
    folders: new Map(),
    entries: new Map(),
    cardIds: new Set(),
    home: undefined,
    fromCards: false,
    unread: new Map(),
  };
}

export async function readFolderTree(
  context: Control,
  guru: GuruClient,
  collection: ApiCollection,
  limited: boolean,
): Promise<FolderTree> {
  const listing = await tolerantly(guru.all(at`/folders?collection=${collection.id}`, folderShape));
  const all = listing instanceof ItemFailure ? [] : listing;
  const refusal = listing instanceof ItemFailure && !(limited && isDenial(listing)) ? listing.message : undefined;
  const listed = all.filter((folder) => (folder.collection?.id ?? collection.id) === collection.id);
  const homeSlug = shortIdOf(collection.homeBoardSlug);
  const home = listed.find((folder) => folder.home || (homeSlug && shortIdOf(folder.slug) === homeSlug));
  const homeId = home?.id ?? homeSlug;
  const folders = new Map(listed.filter((folder) => folder !== home).map((folder) => [folder.id, folder]));
  const tree: FolderTree = { ...emptyTree(), folders, home, refusal };

  // Guru lists the items of a collection as those of its home folder.
  const read = async (id: string, folderId = id): Promise<void> => {
    const path = at`/folders/${folderId}/items`;
    const answer = await tolerantly(guru.all(path, folderShape));
    const items = answer instanceof ItemFailure ? undefined : answer;
    if (limited && isDenial(answer)) tree.fromCards = true;
    else if (answer instanceof ItemFailure) tree.unread.set(id, answer.message);
    if (id === collection.id) tree.isHomeRefused = isDenial(answer);
    tree.entries.set(id, items?.map((item) => item.id) ?? []);
    for (const item of items ?? []) {
      if (item.type === "card") tree.cardIds.add(item.id);
      else if (item.type === "folder" && item.id !== homeId && !folders.has(item.id)) folders.set(item.id, item);
    }
  };
  if (homeId) await read(collection.id, homeId);
  else if (refusal) tree.unread.set(collection.id, refusal);
  else tree.fromCards = folders.size === 0;
  for (;;) {
    const unread = [...folders.keys()].filter((id) => !tree.entries.has(id));
    if (unread.length === 0) return tree;
    await forEachConcurrently(context, { workers: 4 }, unread, (id) => read(id));
  }
}

/**
 * Puts a card into the folders that it names and that could not be listed. A card knows neither their order nor their
 * nesting.
 */
export function fileByBoards(tree: FolderTree, cardId: string, boards: readonly ApiFolder[]): void {
  for (const board of boards.filter((each) => !each.home && each.id !== tree.home?.id)) {
    if (mayLackFolders(tree) && !tree.folders.has(board.id)) tree.unread.set(board.id, tree.refusal ?? "");
    if (!tree.fromCards && !tree.unread.has(board.id)) continue;
    if (!tree.folders.has(board.id)) tree.folders.set(board.id, board);
    const entries = tree.entries.get(board.id) ?? [];
    if (!entries.includes(cardId)) tree.entries.set(board.id, [...entries, cardId]);
  }
}

/** An adopted page names its folder by the short id alone, which is all there is while the folder is out of scope. */
function identifyAdopted(state: State, folders: readonly ApiFolder[]): void {
  for (const { id, slug } of folders) {
    const known = state.items.get(shortIdOf(slug) ?? "");
    if (known?.kind === "folder" && !state.items.get(id)) state.transaction(() => state.items.rekey(known.id, id));
  }
}

/** A CSV knows folders by name alone. Such a folder takes the id of Guru's folder of that name, and keeps its page. */
function identifyExported(state: State, collectionId: string, folders: readonly ApiFolder[]): void {
  const { items } = state;
  for (const { id, kind, title } of items.within(collectionId)) {
    if (kind !== "folder" || !items.require(id).details.provisional) continue;
    const match = folders.find((folder) => !items.get(folder.id) && foldName(folder.title ?? "") === foldName(title));
    if (match) state.transaction(() => items.rekey(id, match.id));
  }
}

/** Gives the folders that the state knows under another id the one that Guru has for them. */
export function identifyFolders(state: State, collectionId: string, folders: readonly ApiFolder[]): void {
  identifyExported(state, collectionId, folders);
  identifyAdopted(state, folders);
}

/** A folder that a collection no longer lists is deleted, unless Guru has it in another collection. */
async function leaveOutUnlisted(
  { items }: State,
  guru: GuruClient,
  collectionId: string,
  tree: FolderTree,
): Promise<void> {
  for (const { id, kind, leftOut } of items.within(collectionId)) {
    if (kind !== "folder" || leftOut === "deleted" || tree.folders.has(id) || !isFolderInGuru(items.require(id)))
      continue;
    const folder = await orFailure(guru.one(at`/folders/${id}`, folderShape));
    const now = folder instanceof ItemFailure ? undefined : folder.collection?.id;
    const isGone = isDenial(folder) ? folder.status === 404 : !!now && now !== collectionId;
    if (mayLackFolders(tree) && !isGone) {
      tree.unread.set(id, tree.refusal ?? "");
      continue;
    }
    const isUnanswered = folder instanceof ItemFailure ? !isDenial(folder) : tree.unread.size > 0;
    if (now && now !== collectionId) items.putUnread(id, now);
    items.leaveOut(id, now && now !== collectionId ? "moved" : isUnanswered ? "unlisted" : "deleted");
  }
}

/** A folder that could not be listed keeps the order that it had, and gets the cards that say they are in it. */
function entriesOf({ items }: State, tree: FolderTree, id: string): string[] {
  const entries = tree.entries.get(id) ?? [];
  if (!tree.unread.has(id)) return entries;
  const elsewhere = new Set([...tree.entries].flatMap(([holder, ids]) => (holder === id ? [] : ids)));
  const before = items.childrenOf(id).filter((child) => entries.includes(child) || !elsewhere.has(child));
  return [...new Set([...before, ...entries])];
}

export function folderItem({ id, title = "", slug, description = "" }: ApiFolder, collectionId: string): Extracted {
  return { id, kind: "folder", collectionId, title, details: { slug }, content: description };
}

/** Returns the names by which links know the home folder. A link to it is a link to the collection. */
export function homeRefs(home: ApiFolder | undefined): string[] {
  return home ? refsOf("folder", home.id, home.slug) : [];
}

function findingsAbout(tree: FolderTree, collectionId: string): [itemId: string, Finding][] {
  if (tree.refusal) {
    const outcome = mayLackFolders(tree)
      ? "so they are taken from its cards, and their order and nesting may be wrong"
      : "so only those are known that its home folder leads to, and their descriptions may be missing";
    const message = `Guru does not list its folders (${tree.refusal}), ${outcome}. Check that the token's user may read them. The next run tries again.`;
    return [[collectionId, problem("folder-unreadable", message)]];
  }
  const found = [...tree.unread].map(([id, reason]): [string, Finding] => [
    id,
    id === collectionId && tree.isHomeRefused
      ? warning(
          "folders-unlisted",
          `Guru refuses its home folder (${reason}), so what stands at its top is taken from the listings of folders and cards, and may be in another order.`,
        )
      : problem(
          "folder-unreadable",
          `Guru does not list what is in it (${reason}), so its order may be wrong, and its folders misplaced. The next run tries again.`,
        ),
  ]);
  const message =
    "This token may not list folders, so they are taken from the cards, without their order and nesting. A user token has both.";
  return tree.fromCards && tree.folders.size > 0
    ? [...found, [collectionId, warning("folders-unlisted", message)]]
    : found;
}

export async function storeFolderTree(
  state: State,
  guru: GuruClient,
  snapshot: Snapshot,
  collectionId: string,
  tree: FolderTree,
): Promise<void> {
  const { items, findings } = state;
  identifyFolders(state, collectionId, [...tree.folders.values()]);
  await leaveOutUnlisted(state, guru, collectionId, tree);
  // What a card or another folder says of a folder may leave out its description.
  const isSecondHand = tree.fromCards || tree.refusal !== undefined;
  const known = (id: string): Partial<ApiFolder> =>
    isSecondHand ? { title: items.get(id)?.title, description: state.contents.source(id)?.content } : {};
  const folders = [...tree.folders.values()].map(
    ({ id, title = known(id).title, description = known(id).description, ...folder }) =>
      folderItem({ ...folder, id, title, description }, collectionId),
  );
  await snapshot.put(folders, () => {
    for (const { id, kind } of items.within(collectionId)) {
      if (kind === "card" || id === templatesFolderOf(collectionId)) continue;
      items.setEntries(id, entriesOf(state, tree, id));
    }
    for (const [id, finding] of findingsAbout(tree, collectionId)) findings.add(id, "extract", finding);
    for (const ref of homeRefs(tree.home)) items.alias(ref, collectionId);
  });
}

// This keeps the collections, their folders, and who could read them.

import { ItemFailure } from "../../core/errors.ts";
import { groupBy } from "../../core/group.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { isRestricted } from "../../extract/api/access.ts";
import { titleOf, wholeList } from "../../extract/api/beyond-cards.ts";
import { at } from "../../extract/api/client.ts";
import type { Account } from "../../extract/api/collections.ts";
import { type FolderTree, readFolderTree } from "../../extract/api/folders.ts";
import { grantShape } from "../../extract/api/schemas.ts";
import type { Wanted } from "../context.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import type { ArchiveReader } from "../format/reader.ts";
import { type CollectionRecord, type GuruJson, recordPath, recordShape, sortedObject } from "../format/records.ts";
import type { ArchiveWriter } from "../format/writer.ts";
import { type CopiedCard, withoutItems } from "./cards.ts";

type Collection = Account["collections"][number];

export async function readTree(context: ArchiveContext, collection: Collection): Promise<FolderTree> {
  const { id: collectionId, title } = collection;
  const tree = await readFolderTree(context, context.guru, collection, true);
  const what = `the order and nesting of the folders of ${quote(title)}`;
  if (tree.refusal) context.gaps.add({ part: "folders", what, collectionId }, tree.refusal);
  else if (tree.fromCards)
    context.gaps.add({ part: "folders", what, collectionId, isDenied: true }, "Guru does not list them");
  for (const [id, reason] of tree.unread) {
    const what = `the order of what is in ${quote(tree.folders.get(id)?.title ?? title)}`;
    context.gaps.add({ part: "folders", what, collectionId }, reason);
  }
  return tree;
}

/** Where Guru has not listed the folders this time, they stay as an earlier run found them. */
function foldersOf(
  tree: FolderTree,
  earlier: CollectionRecord | undefined,
): Pick<CollectionRecord, "home" | "folders" | "entries"> {
  const isUnread = (id: string): boolean => tree.fromCards || tree.unread.has(id);
  const before = tree.fromCards || tree.unread.size > 0 ? (earlier?.folders ?? []) : [];
  const folders = new Map([...before.map((folder) => [folder.id, folder] as const), ...tree.folders]);
  const entries = new Map(tree.entries);
  for (const [id, ids] of Object.entries(earlier?.entries ?? {}))
    if (isUnread(id) || (folders.has(id) && !entries.has(id)))
      entries.set(id, [...new Set([...ids, ...(entries.get(id) ?? [])])]);
  return {
    home: tree.home ? withoutItems(tree.home) : earlier?.home,
    folders: [...folders.values()].map(withoutItems),
    entries: sortedObject(entries),
  };
}

async function readFolderGrants(
  context: ArchiveContext,
  collectionId: string,
  tree: FolderTree,
  earlier: CollectionRecord | undefined,
): Promise<CollectionRecord["folderReaders"]> {
  const read = new Map(Object.entries(earlier?.folderReaders ?? {}));
  await forEachConcurrently(context, { workers: 4 }, [...tree.folders.values()], async ({ id, title = "" }) => {
    const what: Wanted = { part: "access", what: `who could read the folder ${quote(title)}`, collectionId };
    const grants = await copyList(context, at`/folders/${id}/permissions`, what, "grants on folders");
    if (grants) read.set(id, grants);
  });
  return sortedObject(read);
}

/** Returns the ids of the archive's cards in each collection. Those that Guru has `listed` come first, in its order. */
export function cardsByCollection(archive: ArchiveReader, listed: readonly CopiedCard[]): Map<string, string[]> {
  const homes = new Map(listed.map(({ id, collectionId }) => [id, collectionId]));
  for (const { id, collectionId = "" } of archive.all("cards")) homes.set(id, collectionId);
  return groupBy(homes.keys(), (id) => homes.get(id) ?? "");
}

/** A record has its collection's date, so one that this run has not renewed gets the old one before that changes. */
export function dateOlderRecords(archive: ArchiveWriter, collectionIds: ReadonlySet<string>): void {
  const dates = new Map([...collectionIds].map((id) => [id, archive.collection(id)?.readAt]));
  for (const sort of ["cards", "templates"] as const)
    for (const record of archive.all(sort)) {
      const isRenewed = archive.hasPut(sort, record.id) && record.stamp && !record.refusedAt;
      const readAt = dates.get(record.collectionId ?? "");
      if (readAt && !isRenewed && !record.readAt && !record.goneAt)
        archive.put(sort, recordShape.parse({ ...record, readAt }));
    }
}

export async function copyCollection(
  context: ArchiveContext,
  reply: GuruJson,
  tree: FolderTree,
  cards: Pick<CollectionRecord, "cardIds" | "privateCards">,
): Promise<void> {
  const { archive, guru, gaps, account, readAt } = context;
  const id = String(reply.id);
  const earlier = archive.collection(id);
  const answer = await wholeList(guru, at`/collections/${id}/groups`);
  const what = `who could read the collection ${quote(titleOf(reply))}`;
  const readers = gaps.take({ part: "access", what, collectionId: id }, answer) ?? earlier?.readers;
  // A token that was never shown the folders gets them from the cards, and so renews all that it ever had.
  const hasOldFolders = tree.unread.size > 0 || (tree.fromCards && !!earlier?.home);
  // A card whose record is damaged stays listed, so that a migration from the archive misses it.
  const damaged = (earlier?.cardIds ?? []).filter((cardId) => archive.damaged.has(recordPath("cards", cardId)));
  archive.writeJson(recordPath("collections", id), {
    id,
    readAt,
    readersReadAt:
      answer instanceof ItemFailure ? earlier?.readers && (earlier.readersReadAt ?? earlier.readAt) : undefined,
    foldersReadAt: hasOldFolders ? (earlier?.foldersReadAt ?? earlier?.readAt) : undefined,
    reply,
    restricted: isRestricted(
      readers?.map((grant) => grantShape.parse(grant)),
      account,
    ),
    readers,
    readersRefusal: answer instanceof ItemFailure && !readers ? answer.message : undefined,
    ...foldersOf(tree, earlier),
    folderReaders: await readFolderGrants(context, id, tree, earlier),
    cardIds: [...cards.cardIds, ...damaged],
    privateCards: cards.privateCards,
  } satisfies CollectionRecord);
}

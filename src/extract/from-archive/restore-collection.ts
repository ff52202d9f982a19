import { setImmediate } from "node:timers/promises";
import type { ArchiveReader } from "../../archive/format/reader.ts";
import type { AccountRecord, ArchiveRecord, CollectionRecord } from "../../archive/format/records.ts";
import { recordPath } from "../../archive/format/records.ts";
import type { Options } from "../../core/config/options.ts";
import { warning } from "../../core/model/findings.ts";
import { isInItsCollection } from "../../core/model/items.ts";
import { plural, quote } from "../../core/text/text.ts";
import { rowSettingsOf } from "../../plan/database-specs.ts";
import { namesItem } from "../../plan/match-names.ts";
import { accessWarning } from "../../plan/parents.ts";
import type { State } from "../../state/index.ts";
import { titleOf } from "../api/beyond-cards.ts";
import { collectionItem } from "../api/collections.ts";
import { asThreads } from "../api/comments.ts";
import { folderItem, homeRefs, identifyFolders } from "../api/folders.ts";
import {
  cardDetails,
  cardShape,
  collectionShape,
  folderShape,
  parseEach,
  templateShape,
  text,
  threadShape,
} from "../api/schemas.ts";
import { spellTags, type TagCategories } from "../api/tags.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { storeTemplates, templateItem, templatesMissing, wantsTemplates } from "../templates.ts";
import { damage, reportMissing } from "./findings.ts";
import { archivedFolders } from "./replies.ts";

export interface Restoring extends ExtractContext {
  archive: ArchiveReader;
  account: AccountRecord;
  snapshot: Snapshot;
  categories: TagCategories | undefined;
}

const BATCH = 50;

/** Tells whether the state has read the collection from Guru, or from another archive, after this archive did. */
export function isOutdated(state: State, { id, readAt }: Pick<CollectionRecord, "id" | "readAt">): boolean {
  const entry = state.ledger.get(id);
  return !!state.items.get(id) && entry?.source !== "export" && (entry?.readAt ?? "") > readAt;
}

/** Returns a card or template as the API would give it. */
export function itemOf(
  { archive, categories }: Pick<Restoring, "archive" | "categories">,
  sort: "cards" | "templates",
  { id, collectionId = "", reply }: ArchiveRecord,
): Extracted {
  if (sort === "templates") return templateItem(templateShape.parse({ ...reply, id }), collectionId);
  const card = cardShape.parse({ ...reply, id });
  const template = card.cardTemplateId ? archive.get("templates", card.cardTemplateId)?.reply : undefined;
  const details = {
    ...cardDetails(card),
    tags: spellTags(card, categories),
    templateTitle: text.parse(template?.templateTitle),
  };
  return { id, kind: "card", collectionId, title: card.preferredPhrase ?? "", details, content: card.content ?? "" };
}

export function isNamed({ filter }: Options, item: Extracted): boolean {
  return !!filter?.cards?.some((name) => namesItem(name, item));
}

/** Tells whether the state knows of a card from later than its record, in whichever collection it has the card. */
function isKnownBetter(state: State, collection: CollectionRecord, item: Extracted, record: ArchiveRecord): boolean {
  const known = state.items.get(item.id);
  const readAt = (known && !record.goneAt && record.readAt) || collection.readAt;
  const homes = known && known.leftOut !== "moved" ? [collection.id, known.collectionId] : [collection.id];
  // A webhook brings a card without a reading of its collection, and version 0.5 did not date records.
  const [ours, its] = [known?.details.slug && known.details.modified, item.details.modified];
  const isChangedSince = !record.goneAt && !!ours && !!its && ours > its;
  return isChangedSince || homes.some((id) => isOutdated(state, { id, readAt }));
}

/**
 * Returns the card as it is to be stored, or undefined if the state is to stay as it is. A deleted card comes back only
 * if `--card` names it. An outdated record overwrites nothing, and does not make public what has since become private.
 */
function admit(
  { state, options }: Restoring,
  collection: CollectionRecord,
  item: Extracted,
  record: ArchiveRecord,
): Extracted | undefined {
  const { goneAt, refusedAt } = record;
  const known = state.items.get(item.id);
  // Guru refuses a card when it is made private, among other reasons.
  if (refusedAt && !goneAt && !options.includePrivate && !isNamed(options, item)) return undefined;
  const outdated = isKnownBetter(state, collection, item, record);
  if (!outdated || known?.leftOut === "unlisted") {
    if (!goneAt || isNamed(options, item)) return item;
    if (known && !outdated) state.items.leaveOut(item.id, "deleted");
    return undefined;
  }
  if (known && state.contents.source(item.id) && isInItsCollection(known)) return undefined;
  const isPrivate = known?.leftOut === "private" || known?.leftOut === "unreadable" || item.details.private;
  const isArchived = known?.leftOut === "archived" || item.details.archived;
  const isDeleted = known ? known.leftOut === "deleted" : !item.details.asTemplate || !!goneAt;
  if (known?.leftOut === "moved" || (isDeleted && !isNamed(options, item))) return undefined;
  if ((isPrivate && !options.includePrivate) || (isArchived && !options.includeArchived)) return undefined;
  return { ...item, details: { ...item.details, private: isPrivate, archived: isArchived } };
}

/** Returns the ids of the cards that it has stored. */
async function storeCards(context: Restoring, record: CollectionRecord): Promise<string[]> {
  const { archive, state, snapshot } = context;
  const stored: string[] = [];
  const step = context.progress.step("Reading cards", record.cardIds.length);
  try {
    for (let from = 0; from < record.cardIds.length; from += BATCH) {
      const ids = record.cardIds.slice(from, from + BATCH);
      const cards = ids.flatMap((id) => {
        const card = archive.get("cards", id);
        if (!card && archive.has("cards", id))
          state.findings.add(record.id, "extract", damage(`The card ${id}`, recordPath("cards", id)));
        return (card?.collectionId === record.id && admit(context, record, itemOf(context, "cards", card), card)) || [];
      });
      await snapshot.put(cards);
      stored.push(...cards.map(({ id }) => id));
      step.tick(ids.length);
      await setImmediate();
    }
  } finally {
    step.done();
  }
  return stored;
}

/** The archive has only the ids of these cards, so one that was migrated on request stays as it is. */
function leaveOutPrivate(
  { state, snapshot, options, findings }: Restoring,
  { id: collectionId, privateCards }: CollectionRecord,
): void {
  for (const { id, shortId: slug } of privateCards) {
    const known = state.items.get(id);
    if (known?.details.private) continue;
    const title = known && state.pages.liveId(id) ? known.title : "";
    const item = {
      id,
      kind: "card",
      collectionId,
      title,
      leftOut: "private",
      details: { slug, private: true },
    } as const;
    state.items.put(item);
    state.contents.forget(id);
    snapshot.alias(item);
  }
  if (!options.includePrivate || privateCards.length === 0) return;
  const message = `The archive was written without --include-private, and so lacks ${plural(privateCards.length, "private card")} of it.`;
  findings.push(warning("archive-private", message, { itemId: collectionId }));
}

/**
 * An archive may lack a card that the state has, so whatever a folder held and the archive does not know stays in it.
 */
async function storeFolders({ state, snapshot, archive }: Restoring, record: CollectionRecord): Promise<void> {
  const { items } = state;
  const folders = archivedFolders(record);
  identifyFolders(state, record.id, folders);
  const placed = new Set(Object.values(record.entries).flat());
  await snapshot.put(
    folders.map((folder) => folderItem(folder, record.id)),
    () => {
      for (const { id } of [record, ...folders]) {
        const unknown = items.childrenOf(id).filter((child) => !placed.has(child) && !archive.has("cards", child));
        items.setEntries(id, [...(record.entries[id] ?? []), ...unknown]);
      }
      for (const ref of homeRefs(folderShape.safeParse(record.home).data)) items.alias(ref, record.id);
    },
  );
}

async function storeArchivedTemplates(context: Restoring, collection: CollectionRecord): Promise<void> {
  const { archive, state, snapshot } = context;
  const collectionId = collection.id;
  const templates = [...archive.all("templates")].flatMap((record) => {
    if (record.collectionId !== collectionId) return [];
    const item = itemOf(context, "templates", record);
    if (typeof record.reply?.content === "string" || (record.stamp && !record.reply?.jsonContent))
      return admit(context, collection, item, record) ?? [];
    state.findings.add(
      collectionId,
      "extract",
      templatesMissing(`the template ${quote(item.title)}`, "the archive has no HTML of it"),
    );
    return [];
  });
  for (const path of [...archive.damaged].filter((each) => each.startsWith("data/templates/")))
    state.findings.add(collectionId, "extract", damage("A template", path));
  await storeTemplates(state, snapshot, collectionId, templates);
}

function storeComments(context: Restoring, cardIds: readonly string[]): void {
  const { archive, account, state } = context;
  const { comments: which } = rowSettingsOf(context);
  const unrenewed = new Set(account.missing.flatMap(({ part, cardId }) => (part === "comments" ? [cardId] : [])));
  for (const id of which === "none" ? [] : cardIds.filter((each) => state.contents.sourceDigest(each))) {
    if (unrenewed.has(id) && state.comments.threads(id).length > 0) continue;
    const record = archive.get("comments", id);
    const all = asThreads(parseEach(threadShape, record?.replies));
    if (all.some(({ resolved }) => resolved))
      state.ledger.update(state.items.require(id).collectionId, { hasResolvedThreads: true });
    const threads = all.filter(({ resolved }) => which === "all" || !resolved);
    if (record || !archive.has("comments", id)) state.comments.putThreads(id, threads);
    else state.findings.add(id, "extract", damage("Its comments", recordPath("comments", id)));
  }
}

export async function restoreCollection(context: Restoring, record: CollectionRecord): Promise<void> {
  const { state, snapshot } = context;
  const { items } = state;
  const outdated = isOutdated(state, record);
  const collection = collectionShape.parse({ ...record.reply, id: record.id });
  const hasNewerFolders = isOutdated(state, { id: record.id, readAt: record.foldersReadAt ?? record.readAt });
  if (!outdated) await snapshot.put([collectionItem(state, { ...collection, title: titleOf(record.reply) })]);
  if (!hasNewerFolders) await storeFolders(context, record);
  const cardIds = await storeCards(context, record);
  if (wantsTemplates(context, record.id)) await storeArchivedTemplates(context, record);
  state.transaction(() => {
    storeComments(context, cardIds);
    // A card that comes back has left the lists of its folders, and still names them itself.
    for (const id of cardIds.filter(
      (each) => items.parentsOf(each).length === 0 && !items.require(each).details.archived,
    ))
      for (const board of cardShape.parse(context.archive.get("cards", id)?.reply).boards ?? [])
        if (items.get(board.id) && isInItsCollection(items.require(board.id))) items.addEntry(board.id, id);
    if (outdated) return;
    leaveOutPrivate(context, record);
    reportMissing(context, context.account, record.id);
    const entry = state.ledger.get(record.id);
    if (entry?.restricted) state.findings.add(record.id, "extract", accessWarning(entry));
  });
}

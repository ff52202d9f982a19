// This takes an archive as the source of a migration. It gives all that the API gave, as it was when Guru was read.

import { join } from "node:path";
import { isArchive } from "../../archive/format/manifest.ts";
import { ArchiveReader } from "../../archive/format/reader.ts";
import type { AccountRecord, CollectionRecord, GuruJson } from "../../archive/format/records.ts";
import type { Options } from "../../core/config/options.ts";
import { Stop } from "../../core/errors.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { describePerson } from "../../core/model/items.ts";
import { formatTime, quote } from "../../core/text/text.ts";
import { isExcluded, recordChoices, recordReaders } from "../../plan/admission.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { hasMoved } from "../../plan/ledger.ts";
import { refuseAmbiguous } from "../../plan/match-names.ts";
import type { Group } from "../../state/index.ts";
import { titleOf } from "../api/beyond-cards.ts";
import { type Account, identifyExported } from "../api/collections.ts";
import { cardDetails, cardShape, collectionShape, grantShape, parseEach } from "../api/schemas.ts";
import type { ExtractContext } from "../context.ts";
import { Downloads } from "../downloads.ts";
import type { Extraction } from "../index.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { homelessTemplates } from "../templates.ts";
import { ArchivedFiles } from "./archived-files.ts";
import { archivedCategories, archivedMembers } from "./replies.ts";
import { isNamed, isOutdated, itemOf, type Restoring, restoreCollection } from "./restore-collection.ts";

/** Returns the archive that `--from` names, or undefined if it names exports. */
export function archiveAmong({ from }: Pick<Options, "from">): string | undefined {
  const archive = from.find(isArchive);
  if (archive && new Set(from).size > 1)
    throw new Stop("usage", `${archive} is an archive, which has all that an export has. Give it as the only --from.`);
  return archive;
}

export function openFinishedArchive(root: string): { archive: ArchiveReader; account: AccountRecord } {
  const archive = new ArchiveReader(root);
  if (!archive.manifest.finishedAt)
    throw new Stop("archive", `The archive ${root} was never finished. Run "archive --out ${root}" again.`);
  const account = archive.account();
  if (!account) throw damaged(archive);
  return { archive, account };
}

function damaged({ root, damaged: paths }: ArchiveReader): Stop {
  return new Stop(
    "archive",
    `In the archive ${root}, ${[...paths].join(", ")} is damaged or missing. Take that file from a copy of the archive.`,
  );
}

function readersOf(replies: readonly GuruJson[] | undefined): Group[] | undefined {
  return replies && parseEach(grantShape, replies);
}

/** Gives the ledger what Guru had said of its collections and people, unless the state has heard of them since. */
function recordListing(
  { state, account, snapshot, options }: Restoring,
  listed: Account["collections"],
  record: ReadonlyMap<string, CollectionRecord>,
): void {
  const { ledger, settings } = state;
  const isNewest = !ledger.all().some(({ id }) => isOutdated(state, { id, readAt: account.readAt }));
  for (const collection of listed) {
    const { id, title, slug, cards: cardCount } = collection;
    const own = record.get(id);
    snapshot.alias({ kind: "collection", id, details: { slug } });
    if (own ? isOutdated(state, own) : ledger.get(id)) continue;
    const source = account.limited ? "collection-token" : "user-token";
    ledger.update(id, {
      title,
      slug,
      cardCount,
      listedCards: account.listedCards[id],
      source,
      fromArchive: own && true,
      from: own && options.from,
      unlisted: undefined,
    });
    // A collection token is not expected to be told who may read, and has its one collection on purpose.
    if (!own || (account.limited && !own.readers)) continue;
    if (own.readersReadAt && isOutdated(state, { id, readAt: own.readersReadAt })) continue;
    const granted = Object.entries(own.folderReaders).filter(([, grants]) => grants.length > 0);
    recordReaders(state, id, {
      readers: readersOf(own.readers),
      readersRefusal: own.readersRefusal,
      restricted: own.restricted,
    });
    ledger.update(id, {
      folderReaders: Object.fromEntries(granted.map(([folderId, grants]) => [folderId, readersOf(grants) ?? []])),
      hasUnreadGrants: own.folders.some((folder) => !Object.hasOwn(own.folderReaders, String(folder.id))) || undefined,
    });
  }
  if (!isNewest) return;
  const members = Object.keys(account.groupMembers).map((id) => [
    id,
    archivedMembers(account, id)?.map(describePerson),
  ]);
  settings.set("members", { ...settings.get("members"), ...Object.fromEntries(members) });
  if (!account.limited || !settings.get("census")) settings.set("census", account.census);
}

/** Returns the cards that `--card` names in these collections. A name has to fit one of those that this run may bring. */
function namedCards(context: Restoring, collections: readonly CollectionRecord[]): Extracted[] {
  const { archive, options } = context;
  const { includeTemplates, includePrivate, includeArchived, filter } = options;
  const places = new Map<Extracted, string>();
  for (const sort of includeTemplates ? (["cards", "templates"] as const) : (["cards"] as const))
    for (const record of archive.all(sort)) {
      const [item, home] = [itemOf(context, sort, record), collections.find(({ id }) => id === record.collectionId)];
      if (!home || !isNamed(options, item)) continue;
      const folder = home.folders.find(({ id }) => home.entries[String(id)]?.includes(record.id));
      const path = [home.reply, ...(folder ? [folder] : [])].map(titleOf).join(" / ");
      places.set(item, record.goneAt ? `${path}, deleted` : path);
    }
  const mayCome = [...places.keys()].filter(
    ({ details }) => (includePrivate || !details.private) && (includeArchived || !details.archived),
  );
  for (const name of filter?.cards ?? []) refuseAmbiguous("--card", name, mayCome, (item) => places.get(item) ?? "");
  return mayCome.length > 0 ? mayCome : [...places.keys()];
}

/** Restoring a card makes no page for the collections that it is not in. */
function holdingCards(
  context: Restoring,
  collections: readonly CollectionRecord[],
  cards: readonly Extracted[],
): CollectionRecord[] {
  const { archive, options, state } = context;
  const homes = new Set(cards.map(({ collectionId }) => collectionId));
  const holding = collections.filter(({ id }) => homes.has(id));
  if (holding.length === 0 && archive.damaged.size > 0) throw damaged(archive);
  if (holding.length === 0)
    throw new Stop(
      "usage",
      `The archive has no card ${options.filter?.cards?.map((name) => quote(name)).join(" or ")} in these collections. ` +
        `Look up its title in ${join(archive.root, "index.html")}. A template needs --include-templates.`,
    );
  const closed = holding.find(({ id }) => isHandedOver(state, id));
  if (closed)
    throw new Stop(
      "usage",
      `${quote(titleOf(closed.reply))} was handed over, so this migration writes no more cards into it. To restore one, run ` +
        "this command in an empty folder, with a new page as its --parent, and move the card's page from there in Notion.",
    );
  return holding;
}

function choose(
  context: Restoring,
  listed: Account["collections"],
  record: ReadonlyMap<string, CollectionRecord>,
): CollectionRecord[] {
  const { state, options, snapshot, archive } = context;
  const named = chooseCollections(listed, options.collections);
  const absent = options.collections.length > 0 && named.find(({ id }) => !record.has(id));
  if (absent)
    throw new Stop("usage", `The archive ${archive.root} was written without the collection ${quote(absent.title)}.`);
  recordChoices(context);
  const chosen = named.flatMap(({ id }) =>
    isExcluded(state, id) || (snapshot.syncing && !hasMoved(state, id)) ? [] : (record.get(id) ?? []),
  );
  const cards = options.filter?.cards && namedCards(context, chosen);
  return cards && snapshot.purpose === "migrate" ? holdingCards(context, chosen, cards) : chosen;
}

function warnOfSource(context: Restoring, collections: readonly CollectionRecord[]): void {
  const { archive, findings, state, options } = context;
  if (archive.manifest.isBeingUpdated) {
    const message = `The last run of "archive" on ${archive.root} has not come to its end, so it may lack what was new in Guru.`;
    findings.push(warning("archive", message));
  }
  for (const { id, readAt } of collections.filter((record) => isOutdated(state, record))) {
    const message = `The archive has it as of ${formatTime(readAt)}, and the migration has read it since. So only cards that were left out, or that --card names and Guru has deleted, are taken from the archive.`;
    findings.push(warning("archive", message, { itemId: id }));
  }
  const templates = options.includeTemplates ? [...archive.all("templates")] : [];
  findings.push(...homelessTemplates(templates.filter(({ collectionId, goneAt }) => !collectionId && !goneAt).length));
}

export async function snapshotFromArchive(
  extracting: ExtractContext,
  snapshot: Snapshot,
  root: string,
): Promise<Extraction> {
  const { state, cache } = extracting;
  const { archive, account } = openFinishedArchive(root);
  const context = { ...extracting, archive, account, snapshot, categories: archivedCategories(account) };
  const listed = parseEach(collectionShape, account.collections).map((each) => ({ ...each, title: titleOf(each) }));
  const record = new Map(listed.flatMap(({ id }) => archive.collection(id) ?? []).map((each) => [each.id, each]));
  if (archive.damaged.size > 0) throw damaged(archive);
  await identifyExported(state, listed, async (id) => archive.get("cards", id)?.collectionId);
  state.transaction(() => recordListing(context, listed, record));
  const chosen = choose(context, listed, record);
  warnOfSource(context, chosen);

  // What a later reading of Guru has found amiss is not mended by an earlier one.
  const outdated = chosen.filter((each) => isOutdated(state, each));
  const standing = outdated
    .flatMap(({ id }) => state.findings.within(id))
    .filter(({ source, kind }) => source === "extract" && kind !== "archive");
  const readAt = new Map(
    chosen.map((each) => [each.id, (outdated.includes(each) && state.ledger.get(each.id)?.readAt) || each.readAt]),
  );
  const ids = await snapshot.begin(chosen.map(({ id }) => id));
  for (const finding of standing) state.findings.add(finding.itemId, "extract", finding);
  for (const collection of chosen) if (ids.includes(collection.id)) await restoreCollection(context, collection);
  state.transaction(() =>
    aliasOthers(
      context,
      [...record.values()].filter(({ id }) => !ids.includes(id)),
    ),
  );
  const downloads = new Downloads(extracting, undefined, undefined, new ArchivedFiles(archive, cache));
  return { scope: snapshot.finish(ids), downloads, readAt };
}

/** A link into a collection that is not being read then waits for its target, and is not taken for a dead one. */
function aliasOthers({ archive, snapshot, state }: Restoring, others: readonly CollectionRecord[]): void {
  for (const { id: collectionId, cardIds } of others)
    for (const id of cardIds) {
      const card = cardShape.parse({ ...archive.get("cards", id)?.reply, id });
      snapshot.alias({ kind: "card", id, details: { slug: card.slug } });
      if ((state.items.unreadHomeOf(id) ?? collectionId) === collectionId)
        snapshot.noteUnread({ id, collectionId, title: card.preferredPhrase ?? "", details: cardDetails(card) });
    }
}

// This brings the records under `data/` up to date. It adds and replaces, and removes only what has become private.

import { chooseCollections } from "../../core/model/choose-collections.ts";
import { forEachConcurrently, forEachInTurn } from "../../core/net/concurrency.ts";
import { plural, quote } from "../../core/text/text.ts";
import { LISTED, listViews, titleOf } from "../../extract/api/beyond-cards.ts";
import { at } from "../../extract/api/client.ts";
import { emptyTree, type FolderTree } from "../../extract/api/folders.ts";
import { hiddenIn, unseenCards } from "../../plan/ledger.ts";
import type { Census, LedgerEntry } from "../../state/index.ts";
import { type ArchiveContext, copyList } from "../context.ts";
import { ACCOUNT_PATH, type AccountRecord, type GuruJson, type Missing } from "../format/records.ts";
import { CardCopier } from "./cards.ts";
import { cardsByCollection, copyCollection, dateOlderRecords, readTree } from "./collections.ts";
import { copyComments } from "./comments.ts";
import { copyOthers } from "./others.ts";
import { readPeople } from "./people.ts";
import { copyVersions } from "./versions.ts";

export interface ArchiveChoices {
  versions: boolean;
  drafts: boolean;
}

function noteUnseenCards(
  { gaps, options, account }: ArchiveContext,
  census: Census,
  entries: readonly LedgerEntry[],
  chosen: ReadonlySet<string>,
): void {
  const note = (count: number, where: string, collectionId?: string): void => {
    const reason =
      "Guru counts them and does not show them to this token, as with a private card or a closed collection";
    if (count > 0) gaps.add({ part: "unseen", what: `${plural(count, "card")} ${where}`, collectionId }, reason);
  };

  for (const entry of entries) if (chosen.has(entry.id)) note(hiddenIn(entry), `of ${quote(entry.title)}`, entry.id);
  if (options.collections.length > 0 && !account.limited) return;
  note(unseenCards(census, entries) - entries.reduce((sum, entry) => sum + hiddenIn(entry), 0), "of the team");
  if ("refusal" in census.team)
    gaps.add(
      { part: "access", what: "the team's count of cards, which would show any closed collection" },
      census.team.refusal,
    );
}

async function readViews(
  { guru, gaps, archive }: ArchiveContext,
  earlier: AccountRecord["views"] = {},
): Promise<AccountRecord["views"]> {
  const { entries, failure } = await listViews(guru);
  if (failure) gaps.add({ part: "views", what: "the view counts" }, failure);
  return Object.fromEntries([...Object.entries(earlier), ...entries].filter(([id]) => archive.has("cards", id)));
}

async function readTagCategories(context: ArchiveContext): Promise<GuruJson[] | undefined> {
  const [{ teamId }, what] = [context.account, "the categories of the tags"];
  return teamId ? copyList(context, at`/teams/${teamId}/tagcategories`, { part: "looks", what }) : undefined;
}

/** Returns all the collections that Guru has ever listed for this archive, in Guru's order. */
function allCollections(
  { gaps, account, archive }: ArchiveContext,
  cards: CardCopier,
  earlier: AccountRecord | undefined,
): GuruJson[] {
  const listed = [...account.collections.map(({ title: _, ...reply }) => reply), ...cards.strayCollections.values()];
  const others = (earlier?.collections ?? []).filter(({ id }) => !listed.some((each) => each.id === id));
  if (account.limited)
    return earlier ? [...new Map([...earlier.collections, ...listed].map((each) => [each.id, each])).values()] : listed;
  const record = others.filter(({ id }) => archive.has("collections", String(id)));
  for (const reply of record)
    gaps.add(
      {
        part: "collections",
        what: `any later change of the collection ${quote(titleOf(reply))}`,
        otherId: String(reply.id),
      },
      "Guru no longer lists it for this token",
    );
  return [...listed, ...record];
}

export async function copyGuru(context: ArchiveContext, choices: ArchiveChoices): Promise<AccountRecord> {
  const { archive, account, options, gaps, readAt } = context;
  const earlier = archive.account();
  const [hasVersions, hasDrafts] = [choices.versions || !!earlier?.hasVersions, choices.drafts || !!earlier?.hasDrafts];
  const collections = chooseCollections(account.collections, options.collections);
  const trees = new Map<string, FolderTree>();
  await forEachConcurrently(context, { label: "Reading folders", workers: 2 }, collections, async (collection) => {
    trees.set(collection.id, await readTree(context, collection));
  });
  const cards = new CardCopier(context, trees);
  const { census, entries } = await cards.copyAll();
  const chosen = new Set([...trees.keys(), ...cards.strayCollections.keys()]);
  noteUnseenCards(context, census, entries, chosen);

  await copyComments(context, cards.copied);
  if (hasVersions) await copyVersions(context, cards.copied);
  // Pages belong to no collection.
  const sorts = LISTED.filter(
    (sort) => (sort !== "drafts" || hasDrafts) && (sort !== "pages" || options.collections.length === 0),
  );
  let otherPrivate = 0;
  for (const sort of sorts) otherPrivate += await copyOthers(context, sort, cards, chosen);

  // The collections come last, since their date holds for all their records.
  dateOlderRecords(archive, chosen);
  const [listed, cardIds] = [allCollections(context, cards, earlier), cardsByCollection(archive, cards.copied)];
  const leftOut = [...cards.leftOut].map(([id, card]) => ({ id, ...card }));
  const due = listed.filter(({ id }) => chosen.has(String(id)));
  await forEachInTurn(context, "Reading who may read collections", due, (reply) =>
    copyCollection(context, reply, trees.get(String(reply.id)) ?? emptyTree(), {
      cardIds: cardIds.get(String(reply.id)) ?? [],
      privateCards: leftOut.flatMap(({ collectionId, ...card }) => (collectionId === reply.id ? card : [])),
    }),
  );

  const isUntouched = ({ collectionId, cardId = "", part }: Missing): boolean =>
    part !== "files" &&
    !archive.hasPut("cards", cardId) &&
    (collectionId
      ? !chosen.has(collectionId)
      : options.collections.length > 0 && (part === "pages" || part === "unseen"));
  const record: AccountRecord = {
    readAt,
    whoami: account.whoami,
    limited: account.limited && (earlier?.limited ?? true),
    collections: listed,
    // What a user token has counted says more than a collection token can.
    census: account.limited ? (earlier?.census ?? census) : census,
    listedCards: {
      ...earlier?.listedCards,
      ...Object.fromEntries(entries.map(({ id, listedCards = 0 }) => [id, listedCards])),
    },
    tagCategories: (await readTagCategories(context)) ?? earlier?.tagCategories,
    ...(await readPeople(
      context,
      [...chosen].flatMap((id) => archive.collection(id) ?? []),
      earlier,
    )),
    views: await readViews(context, earlier?.views),
    hasVersions,
    hasDrafts,
    hasPages: sorts.includes("pages") || !!earlier?.hasPages,
    otherPrivate,
    missing: [...(earlier?.missing ?? []).filter(isUntouched), ...gaps.missing.splice(0)],
  };
  archive.writeJson(ACCOUNT_PATH, record);
  return record;
}

import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { ItemFailure, orFailure, Stop } from "../../core/errors.ts";
import { refOf } from "../../core/model/guru-urls.ts";
import type { Item } from "../../core/model/items.ts";
import { listIfThere, titleOf } from "../../notion/calls.ts";
import { RejectedError } from "../../notion/errors.ts";
import { allRows, propertyIn, queryRows, textIn } from "../../notion/query-rows.ts";
import { isStrayRow } from "../../pages/reconcile/index.ts";
import type { DatabaseSpec } from "../../plan/database-specs.ts";
import { allDatabaseSpecs, CARDS, ownParentOfDatabase } from "../../plan/database-specs.ts";
import { layoutOf } from "../../plan/destinations.ts";
import type { Outline } from "../../plan/outline.ts";
import { isOptionFor } from "../../plan/row-properties.ts";
import { isolateFailure, type StageContext } from "../../run.ts";
import type { Database } from "../../state/index.ts";
import { databasesFor, parentOfSpec } from "../database/find-database.ts";
import { orphanOf, type Search } from "./earlier-pages.ts";

async function locate(
  context: StageContext,
  spec: DatabaseSpec,
  cardIds: string[],
  { listings, collections }: Search,
): Promise<Database | undefined> {
  const parentId = parentOfSpec(context, spec);
  // A view on the page of a collection under another parent shows that parent's database.
  const isUnderParent = (pageId: string): boolean => {
    const collectionId = collections.get(pageId);
    return collectionId !== undefined && context.state.ledger.get(collectionId)?.parentId === spec.parentId;
  };
  const top = listings.get(parentId) ?? (await listIfThere(context.notion, parentId)) ?? [];
  listings.set(parentId, top);
  const recorded = (pageId: string): string[] =>
    context.state.databases.viewsOf(context.state.pages.itemOf(pageId) ?? "").map(({ blockId }) => blockId);
  const below = [...listings].flatMap(([pageId, listing]) =>
    isUnderParent(pageId)
      ? listing.filter(({ id, type }) => type === "child_database" && !recorded(pageId).includes(id))
      : [],
  );
  for await (const database of databasesFor(context, spec, [...top, ...below], cardIds)) return database;
  return undefined;
}

/** Returns what stands in for the card of a row, if the source does not have it and its collection is in scope. */
function orphanIn(
  { state, scope, options }: StageContext,
  { key, fields }: Database,
  cardId: string,
  row: PageObjectResponse,
): Item | undefined {
  // A card that Guru lists in a collection out of scope gets its row back when that collection is migrated.
  if (state.items.byRef(refOf("card", cardId))) return undefined;
  const property = propertyIn(row, fields.collection?.id);
  const option = property?.type === "select" ? property.select : null;
  const here = scope.collectionIds.filter((id) => state.ledger.get(id)?.parentId === ownParentOfDatabase(key));
  const named = here.find((id) => isOptionFor(option, state.items.require(id).title));
  const collectionId = named ?? (options.collections.length === 0 ? here[0] : undefined);
  return collectionId ? orphanOf("card", cardId, titleOf(row), collectionId, false) : undefined;
}

/** Adds the rows of these cards to what was found. With `all`, it adds those of left-out and gone cards too. */
async function findRows(
  context: StageContext,
  database: Database,
  cardIds: string[],
  all: boolean,
  search: Search,
): Promise<void> {
  const { state, notion } = context;
  const rows = [...(await queryRows(notion, database, cardIds)).values()].flat();
  if (all) rows.push(...(await allRows(notion, database.sourceId)).rows);
  const isTools = (row: PageObjectResponse): number => Number(notion.authors.isToolAlone(row.created_by.id));
  // A duplicate has the same card id, so the row that is most likely the original has to come first.
  for (const row of rows.sort((a, b) => isTools(b) - isTools(a) || a.created_time.localeCompare(b.created_time))) {
    const cardId = textIn(row, database.fields.id?.id);
    if (!cardId || search.found.has(cardId) || state.pages.get(cardId)?.pageId || state.pages.itemOf(row.id)) continue;
    const known = state.items.get(cardId);
    const orphan = known ? undefined : orphanIn(context, database, cardId, row);
    const isOriginal = search.isOriginal(known ?? { title: "" }, { title: titleOf(row), createdBy: row.created_by.id });
    if (!(known?.kind === "card" || orphan) || !isOriginal) continue;
    search.found.set(cardId, { pageId: row.id, parentId: database.sourceId, orphan });
    if (known && isStrayRow(state, known, row, database)) search.markers.set(cardId, "stray");
  }
}

/** A move to the pages layout may have left a database, for the rows that were to be pruned and held people's work. */
async function findLeftRows(context: StageContext, spec: DatabaseSpec, search: Search): Promise<Database[]> {
  const { state, scope } = context;
  const leftOut = state.items.within(...scope.collectionIds).flatMap(({ id, leftOut }) => (leftOut ? id : []));
  const database = leftOut.length > 0 ? await locate(context, spec, [], search) : undefined;
  const before = search.found.size;
  if (database) await findRows(context, database, leftOut, false, search);
  return database && search.found.size > before ? [{ ...database, isLeft: true }] : [];
}

/**
 * Adds to what was found the rows that Notion has for cards that the state has none for. Returns the databases that
 * were new to it.
 */
export async function findEarlierRows(context: StageContext, outline: Outline, search: Search): Promise<Database[]> {
  const { pages, databases, ledger } = context.state;
  const { found } = search;
  const lacking = outline.items.filter(({ id, kind }) => kind === "card" && !pages.get(id)?.pageId && !found.has(id));
  const discovered: Database[] = [];
  for (const spec of allDatabaseSpecs(context)) {
    const isHere = (collectionId: string): boolean => ledger.get(collectionId)?.parentId === spec.parentId;
    const here = [...new Set([...context.scope.collectionIds, ...outline.items.map(({ root }) => root)])].filter(
      isHere,
    );
    if (here.length === 0) continue;
    const isUnused = spec.baseKey === CARDS && here.every((id) => layoutOf(context, id) === "pages");
    // Adopting a database's folders as a migration of pages would make every card a second time.
    const isOtherLayout = isUnused && found.size > 0 && !ledger.all().some(({ layout }) => layout === "database");
    const cardIds = lacking
      .filter(({ id, root }) => isHere(root) && outline.databaseKeys.get(id) === (isOtherLayout ? undefined : spec.key))
      .map(({ id }) => id);
    const known = databases.get(spec.key);
    // A run that was killed may have made the database that pages are to move into.
    const isToBeMade = !known && [...outline.databaseKeys.values()].includes(spec.key);
    if (cardIds.length === 0 && isUnused && !known && context.options.adopt)
      discovered.push(...(await findLeftRows(context, spec, search)));
    if (cardIds.length === 0 && !isToBeMade && (isUnused || !context.options.adopt)) continue;
    const database = known ?? (await locate(context, spec, cardIds, search));
    if (!database?.fields.id) continue;
    if (!known && isOtherLayout)
      throw new Stop(
        "other-layout",
        `The earlier migration under this parent is a database, ${notionUrl(database.databaseId)}. Add --layout database.`,
      );
    if (!known) discovered.push(database);
    const failure = await orFailure(findRows(context, database, cardIds, !known || context.options.adopt, search));
    // A refusal means that somebody has changed the property with the card ids, which `prepareRows` sees to.
    // After any other failure, a row made now might be a second one.
    if (failure instanceof ItemFailure && !(failure instanceof RejectedError))
      for (const id of cardIds) await isolateFailure(context, id, "load", () => Promise.reject(failure));
  }
  return discovered;
}

import { type BlockObjectResponse, isFullDatabase } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import type { Notion } from "../../notion/client.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";
import { queryRows } from "../../notion/query-rows.ts";
import { CARDS, type DatabaseSpec, databaseSpecs, layoutOf, rowSettingsOf } from "../../pages/plan/database-specs.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import { listIfThere, sameTitle } from "../../pages/reconcile/index.ts";
import type { PageContext } from "../../run.ts";
import type { Database } from "../../state/index.ts";
import { propertyFor, readSchema } from "../database/schema.ts";

export interface Found {
  pageId: string;
  parentId: string;
}

async function sourceOf(notion: Notion, database_id: string): Promise<string | undefined> {
  try {
    const database = await notion.read((client) => client.databases.retrieve({ database_id }));
    return isFullDatabase(database) ? database.data_sources[0]?.id : undefined;
  } catch (error) {
    // A linked view is listed as a database, and cannot be read as one.
    if (error instanceof NotFoundError || error instanceof RejectedError) return undefined;
    throw error;
  }
}

/**
 * Returns the unrecorded databases under the parent that fit the spec, by their title or by holding one of `cardIds`.
 */
export async function databasesFor(
  context: PageContext,
  spec: DatabaseSpec,
  listing: readonly BlockObjectResponse[],
  cardIds: readonly string[] = [],
): Promise<Database[]> {
  const known = context.state.databases.all().map(({ databaseId }) => databaseId);
  const others = databaseSpecs(rowSettingsOf(context)).filter(({ key }) => key !== spec.key);
  const idSpec = spec.fields.find(({ key }) => key === "id");
  const found: Database[] = [];
  for (const block of listing) {
    if (
      block.type !== "child_database" ||
      known.includes(block.id) ||
      others.some(({ title }) => sameTitle(title, block.child_database.title))
    )
      continue;
    const named = sameTitle(block.child_database.title, spec.title);
    if (!named && (cardIds.length === 0 || block.created_by.id !== context.workspace.userId)) continue;
    const sourceId = await sourceOf(context.notion, block.id);
    const idProperty =
      sourceId && idSpec && propertyFor(idSpec, { fields: {} }, (await readSchema(context.notion, sourceId)) ?? []);
    if (!sourceId || !idProperty || idProperty.type !== "rich_text") continue;
    const fields = {
      id: { id: idProperty.id, type: idProperty.type, name: idProperty.name, configured: idProperty.name },
    };
    const database = { key: spec.key, title: spec.title, databaseId: block.id, sourceId, fields, views: [] };
    if (named || (await queryRows(context.notion, database, cardIds.slice(0, 100))).size > 0) found.push(database);
  }
  return found;
}

/**
 * Adds to `found` the rows that Notion has for cards that the state has none for. Returns the databases that were new
 * to it.
 */
export async function findEarlierRows(
  context: PageContext,
  outline: Outline,
  { found, listings }: { found: Map<string, Found>; listings: Map<string, BlockObjectResponse[]> },
): Promise<Database[]> {
  const { pages, databases } = context.state;
  const { parentId } = context.workspace;
  const lacking = outline.items.filter(({ id, kind }) => kind === "card" && !pages.get(id)?.pageId && !found.has(id));
  const discovered: Database[] = [];
  for (const spec of databaseSpecs(rowSettingsOf(context))) {
    // Adopting a database's folders as a migration of pages would make every card a second time.
    const isOtherLayout = spec.key === CARDS && layoutOf(context) === "pages" && found.size > 0;
    const cardIds = lacking
      .filter(({ id }) => outline.databaseKeys.get(id) === (isOtherLayout ? undefined : spec.key))
      .map(({ id }) => id);
    if (cardIds.length === 0) continue;
    let database = databases.get(spec.key);
    if (!database) {
      const listing = listings.get(parentId) ?? (await listIfThere(context.notion, parentId)) ?? [];
      listings.set(parentId, listing);
      [database] = await databasesFor(context, spec, listing, cardIds);
      if (database && isOtherLayout)
        throw new Stop(
          "other-layout",
          `The earlier migration under this parent is a database, ${notionUrl(database.databaseId)}. Add --layout database.`,
        );
      if (database) discovered.push(database);
    }
    if (!database?.fields.id) continue;
    for (const [cardId, [row]] of await queryRows(context.notion, database, cardIds)) {
      if (row && cardIds.includes(cardId)) found.set(cardId, { pageId: row.id, parentId: database.sourceId });
    }
  }
  return discovered;
}

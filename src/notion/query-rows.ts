import type { DataSourceObjectResponse, QueryDataSourceParameters, QueryDataSourceResponse } from "@notionhq/client";
import { isFullDatabase, isFullDataSource, isFullPage, type PageObjectResponse } from "@notionhq/client";
import { ItemFailure, ignoring, orFailure } from "../core/errors.ts";
import type { Database } from "../state/index.ts";
import { readAll } from "./calls.ts";
import type { Notion } from "./client.ts";
import { Forbidden, NotFoundError, RejectedError } from "./errors.ts";

export type NotionProperty = DataSourceObjectResponse["properties"][string];

/** Returns a data source, or undefined if it is in the trash or no longer shared. */
export async function findSource(notion: Notion, id: string): Promise<DataSourceObjectResponse | undefined> {
  const reading = notion.read((client) => client.dataSources.retrieve({ data_source_id: id }));
  const source = await reading.catch(ignoring(NotFoundError));
  return source && isFullDataSource(source) && !source.in_trash ? source : undefined;
}

/** Returns the ids of a database's data sources. Notion lists a linked view like a database, and may refuse it here. */
export async function sourcesOf(notion: Notion, database_id: string): Promise<string[]> {
  const reading = notion.read((client) => client.databases.retrieve({ database_id }));
  const database = await reading.catch(ignoring(RejectedError));
  return database && isFullDatabase(database) ? database.data_sources.map(({ id }) => id) : [];
}

export async function readSchema(notion: Notion, sourceId: string): Promise<NotionProperty[] | undefined> {
  const source = await findSource(notion, sourceId);
  return source && Object.values(source.properties);
}

/** Notion ends a query after this many rows, and may not say that there are more. */
const MOST_ROWS = 10_000;

type Query = { filter?: QueryDataSourceParameters["filter"]; is_archived?: true };

async function rowsFor(notion: Notion, sourceId: string, query: Query): Promise<PageObjectResponse[]> {
  // The SDK does not know `is_archived` yet, and would leave it out.
  const rows = await readAll(notion, (client, start_cursor) =>
    client.request<QueryDataSourceResponse>({
      method: "post",
      path: `data_sources/${sourceId}/query`,
      body: { ...query, start_cursor },
    }),
  );
  return rows.filter(isFullPage);
}

/**
 * Returns the rows in Notion's own archive, which every other query leaves out. Only some plans have an archive, so
 * the question may be refused, and then the result is undefined.
 */
function archivedRows(notion: Notion, sourceId: string, query: Query = {}): Promise<PageObjectResponse[] | undefined> {
  return rowsFor(notion, sourceId, { ...query, is_archived: true }).catch(ignoring(RejectedError, Forbidden));
}

/** A Notion that does not know of an archive may answer with the other rows again. */
function joined(open: PageObjectResponse[], archived: PageObjectResponse[] = []): PageObjectResponse[] {
  return [...new Map([...open, ...archived].map((row) => [row.id, row])).values()];
}

/** Returns the rows of a data source, archived ones too, and whether it is certain that there are no others. */
export async function allRows(
  notion: Notion,
  sourceId: string,
): Promise<{ rows: PageObjectResponse[]; isWhole: boolean }> {
  const open = await rowsFor(notion, sourceId, {});
  const archived = await archivedRows(notion, sourceId);
  return { rows: joined(open, archived), isWhole: !!archived && Math.max(open.length, archived.length) < MOST_ROWS };
}

/** Tells whether it is certain that a data source has no rows but these. */
export async function holdsOnly(notion: Notion, sourceId: string, rowIds: ReadonlySet<string>): Promise<boolean> {
  const listed = await orFailure(allRows(notion, sourceId));
  if (listed instanceof ItemFailure) return listed instanceof NotFoundError;
  return listed.isWhole && listed.rows.every(({ id }) => rowIds.has(id));
}

/** Returns up to 100 rows of a data source. */
export async function someRows(notion: Notion, data_source_id: string): Promise<PageObjectResponse[]> {
  const { results } = await notion.read((client) => client.dataSources.query({ data_source_id }));
  return results.length > 0
    ? results.filter(isFullPage)
    : ((await archivedRows(notion, data_source_id)) ?? []).slice(0, 100);
}

export function propertyIn(
  row: PageObjectResponse,
  propertyId: string | undefined,
): PageObjectResponse["properties"][string] | undefined {
  return Object.values(row.properties).find(({ id }) => id === propertyId);
}

export function textIn(row: PageObjectResponse, propertyId: string | undefined): string | undefined {
  const value = propertyIn(row, propertyId);
  return value?.type === "rich_text" ? value.rich_text.map((item) => item.plain_text).join("") : undefined;
}

/** Notion allows this many conditions in one filter. */
export const IDS_PER_QUERY = 100;

/** Returns the rows that carry these card ids, archived ones too. Asking by id stays clear of the 10,000 rows at which a query ends. */
export async function queryRows(
  notion: Notion,
  { sourceId, fields }: Pick<Database, "sourceId" | "fields">,
  cardIds: readonly string[],
): Promise<Map<string, PageObjectResponse[]>> {
  const found = new Map<string, PageObjectResponse[]>();
  // No row is made before the database's properties are known.
  if (!fields.id) return found;
  const propertyId = fields.id.id;
  let property = fields.id.name;
  for (let from = 0; from < cardIds.length; from += IDS_PER_QUERY) {
    const query = async (): Promise<PageObjectResponse[]> => {
      const ids = cardIds.slice(from, from + IDS_PER_QUERY);
      const filter = { or: ids.map((equals) => ({ property, rich_text: { equals } })) };
      const open = await rowsFor(notion, sourceId, { filter });
      const shown = new Set(open.map((row) => textIn(row, propertyId)));
      return ids.every((id) => shown.has(id)) ? open : joined(open, await archivedRows(notion, sourceId, { filter }));
    };
    const rows = await query().catch(async (error: unknown) => {
      // Somebody may have renamed the property since the last load.
      const schema = error instanceof RejectedError ? await readSchema(notion, sourceId) : undefined;
      const name = schema?.find(({ id }) => id === propertyId)?.name;
      if (!name || name === property) throw error;
      property = name;
      return query();
    });
    for (const row of rows) {
      // Notion's `equals` may ignore case, so the row's own value decides.
      const cardId = textIn(row, propertyId);
      if (cardId !== undefined) found.set(cardId, [...(found.get(cardId) ?? []), row]);
    }
  }
  return found;
}

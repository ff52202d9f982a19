import type { DataSourceObjectResponse } from "@notionhq/client";
import { isFullDataSource, isFullPage, type PageObjectResponse } from "@notionhq/client";
import type { Database } from "../state/index.ts";
import { readAll } from "./calls.ts";
import type { Notion } from "./client.ts";
import { NotFoundError, RejectedError } from "./errors.ts";

export type NotionProperty = DataSourceObjectResponse["properties"][string];

/** Returns a data source, or undefined if it is in the trash or no longer shared. */
export async function findSource(
  notion: Notion,
  data_source_id: string,
): Promise<DataSourceObjectResponse | undefined> {
  try {
    const source = await notion.read((client) => client.dataSources.retrieve({ data_source_id }));
    return isFullDataSource(source) && !source.in_trash ? source : undefined;
  } catch (error) {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  }
}

export async function readSchema(notion: Notion, sourceId: string): Promise<NotionProperty[] | undefined> {
  const source = await findSource(notion, sourceId);
  return source && Object.values(source.properties);
}

/** Returns the rows of a data source, as far as one query goes, which is to 10,000. */
export async function allRows(notion: Notion, data_source_id: string): Promise<PageObjectResponse[]> {
  const rows = await readAll(notion, (client, start_cursor) =>
    client.dataSources.query({ data_source_id, start_cursor }),
  );
  return rows.filter(isFullPage);
}

export function textIn(row: PageObjectResponse, propertyId: string | undefined): string | undefined {
  const value = Object.values(row.properties).find(({ id, type }) => id === propertyId && type === "rich_text");
  return value?.type === "rich_text" ? value.rich_text.map((item) => item.plain_text).join("") : undefined;
}

/** Notion allows this many conditions in one filter. */
export const IDS_PER_QUERY = 100;

/** Returns the rows that carry these card ids. Asking by id stays clear of the 10,000 rows at which a query ends. */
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
      const filter = {
        or: cardIds.slice(from, from + IDS_PER_QUERY).map((equals) => ({ property, rich_text: { equals } })),
      };
      const rows = await readAll(notion, (client, start_cursor) =>
        client.dataSources.query({ data_source_id: sourceId, filter, start_cursor }),
      );
      return rows.filter(isFullPage);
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

import { isFullPage, type PageObjectResponse } from "@notionhq/client";
import type { Database } from "../state/index.ts";
import { readAll } from "./calls.ts";
import type { Notion } from "./client.ts";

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
  const { id: propertyId, name: property } = fields.id;
  for (let from = 0; from < cardIds.length; from += IDS_PER_QUERY) {
    const filter = {
      or: cardIds.slice(from, from + IDS_PER_QUERY).map((equals) => ({ property, rich_text: { equals } })),
    };
    const rows = await readAll(notion, (client, start_cursor) =>
      client.dataSources.query({ data_source_id: sourceId, filter, start_cursor }),
    );
    for (const row of rows.filter(isFullPage)) {
      const value = Object.values(row.properties).find(({ id }) => id === propertyId);
      // Notion's `equals` may ignore case, so the row's own value decides.
      if (value?.type !== "rich_text") continue;
      const cardId = value.rich_text.map((item) => item.plain_text).join("");
      found.set(cardId, [...(found.get(cardId) ?? []), row]);
    }
  }
  return found;
}

import type { PageObjectResponse } from "@notionhq/client";
import { fromResponseProperty, type Properties } from "../../core/blocks/properties.ts";
import { readAll } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";

/** A page object shows this many relations or people at most. */
const SHOWN = 25;

async function readIds(notion: Notion, page_id: string, property_id: string): Promise<string[]> {
  const items = await readAll(notion, async (client, start_cursor) => {
    const reply = await client.pages.properties.retrieve({ page_id, property_id, start_cursor });
    return reply.object === "list" ? reply : { results: [], next_cursor: null };
  });
  return items.flatMap((item) =>
    item.type === "relation" ? [item.relation.id] : item.type === "people" ? [item.people.id] : [],
  );
}

/** Returns the page's values for the properties that `expected` has, in full and with their names. */
export async function readProperties(
  notion: Notion,
  page: PageObjectResponse,
  expected: Properties,
): Promise<Properties> {
  const properties: Properties = {};
  for (const [name, property] of Object.entries(page.properties)) {
    const value = expected[property.id]?.type === property.type ? fromResponseProperty(property) : undefined;
    if (!value) continue;
    const mayBeCut = (value.type === "relation" || value.type === "people") && value.value.length >= SHOWN;
    properties[property.id] = mayBeCut
      ? { type: value.type, value: await readIds(notion, page.id, property.id), name }
      : { ...value, name };
  }
  return properties;
}

import { notionUrl } from "../../core/blocks/links.ts";
import { warning } from "../../core/model/findings.ts";
import { readAll } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { NotFoundError, UnreadableError } from "../../notion/errors.ts";
import type { StageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";

/** Notion ends a query after this many rows, and may not say that there are more. */
const MOST_ROWS = 10_000;

async function rowIds(notion: Notion, { sourceId }: Database): Promise<string[] | undefined> {
  try {
    const query = { data_source_id: sourceId, filter_properties: ["title"] };
    return (await readAll(notion, (client, start_cursor) => client.dataSources.query({ ...query, start_cursor }))).map(
      ({ id }) => id,
    );
  } catch (error) {
    if (error instanceof NotFoundError) return [];
    if (error instanceof UnreadableError) return undefined;
    throw error;
  }
}

/** Returns the databases that hold nothing but rows that are about to go. One in which people made rows stays. */
export async function emptiedDatabases(
  context: Pick<StageContext, "state" | "notion" | "findings">,
  targets: readonly LivePage[],
): Promise<Database[]> {
  const { pages, databases } = context.state;
  const going = new Set(targets.map(({ pageId }) => pageId));
  const staying = new Set(
    pages
      .itemIds()
      .flatMap((id) => pages.live(id) ?? [])
      .filter(({ pageId }) => !going.has(pageId))
      .map(({ parentId }) => parentId),
  );
  const emptied: Database[] = [];
  for (const database of databases.all().filter(({ sourceId }) => !staying.has(sourceId))) {
    const ids = await rowIds(context.notion, database);
    if (ids && ids.length < MOST_ROWS && ids.every((id) => going.has(id))) emptied.push(database);
    else
      context.findings.push(
        warning(
          "database-kept",
          `The database "${database.title}" stays, since it may hold rows that people added: ${notionUrl(database.databaseId)}`,
        ),
      );
  }
  return emptied;
}

import { notionUrl } from "../../core/blocks/links.ts";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import type { Notion } from "../../notion/client.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { allRows } from "../../notion/query-rows.ts";
import type { StageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";

async function holdsOnly(notion: Notion, { sourceId }: Database, rowIds: ReadonlySet<string>): Promise<boolean> {
  const listed = await orFailure(allRows(notion, sourceId));
  if (listed instanceof ItemFailure) return listed instanceof NotFoundError;
  return listed.isWhole && listed.rows.every(({ id }) => rowIds.has(id));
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
    if (await holdsOnly(context.notion, database, going)) emptied.push(database);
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

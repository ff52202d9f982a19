import { databaseKept } from "../../load/index.ts";
import { holdsOnly } from "../../notion/query-rows.ts";
import type { StageContext } from "../../run.ts";
import type { Database, LivePage } from "../../state/index.ts";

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
    if (await holdsOnly(context.notion, database.sourceId, going)) emptied.push(database);
    else context.findings.push(databaseKept(database));
  }
  return emptied;
}

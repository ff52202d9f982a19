import type { CreateViewParameters } from "@notionhq/client";
import { warning } from "../../core/model/findings.ts";
import type { ItemSummary } from "../../core/model/items.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { allDatabaseSpecs, CARDS, type DatabaseSpec } from "../../pages/plan/database-specs.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import type { StageContext } from "../../run.ts";
import { forEachIsolated } from "../../run.ts";
import type { Database, State } from "../../state/index.ts";
import type { Stances } from "../stances.ts";
import { sdkFilter, ViewLinking } from "./linked-view.ts";
import { ViewFinder } from "./view-finder.ts";

type View = Pick<CreateViewParameters, "name" | "type" | "configuration"> & { filter?: object };

/** Turns Notion's refusal of a view into a warning, since the rows are there without it. */
async function unlessRefused(
  context: Pick<StageContext, "findings">,
  what: string,
  work: Promise<void>,
  itemId?: string,
): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (!(error instanceof RejectedError || error instanceof Forbidden || error instanceof NotFoundError)) throw error;
    context.findings.push({
      ...warning("view-missing", `Notion did not make ${what} (${error.message}). The next run tries again.`),
      itemId,
    });
  }
}

function tabsOf({ baseKey, fields }: DatabaseSpec, database: Database): View[] {
  const boards = fields.flatMap(({ key: field, name, board }): View[] => {
    const property_id = database.fields[field]?.id;
    if (!board || !property_id) return [];
    return [
      {
        name: `By ${name.toLowerCase()}`,
        type: "board",
        configuration: {
          type: "board",
          group_by: { type: "status", property_id, group_by: "option", sort: { type: "manual" } },
        },
      },
    ];
  });
  const filter = { property: database.fields.verification?.name, status: { equals: "Needs Review" } };
  return [
    ...(baseKey === CARDS && filter.property ? [{ name: "Needs review", type: "table", filter } as const] : []),
    ...boards,
  ];
}

/**
 * Adds a view to a database. It always looks first: the database may be adopted, or an earlier run may have been killed
 * just here.
 */
async function makeTab(state: State, notion: Notion, key: string, { filter, ...view }: View): Promise<void> {
  const database = state.databases.require(key);
  await notion.retryAfterChecking(async () => {
    if (await new ViewFinder(notion).find(database.databaseId, ({ name }) => name === view.name)) return;
    await notion.write((client) =>
      client.views.create({
        ...view,
        ...sdkFilter(filter),
        data_source_id: database.sourceId,
        database_id: database.databaseId,
      }),
    );
  });
  state.databases.put({ ...database, views: [...database.views, view.name] });
}

/** Returns the databases whose rows a page shows: those in the folder itself, or all in the collection. */
function databasesShownBy(state: State, outline: Outline, container: ItemSummary): string[] {
  const rows =
    container.kind === "collection"
      ? outline.items.filter(({ collectionId }) => collectionId === container.id)
      : (outline.rows.get(container.id) ?? []);
  const keys = rows.flatMap(({ id }) => (state.pages.liveId(id) && outline.databaseKeys.get(id)) || []);
  return [...new Set([...keys, ...state.databases.viewsOf(container.id).map(({ databaseKey }) => databaseKey)])].sort();
}

/**
 * Gives each database its review views and boards, and each folder and collection a view of its rows. The pages of the
 * `created` items are new, so they cannot have one yet.
 */
export async function makeViews(
  context: StageContext,
  outline: Outline,
  { created, stances }: { created: ReadonlySet<string>; stances: Stances },
): Promise<void> {
  if (outline.databaseKeys.size === 0) return;
  const { databases, pages } = context.state;
  const finder = new ViewFinder(context.notion);
  for (const spec of allDatabaseSpecs(context)) {
    const database = databases.get(spec.key);
    for (const tab of database ? tabsOf(spec, database).filter(({ name }) => !database.views.includes(name)) : []) {
      await unlessRefused(
        context,
        `the view "${tab.name}" of "${spec.title}"`,
        makeTab(context.state, context.notion, spec.key, tab),
      );
    }
  }
  const containers = outline.items.filter(({ kind }) => kind !== "card");
  await forEachIsolated(
    context,
    { label: "Linking views", source: "arrange", idOf: ({ id }) => id },
    containers,
    async (container) => {
      const page = pages.live(container.id);
      for (const database of databasesShownBy(context.state, outline, container).map((key) => databases.require(key))) {
        // The filter needs these two properties, and a person may have changed the type of either.
        if (!page || !database.fields.collection || !database.fields.folder) continue;
        const linking = new ViewLinking(context, finder, page, database).link(
          created.has(container.id),
          stances.get(container.id) ?? {},
        );
        await unlessRefused(context, "the view of its cards", linking, container.id);
      }
    },
  );
}

import {
  type BlockObjectResponse,
  type CreateViewParameters,
  isFullView,
  type UpdateViewParameters,
} from "@notionhq/client";
import { digest } from "../../core/digest.ts";
import { warning } from "../../core/model/findings.ts";
import type { ItemSummary } from "../../core/model/items.ts";
import { listChildren, readAll, trash } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { CARDS, type DatabaseSpec, databaseSpecs, rowSettingsOf } from "../../pages/plan/database-specs.ts";
import { folderChain, type Outline } from "../../pages/plan/outline.ts";
import { folderText, optionName } from "../../pages/plan/row-properties.ts";
import type { PageContext, StageContext } from "../../run.ts";
import { forEachIsolated } from "../../run.ts";
import type { Database, LivePage, State } from "../../state/index.ts";

type View = Pick<CreateViewParameters, "name" | "type" | "configuration"> & { filter?: object };

/** The SDK types a view's filter as an empty object. */
function sdkFilter(
  filter: object | undefined,
): Pick<CreateViewParameters, "filter"> & Pick<UpdateViewParameters, "filter"> {
  return { filter: filter as CreateViewParameters["filter"] };
}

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
      ...warning("view-missing", `Notion did not make ${what} (${error.message}). Add it by hand.`),
      itemId,
    });
  }
}

function tabsOf({ key, fields }: DatabaseSpec, database: Database): View[] {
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
  return [...(key === CARDS ? [{ name: "Needs review", type: "table", filter } as const] : []), ...boards];
}

async function hasTab(notion: Notion, database_id: string, name: string): Promise<boolean> {
  for (const { id: view_id } of await readAll(notion, (client, start_cursor) =>
    client.views.list({ database_id, start_cursor }),
  )) {
    const view = await notion.read((client) => client.views.retrieve({ view_id }));
    if (isFullView(view) && view.name === name) return true;
  }
  return false;
}

/**
 * Adds a view to a database. It always looks first: the database may be adopted, or an earlier run may have been killed
 * just here.
 */
async function makeTab(state: State, notion: Notion, key: string, { filter, ...view }: View): Promise<void> {
  const database = state.databases.require(key);
  await notion.retryAfterChecking(async () => {
    if (await hasTab(notion, database.databaseId, view.name)) return;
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

function filterFor(state: State, container: ItemSummary, { key, fields }: Database): object {
  const option = state.databases.option(
    key,
    "collection",
    optionName(state.items.require(container.collectionId).title),
  );
  const inCollection = { property: fields.collection?.name, select: { equals: option } };
  if (container.kind === "collection") return inCollection;
  const contains = folderText(folderChain(state, state.items.require(container.id)));
  return { and: [inCollection, { property: fields.folder?.name, rich_text: { contains } }] };
}

/**
 * Returns the linked views on a page that this tool made and did not record. Notion lists one as a database without a
 * title.
 */
function unrecordedViews(
  { state, workspace }: Pick<PageContext, "state" | "workspace">,
  itemId: string,
  listing: readonly BlockObjectResponse[],
): string[] {
  const recorded = state.databases.viewsOf(itemId).map(({ blockId }) => blockId);
  const untitled = ["", "Untitled", ...state.databases.all().map(({ title }) => title)];
  return listing
    .filter((block) => block.type === "child_database" && untitled.includes(block.child_database.title))
    .filter(({ id, created_by }) => !recorded.includes(id) && created_by.id === workspace.userId)
    .map(({ id }) => id);
}

async function makeLinkedView(
  context: Pick<PageContext, "state" | "notion" | "workspace">,
  container: ItemSummary,
  database: Database,
  pageIsNew: boolean,
): Promise<void> {
  const { pages, databases } = context.state;
  const { notion } = context;
  const page_id = pages.liveId(container.id);
  const filter = filterFor(context.state, container, database);
  const expected = { databaseKey: database.key, filter: digest(filter) };
  const known = databases.viewsOf(container.id).find(({ databaseKey }) => databaseKey === database.key);
  if (!page_id || known?.filter === expected.filter) return;
  const view_id = known?.viewId;
  if (view_id) {
    await notion.writeIdempotent((client) => client.views.update({ view_id, ...sdkFilter(filter) }));
    return databases.putView(container.id, { ...known, ...expected });
  }
  // A view that was found, and not made, has no id to change its filter by.
  if (known) await trash(notion, known.blockId);
  await notion.retryAfterChecking(async (after) => {
    if (after) pages.update(container.id, { unclearWriteAt: Date.now() });
    const mayExist = after || !pageIsNew;
    const [blockId] = mayExist ? unrecordedViews(context, container.id, await listChildren(notion, page_id)) : [];
    if (blockId) return databases.putView(container.id, { ...expected, blockId });
    const create_database = { parent: { type: "page_id", page_id } } as const;
    const view = await notion.write((client) =>
      client.views.create({
        name: database.title,
        type: "table",
        data_source_id: database.sourceId,
        create_database,
        ...sdkFilter(filter),
      }),
    );
    databases.putView(container.id, { ...expected, viewId: view.id, blockId: view.parent.database_id });
  });
}

/** Trashes the copies of a view that an unclear write left on a page. */
export async function removeLateViews(
  context: Pick<PageContext, "state" | "notion" | "workspace">,
  { itemId, pageId }: LivePage,
): Promise<void> {
  if (context.state.databases.viewsOf(itemId).length === 0 || !context.workspace.botId) return;
  for (const id of unrecordedViews(context, itemId, await listChildren(context.notion, pageId)))
    await trash(context.notion, id);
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
export async function makeViews(context: StageContext, outline: Outline, created: ReadonlySet<string>): Promise<void> {
  if (outline.databaseKeys.size === 0) return;
  const { databases } = context.state;
  for (const spec of databaseSpecs(rowSettingsOf(context))) {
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
      for (const key of databasesShownBy(context.state, outline, container)) {
        await unlessRefused(
          context,
          "the view of its cards",
          makeLinkedView(context, container, databases.require(key), created.has(container.id)),
          container.id,
        );
      }
    },
  );
}

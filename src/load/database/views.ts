import type { CreateViewParameters } from "@notionhq/client";
import { warning } from "../../core/model/findings.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import {
  allDatabaseSpecs,
  baseKeyOf,
  CARDS,
  type DatabaseSpec,
  ownParentOfDatabase,
} from "../../plan/database-specs.ts";
import { layoutOf } from "../../plan/destinations.ts";
import { isEmptied } from "../../plan/ledger.ts";
import type { Outline } from "../../plan/outline.ts";
import type { Synced } from "../../plan/targets.ts";
import { forEachIsolated, type StageContext, type StateAndOptions } from "../../run.ts";
import type { Database, LinkedView, State } from "../../state/index.ts";
import type { Stances } from "../stances.ts";
import { type Arrangement, arrangementOf, sendArranged, stillUnset, withPlainIds } from "./arrange-view.ts";
import { sdkFilter, ViewLinking } from "./linked-view.ts";
import { ViewFinder } from "./view-finder.ts";

type View = Pick<CreateViewParameters, "name" | "type" | "configuration"> & {
  filter?: object;
  arrangement?: Arrangement;
};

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
    context.findings.push(
      warning("view-missing", `Notion did not make ${what} (${error.message}). The next run tries again.`, { itemId }),
    );
  }
}

function tabsOf(state: State, { baseKey, fields }: DatabaseSpec, database: Database): View[] {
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
  const arrangement = arrangementOf(state, database, "review", ["verifier", "lastVerified", "interval"]);
  const filter = { property: database.fields.verification?.name, status: { equals: "Needs Review" } };
  return [
    ...(baseKey === CARDS && filter.property
      ? [{ name: "Needs review", type: "table", filter, arrangement } as const]
      : []),
    ...(baseKey === CARDS && database.formulaId && wantsAdditions(state)
      ? [{ name: "By next review", type: "table", arrangement } as const]
      : []),
    ...boards,
  ];
}

/**
 * Adds a view to a database. It always looks first: the database may be adopted, or an earlier run may have been killed
 * just here.
 */
async function makeTab(context: StageContext, key: string, { filter, arrangement = {}, ...view }: View): Promise<void> {
  const { state, notion } = context;
  const database = state.databases.require(key);
  await notion.retryAfterChecking(async () => {
    if (await new ViewFinder(notion).find(database.databaseId, ({ name }) => name === view.name)) return;
    const place = { data_source_id: database.sourceId, database_id: database.databaseId };
    await sendArranged(context, arrangement, (arranged) =>
      withPlainIds(view, (plain) =>
        notion.write((client) => client.views.create({ ...plain, ...sdkFilter(filter), ...place, ...arranged })),
      ),
    );
  });
  state.databases.put({ ...database, views: [...database.views, view.name] });
}

/** Arranges, once, the view that Notion makes with a database, and those of ours that were made without an arrangement. */
async function arrangeTabs(context: StageContext, spec: DatabaseSpec): Promise<void> {
  const { state, notion } = context;
  const database = state.databases.require(spec.key);
  const all = { name: "Default view", arrangement: arrangementOf(state, database, "title", ["collection", "folder"]) };
  const finder = new ViewFinder(notion);
  for (const { name, arrangement } of [
    all,
    ...tabsOf(state, spec, database).filter((tab) => database.views.includes(tab.name)),
  ]) {
    const view = arrangement && (await finder.find(database.databaseId, (each) => each.name === name));
    if (!view) continue;
    await sendArranged(context, stillUnset(arrangement, view), async (arranged) => {
      if (Object.keys(arranged).length > 0)
        await notion.writeIdempotent((client) => client.views.update({ view_id: view.id, ...arranged }));
    });
  }
  state.databases.put({ ...database, isArranged: true });
}

/** Tells whether a view shows a database that the page's collection no longer uses, after a move. */
export function isOutdatedView(context: StateAndOptions, { root }: Synced, { databaseKey }: LinkedView): boolean {
  const { state } = context;
  return (
    ownParentOfDatabase(databaseKey) !== state.ledger.get(root)?.parentId ||
    (baseKeyOf(databaseKey) === CARDS && layoutOf(context, root) === "pages") ||
    isEmptied(state, state.databases.require(databaseKey))
  );
}

/** Returns the databases whose rows a page shows: those in the folder itself, or all in the collection. */
function databasesShownBy(context: StageContext, outline: Outline, container: Synced): string[] {
  const { state } = context;
  const rows =
    container.kind === "collection" ? outline.items.filter(({ root }) => root === container.id) : container.rows;
  const keys = rows.flatMap(({ id }) => (state.pages.liveId(id) && outline.databaseKeys.get(id)) || []);
  const shown = state.databases.viewsOf(container.id).filter((view) => !isOutdatedView(context, container, view));
  return [...new Set([...keys, ...shown.map(({ databaseKey }) => databaseKey)])].sort();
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
    if (database && !database.isArranged && wantsAdditions(context.state))
      await unlessRefused(context, `the views of "${spec.title}" ready`, arrangeTabs(context, spec));
    for (const tab of database
      ? tabsOf(context.state, spec, database).filter(({ name }) => !database.views.includes(name))
      : []) {
      await unlessRefused(context, `the view "${tab.name}" of "${spec.title}"`, makeTab(context, spec.key, tab));
    }
  }
  const containers = outline.items.filter(({ kind }) => kind !== "card");
  await forEachIsolated(context, "Linking views", "arrange", containers, async (container) => {
    const page = pages.live(container.id);
    for (const database of databasesShownBy(context, outline, container).map((key) => databases.require(key))) {
      // The filter needs these two properties, and a person may have changed the type of either.
      if (!page || !database.fields.collection || !database.fields.folder) continue;
      const linking = new ViewLinking(context, finder, page, database).link(
        created.has(container.id),
        stances.get(container.id) ?? {},
      );
      await unlessRefused(context, "the view of its cards", linking, container.id);
    }
  });
}

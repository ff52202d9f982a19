// The views that a database has of its own: those for reviewing, and the boards.

import type { CreateViewParameters } from "@notionhq/client";
import { on } from "../../core/errors.ts";
import { RejectedError } from "../../notion/errors.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import { CARDS, type DatabaseSpec } from "../../plan/database-specs.ts";
import type { StageContext } from "../../run.ts";
import type { Database, State } from "../../state/index.ts";
import { type Arrangement, arrangementOf, sendArranged, stillUnset, withPlainIds } from "./arrange-view.ts";
import { sdkFilter } from "./linked-view.ts";
import { NEEDS_REVIEW_VIEW } from "./review-formulas.ts";
import type { FoundView, ViewFinder } from "./view-finder.ts";

type Tab = Pick<CreateViewParameters, "name" | "type" | "configuration"> & {
  filter?: object;
  /** This goes by Guru's word. It serves where Notion takes no filter on a formula. */
  plainFilter?: object;
  arrangement?: Arrangement;
};

function reviewTabs(state: State, database: Database): Tab[] {
  const { fields, formulaId, statusId } = database;
  const arrangement = arrangementOf(state, database, "review", ["verifier", "lastVerified", "interval"]);
  const table = (name: string, more?: Partial<Tab>): Tab => ({ name, type: "table", arrangement, ...more });
  const has = (equals: string): object => ({ property: statusId, formula: { string: { equals } } });
  const inGuru = fields.verification && { property: fields.verification.name, status: { equals: "Needs Review" } };
  const [isAdding, isLive] = [wantsAdditions(state), wantsAdditions(state) && statusId];
  const group_by = { type: "person", property_id: fields.owner?.id ?? "", sort: { type: "ascending" } } as const;
  const byOwner = { ...arrangement, configuration: { ...arrangement.configuration, type: "table", group_by } } as const;
  const filters = isLive
    ? { filter: { or: [has("Overdue"), has("Needs Review")] }, plainFilter: inGuru }
    : { filter: inGuru };
  return [
    inGuru && table(NEEDS_REVIEW_VIEW, filters),
    isLive && table("Overdue", { filter: has("Overdue") }),
    isAdding && formulaId && table("By next review"),
    isAdding && fields.owner && table("By owner", { arrangement: byOwner }),
  ].flatMap((tab) => tab || []);
}

export function tabsOf(state: State, { baseKey, fields }: DatabaseSpec, database: Database): Tab[] {
  const boards = fields.flatMap(({ key: field, name, board }): Tab[] => {
    const property_id = database.fields[field]?.id;
    if (!board || !property_id) return [];
    const group_by = { type: "status", property_id, group_by: "option", sort: { type: "manual" } } as const;
    return [{ name: `By ${name.toLowerCase()}`, type: "board", configuration: { type: "board", group_by } }];
  });
  return [...(baseKey === CARDS ? reviewTabs(state, database) : []), ...boards];
}

/** Tells whether a view goes by Guru's word and nothing else, as this tool makes it without the live status. */
function hasPlainFilter({ filter }: FoundView): boolean {
  return /^\{(?!.*"(and|or)":).*"status":\{"equals":"Needs Review"\}/.test(JSON.stringify(filter ?? {}));
}

/**
 * Adds a view to a database. It always looks first: the database may be adopted, or an earlier run may have been killed
 * just here.
 */
export async function makeTab(
  context: StageContext,
  finder: ViewFinder,
  key: string,
  { filter, plainFilter, arrangement = {}, ...view }: Tab,
): Promise<void> {
  const { state, notion } = context;
  const database = state.databases.require(key);
  const place = { data_source_id: database.sourceId, database_id: database.databaseId };
  const filtered = (send: (filter: object | undefined) => Promise<unknown>): Promise<unknown> =>
    plainFilter ? send(filter).catch(on(RejectedError, () => send(plainFilter))) : send(filter);
  const create = (chosen: object | undefined): Promise<unknown> =>
    sendArranged(context, arrangement, (arranged) =>
      withPlainIds({ ...view, ...sdkFilter(chosen) }, (plain) =>
        notion.write((client) => client.views.create({ ...plain, ...place, ...arranged })),
      ),
    );
  await notion.retryAfterChecking(async () => {
    const found = await finder.find(database.databaseId, ({ name }) => name === view.name);
    if (!found) await filtered(create);
    else if (plainFilter && hasPlainFilter(found))
      await filtered((chosen) =>
        withPlainIds(sdkFilter(chosen), (plain) =>
          notion.writeIdempotent((client) => client.views.update({ view_id: found.id, ...plain })),
        ),
      );
  });
  state.databases.put({ ...database, views: [...database.views, view.name] });
}

/** Arranges, once, the view that Notion makes with a database, and those of ours that were made without an arrangement. */
export async function arrangeTabs(context: StageContext, finder: ViewFinder, spec: DatabaseSpec): Promise<void> {
  const { state, notion } = context;
  const database = state.databases.require(spec.key);
  const all = { name: "Default view", arrangement: arrangementOf(state, database, "title", ["collection", "folder"]) };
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

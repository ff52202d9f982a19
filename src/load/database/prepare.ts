import { isFullDatabase } from "@notionhq/client";
import { toRichText } from "../../core/blocks/to-notion.ts";
import { Stop } from "../../core/errors.ts";
import { sleep } from "../../core/net/sleep.ts";
import { listChildren, movePage, trash } from "../../notion/calls.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";
import { type DatabaseSpec, databaseSpecs, rowSettingsOf } from "../../pages/plan/database-specs.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import { optionsIn, standardValues } from "../../pages/plan/row-properties.ts";
import { trashed } from "../../pages/reconcile/index.ts";
import type { PageContext, StageContext } from "../../run.ts";
import { forEachIsolated } from "../../run.ts";
import type { Database, State } from "../../state/index.ts";
import { databasesFor } from "../recovery/adopt-rows.ts";
import { graceMs } from "../recovery/late-writes.ts";
import { matchPeople } from "./people.ts";
import { firstDefinitions, syncSchema, type UsedOptions } from "./schema.ts";

function usedOptions(state: State, outline: Outline, databaseKey: string): UsedOptions {
  const used: UsedOptions = new Map();
  for (const [id] of [...outline.databaseKeys].filter(([, key]) => key === databaseKey)) {
    for (const [key, value] of Object.entries({
      ...standardValues(state, state.items.require(id)),
      ...state.rows.get(id)?.fields,
    })) {
      for (const name of optionsIn(value).slice(0, 100)) used.set(key, (used.get(key) ?? new Set<string>()).add(name));
    }
  }
  return used;
}

async function send(
  { notion, workspace }: Pick<PageContext, "notion" | "workspace">,
  spec: DatabaseSpec,
  used: UsedOptions,
): Promise<Database> {
  const { key, title } = spec;
  const parent = { type: "page_id", page_id: workspace.parentId } as const;
  const request = {
    parent,
    title: toRichText([{ text: title }]),
    initial_data_source: { properties: firstDefinitions(spec, used) },
  };
  const made = await notion.write((client) => client.databases.create(request));
  const sourceId = isFullDatabase(made) ? made.data_sources[0]?.id : undefined;
  if (!sourceId)
    throw new Stop(
      "database",
      `Notion did not name the data source of the new database "${title}". Run the command again.`,
    );
  return { key, title, databaseId: made.id, sourceId, fields: {}, views: [] };
}

/** A database that a killed run made is found by its title before this is called, so no intent is recorded. */
async function createDatabase(context: StageContext, spec: DatabaseSpec, used: UsedOptions): Promise<void> {
  const { notion, workspace } = context;
  const look = async (): Promise<Database[]> =>
    databasesFor(context, spec, await listChildren(notion, workspace.parentId));
  let sentAgain = false;
  const database = await notion
    .retryAfterChecking(async (after) => {
      const [saved] = after ? await look() : [];
      sentAgain ||= after !== undefined && !saved;
      // Rows can add the options later, one by one, should Notion object to one of them.
      return (
        saved ??
        send(context, spec, used).catch((error: unknown) =>
          error instanceof RejectedError ? send(context, spec, new Map()) : Promise.reject(error),
        )
      );
    })
    .catch((error: unknown) => {
      throw error instanceof RejectedError
        ? new Stop(
            "database",
            `Notion refuses to make the database "${spec.title}" (${error.message}). Check its properties in the config.`,
          )
        : error;
    });
  context.state.databases.put(database);
  if (!sentAgain) return;
  await sleep(graceMs(context.options), context.signal);
  for (const { databaseId } of await look()) await trash(notion, databaseId);
}

/** A card that now matches another rule keeps its page, which moves. */
async function moveRows(context: StageContext, outline: Outline): Promise<void> {
  const { notion } = context;
  const { pages, databases, items } = context.state;
  const keys = [...new Set(outline.databaseKeys.values())];
  const sourceIds = new Map(keys.map((key) => [key, databases.require(key).sourceId]));
  const misplaced = [...outline.databaseKeys].flatMap(([id, key]) => {
    const [record, data_source_id] = [pages.live(id), sourceIds.get(key)];
    return record && data_source_id && !context.scope.skipped.has(id) && record.parentId !== data_source_id
      ? [{ record, data_source_id }]
      : [];
  });
  await forEachIsolated(
    context,
    { label: "Moving rows", source: "load", idOf: ({ record }) => record.itemId },
    misplaced,
    async ({ record: { itemId, pageId, properties }, data_source_id }) => {
      await movePage(notion, pageId, { data_source_id }, true).catch((error: unknown) => {
        throw error instanceof NotFoundError ? trashed(items.require(itemId), pageId) : error;
      });
      pages.update(itemId, {
        parentId: data_source_id,
        properties: properties.title ? { title: properties.title } : {},
      });
      context.recordAction(itemId, "move");
    },
  );
}

/** Makes Notion ready for the cards that are rows: the databases, their properties, and who is who. */
export async function prepareRows(context: StageContext, outline: Outline): Promise<void> {
  if (outline.databaseKeys.size === 0) return;
  const { state } = context;
  const inUse = new Set(outline.databaseKeys.values());
  // A database of another collection may have a relation that can be made only now.
  const specs = databaseSpecs(rowSettingsOf(context)).filter(
    ({ key, fields }) => inUse.has(key) || (state.databases.get(key) && fields.some(({ to }) => to && inUse.has(to))),
  );
  const used = new Map(specs.map(({ key }) => [key, usedOptions(state, outline, key)]));
  for (const spec of specs)
    if (!state.databases.get(spec.key)) await createDatabase(context, spec, used.get(spec.key) ?? new Map());
  for (const spec of specs) await syncSchema(state, context.notion, spec, used.get(spec.key) ?? new Map());
  await matchPeople(context, outline);
  await moveRows(context, outline);
}

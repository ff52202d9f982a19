import { isFullDatabase } from "@notionhq/client";
import { toRichText } from "../../core/blocks/to-notion.ts";
import { on, Stop } from "../../core/errors.ts";
import { problem } from "../../core/model/findings.ts";
import { sleep } from "../../core/net/sleep.ts";
import { listChildren, trash } from "../../notion/calls.ts";
import { RejectedError } from "../../notion/errors.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import { allDatabaseSpecs, type DatabaseSpec } from "../../plan/database-specs.ts";
import type { Outline } from "../../plan/outline.ts";
import { optionsIn, standardValues } from "../../plan/row-properties.ts";
import type { PageContext, StageContext } from "../../run.ts";
import type { Database, State } from "../../state/index.ts";
import { graceMs } from "../recovery/late-writes.ts";
import { databasesFor, parentOfSpec } from "./find-database.ts";
import { nameOtherSides } from "./other-sides.ts";
import { addReviewFormulas } from "./review-formulas.ts";
import { firstDefinitions, retypedMessage, syncSchema, type UsedOptions } from "./schema.ts";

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
  context: Pick<PageContext, "notion" | "workspace">,
  spec: DatabaseSpec,
  used: UsedOptions,
): Promise<Database> {
  const { key, title } = spec;
  const parent = { type: "page_id", page_id: parentOfSpec(context, spec) } as const;
  const request = {
    parent,
    title: toRichText([{ text: title }]),
    initial_data_source: { properties: firstDefinitions(spec, used) },
  };
  const made = await context.notion.write((client) => client.databases.create(request));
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
  const { notion } = context;
  const look = async (): Promise<Database[]> => {
    const found: Database[] = [];
    for await (const each of databasesFor(context, spec, await listChildren(notion, parentOfSpec(context, spec))))
      found.push(each);
    return found;
  };
  let sentAgain = false;
  const make = async (after: unknown): Promise<Database> => {
    const [saved] = after ? await look() : [];
    sentAgain ||= after !== undefined && !saved;
    // Rows can add the options later, one by one, should Notion object to one of them.
    return saved ?? send(context, spec, used).catch(on(RejectedError, () => send(context, spec, new Map())));
  };
  const refuse = ({ message }: Error): never => {
    const advice = notion.wikis.sourceOf(parentOfSpec(context, spec))
      ? "Its parent is a wiki. Name a page inside the wiki as the parent."
      : "Check its properties in the config.";
    throw new Stop("database", `Notion refuses to make the database "${spec.title}" (${message}). ${advice}`);
  };
  const database = await notion.retryAfterChecking(make).catch(on(RejectedError, refuse));
  context.state.databases.put(database);
  if (!sentAgain) return;
  await sleep(graceMs(context.options), context.signal);
  for (const { databaseId } of await look()) await trash(notion, databaseId);
}

/** Gives each collection a problem for each property of its rows that cannot be written. */
function reportRetyped(context: StageContext, outline: Outline): void {
  const { items, databases, findings } = context.state;
  for (const { key, fields } of allDatabaseSpecs(context)) {
    const database = databases.get(key);
    const retyped = fields.filter((field) => database?.retyped?.[field.key]);
    if (!database || retyped.length === 0) continue;
    const rows = [...outline.databaseKeys].filter(([, its]) => its === key);
    for (const collectionId of new Set(rows.map(([id]) => items.require(id).collectionId))) {
      for (const field of retyped)
        findings.add(collectionId, "schema", problem("property-retyped", retypedMessage(field, database)));
    }
  }
}

/** Makes Notion ready for the cards that are rows: the databases and their properties. */
export async function prepareRows(context: StageContext, outline: Outline): Promise<void> {
  const { state } = context;
  state.findings.clear(context.scope.collectionIds, "schema");
  if (outline.databaseKeys.size === 0) return;
  const inUse = new Set(outline.databaseKeys.values());
  // A database of another collection may have a relation that can be made only now.
  const specs = allDatabaseSpecs(context).filter(
    ({ key, fields }) => inUse.has(key) || (state.databases.get(key) && fields.some(({ to }) => to && inUse.has(to))),
  );
  const used = new Map(specs.map(({ key }) => [key, usedOptions(state, outline, key)]));
  for (const spec of specs)
    if (!state.databases.get(spec.key)) await createDatabase(context, spec, used.get(spec.key) ?? new Map());
  for (const spec of specs) await syncSchema(state, context.notion, spec, used.get(spec.key) ?? new Map());
  for (const spec of specs) await nameOtherSides(context, spec);
  for (const spec of wantsAdditions(state) ? specs : []) await addReviewFormulas(context, spec);
  reportRetyped(context, outline);
}

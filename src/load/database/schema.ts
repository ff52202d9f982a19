import {
  type CreateDatabaseParameters,
  type DataSourceObjectResponse,
  isFullDataSource,
  type UpdateDataSourceParameters,
} from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import type { Notion } from "../../notion/client.ts";
import { Gone, Refused } from "../../notion/errors.ts";
import type { FieldSpec, TableSpec } from "../../pages/plan/database-specs.ts";
import type { Database, State } from "../../state/index.ts";

type Definitions = NonNullable<NonNullable<CreateDatabaseParameters["initial_data_source"]>["properties"]>;
type Changes = NonNullable<UpdateDataSourceParameters["properties"]>;
type Definition = Definitions[string] & NonNullable<Changes[string]>;
type Held = DataSourceObjectResponse["properties"][string];

/** The options that rows will use, by the key of their field. */
export type UsedOptions = Map<string, Set<string>>;

const MOST_OPTIONS = 100;
const COLORS = new Map<string, "green" | "yellow" | "gray">([
  ["Verified", "green"],
  ["Needs Review", "yellow"],
  ["Not Tracked", "gray"],
]);

/** Those that Notion has, those of the config, and those that rows use, each in its first spelling. */
function optionsOf(
  field: FieldSpec,
  used: UsedOptions,
  held: readonly string[] = [],
): { name: string; color?: "green" | "yellow" | "gray" }[] {
  const names = new Map<string, string>();
  for (const name of [...held, ...(field.options ?? []), ...(used.get(field.key) ?? [])]) {
    if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  return [...names.values()]
    .slice(0, MOST_OPTIONS)
    .map((name) => ({ name, color: held.includes(name) ? undefined : COLORS.get(name) }));
}

function definitionOf(field: FieldSpec, used: UsedOptions, target = ""): Definition {
  const { type, backlink, format } = field;
  if (type === "select") return { select: { options: optionsOf(field, used) } };
  if (type === "multi_select") return { multi_select: { options: optionsOf(field, used) } };
  if (type === "status")
    return { status: optionsOf(field, used).length > 0 ? { options: optionsOf(field, used) } : {} };
  if (type === "number") return { number: { format } };
  if (type === "relation") {
    return {
      relation: {
        data_source_id: target,
        ...(backlink ? { dual_property: { synced_property_name: backlink } } : { single_property: {} }),
      },
    };
  }
  const empty: object = { [type]: {} };
  // The other types have no settings, and the SDK's union cannot be named with a computed key.
  return empty as Definition;
}

/** The properties that a database is made with. Relations follow, when the databases that they lead to exist. */
export function firstDefinitions({ fields }: TableSpec, used: UsedOptions): Definitions {
  return Object.fromEntries(
    fields.filter(({ type }) => type !== "relation").map((field) => [field.name, definitionOf(field, used)]),
  );
}

/** Nothing for a database that is in the trash or no longer shared. */
export async function readSchema(notion: Notion, sourceId: string): Promise<Held[] | undefined> {
  try {
    const source = await notion.read((client) => client.dataSources.retrieve({ data_source_id: sourceId }));
    return isFullDataSource(source) && !source.in_trash ? Object.values(source.properties) : undefined;
  } catch (error) {
    if (error instanceof Gone) return undefined;
    throw error;
  }
}

export function heldFor(
  field: FieldSpec,
  database: Pick<Database, "fields">,
  schema: readonly Held[],
): Held | undefined {
  const id = field.type === "title" ? "title" : database.fields[field.key]?.id;
  return schema.find((held) => held.id === id) ?? schema.find((held) => held.name === field.name);
}

function heldOptions(held: Held): string[] {
  const list =
    held.type === "select"
      ? held.select
      : held.type === "multi_select"
        ? held.multi_select
        : held.type === "status"
          ? held.status
          : undefined;
  return list?.options.map(({ name }) => name) ?? [];
}

function changesFor(
  state: State,
  spec: TableSpec,
  database: Database,
  schema: readonly Held[],
  used: UsedOptions,
): Changes {
  const changes = spec.fields.flatMap((field): [string, Changes[string]][] => {
    const held = heldFor(field, database, schema);
    const target = state.databases.get(field.to ?? "")?.sourceId;
    if (!held) return field.type === "relation" && !target ? [] : [[field.name, definitionOf(field, used, target)]];
    if (held.type !== field.type) {
      throw new Stop(
        "database",
        `The property "${held.name}" of the database "${database.title}" has the type ${held.type}, and should have ${field.type}. Change it back, or rename it and run the command again: ${notionUrl(database.databaseId)}`,
      );
    }
    // A name that people gave it stays, until the config gives it a new one.
    const renamed = (database.fields[field.key]?.configured ?? field.name) !== field.name && held.name !== field.name;
    // A row can add an option to a select, and not to a status.
    const options = field.type === "status" ? optionsOf(field, used, heldOptions(held)) : [];
    const grown = options.length > heldOptions(held).length;
    if (grown) return [[held.id, { status: { options }, ...(renamed && { name: field.name }) }]];
    return renamed ? [[held.id, { name: field.name }]] : [];
  });
  return Object.fromEntries(changes);
}

/** Gives a database the properties that it lacks, and records their ids, names and options. */
export async function syncSchema(state: State, notion: Notion, spec: TableSpec, used: UsedOptions): Promise<void> {
  const database = state.databases.require(spec.key);
  const read = async (): Promise<Held[]> => {
    const held = await readSchema(notion, database.sourceId);
    if (held) return held;
    throw new Stop(
      "database",
      `The database "${database.title}" is in Notion's trash or no longer shared. Restore it, or roll the migration back: ${notionUrl(database.databaseId)}`,
    );
  };
  const schema = await notion.persist(async () => {
    const before = await read();
    const properties = changesFor(state, spec, database, before, used);
    if (Object.keys(properties).length === 0) return before;
    await notion
      .write((client) => client.dataSources.update({ data_source_id: database.sourceId, properties }))
      .catch((error: unknown) => {
        throw error instanceof Refused
          ? new Stop(
              "database",
              `Notion refuses the properties of "${spec.title}" (${error.message}). Check them in the config.`,
            )
          : error;
      });
    return read();
  });
  state.transaction(() => {
    const fields = spec.fields.flatMap((field) => {
      const held = heldFor(field, database, schema);
      if (!held) return [];
      for (const name of heldOptions(held)) state.databases.addOption(spec.key, field.key, name, true);
      for (const name of used.get(field.key) ?? []) state.databases.addOption(spec.key, field.key, name);
      const target = held.type === "relation" ? held.relation.data_source_id : undefined;
      return [[field.key, { id: held.id, type: field.type, name: held.name, configured: field.name, target }]];
    });
    state.databases.put({ ...database, fields: Object.fromEntries(fields) });
  });
}

import {
  type CreateDatabaseParameters,
  type DataSourceObjectResponse,
  isFullDataSource,
  type UpdateDataSourceParameters,
} from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import type { Notion } from "../../notion/client.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";
import type { DatabaseSpec, FieldSpec } from "../../pages/plan/database-specs.ts";
import type { Database, State } from "../../state/index.ts";

type Definitions = NonNullable<NonNullable<CreateDatabaseParameters["initial_data_source"]>["properties"]>;
type Changes = NonNullable<UpdateDataSourceParameters["properties"]>;
type Definition = Definitions[string] & NonNullable<Changes[string]>;
type NotionProperty = DataSourceObjectResponse["properties"][string];

/** These are the options that rows will use, by the key of their field. */
export type UsedOptions = Map<string, Set<string>>;

const MOST_OPTIONS = 100;
const COLORS = new Map<string, "green" | "yellow" | "gray">([
  ["Verified", "green"],
  ["Needs Review", "yellow"],
  ["Not Tracked", "gray"],
]);

/** Returns the options that Notion has, those of the config, and those that rows use, each in its first spelling. */
function optionsOf(
  field: FieldSpec,
  used: UsedOptions,
  actual: readonly string[] = [],
): { name: string; color?: "green" | "yellow" | "gray" }[] {
  const names = new Map<string, string>();
  for (const name of [...actual, ...(field.options ?? []), ...(used.get(field.key) ?? [])]) {
    if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  return [...names.values()]
    .slice(0, MOST_OPTIONS)
    .map((name) => ({ name, color: actual.includes(name) ? undefined : COLORS.get(name) }));
}

function relationTo(data_source_id: string, { backlink }: FieldSpec): Definition {
  const sides = backlink ? { dual_property: { synced_property_name: backlink } } : { single_property: {} };
  return { relation: { data_source_id, ...sides } };
}

/** Returns the definition of any property but a relation. */
function definitionOf(field: FieldSpec, used: UsedOptions): Definition {
  const { type, format } = field;
  if (type === "select") return { select: { options: optionsOf(field, used) } };
  if (type === "multi_select") return { multi_select: { options: optionsOf(field, used) } };
  if (type === "status")
    return { status: optionsOf(field, used).length > 0 ? { options: optionsOf(field, used) } : {} };
  if (type === "number") return { number: { format } };
  const empty: object = { [type]: {} };
  // The other types have no settings, and the SDK's union cannot be named with a computed key.
  return empty as Definition;
}

/**
 * Returns the properties that a database is made with. Relations follow, when the databases that they lead to exist.
 */
export function firstDefinitions({ fields }: DatabaseSpec, used: UsedOptions): Definitions {
  return Object.fromEntries(
    fields.filter(({ type }) => type !== "relation").map((field) => [field.name, definitionOf(field, used)]),
  );
}

/** Returns a database's properties, or undefined if it is in the trash or no longer shared. */
export async function readSchema(notion: Notion, sourceId: string): Promise<NotionProperty[] | undefined> {
  try {
    const source = await notion.read((client) => client.dataSources.retrieve({ data_source_id: sourceId }));
    return isFullDataSource(source) && !source.in_trash ? Object.values(source.properties) : undefined;
  } catch (error) {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  }
}

export function propertyFor(
  field: FieldSpec,
  database: Pick<Database, "fields">,
  schema: readonly NotionProperty[],
): NotionProperty | undefined {
  const id = field.type === "title" ? "title" : database.fields[field.key]?.id;
  return schema.find((actual) => actual.id === id) ?? schema.find((actual) => actual.name === field.name);
}

function optionNamesOf(actual: NotionProperty): string[] {
  const list =
    actual.type === "select"
      ? actual.select
      : actual.type === "multi_select"
        ? actual.multi_select
        : actual.type === "status"
          ? actual.status
          : undefined;
  return list?.options.map(({ name }) => name) ?? [];
}

function changesFor(
  state: State,
  spec: DatabaseSpec,
  database: Database,
  schema: readonly NotionProperty[],
  used: UsedOptions,
): Changes {
  const changes = spec.fields.flatMap((field): [string, Changes[string]][] => {
    const actual = propertyFor(field, database, schema);
    if (!actual && field.type !== "relation") return [[field.name, definitionOf(field, used)]];
    if (!actual) {
      const target = field.to && state.databases.get(field.to);
      return target ? [[field.name, relationTo(target.sourceId, field)]] : [];
    }
    if (actual.type !== field.type) {
      throw new Stop(
        "database",
        `The property "${actual.name}" of the database "${database.title}" has the type ${actual.type}, and should have ${field.type}. Change it back, or rename it and run the command again: ${notionUrl(database.databaseId)}`,
      );
    }
    // A name that people gave it stays, until the config gives it a new one.
    const renamed = (database.fields[field.key]?.configured ?? field.name) !== field.name && actual.name !== field.name;
    // A row can add an option to a select, and not to a status.
    const options = field.type === "status" ? optionsOf(field, used, optionNamesOf(actual)) : [];
    const grown = options.length > optionNamesOf(actual).length;
    if (grown) return [[actual.id, { status: { options }, ...(renamed && { name: field.name }) }]];
    return renamed ? [[actual.id, { name: field.name }]] : [];
  });
  return Object.fromEntries(changes);
}

/** Gives a database the properties that it lacks, and records their ids, names and options. */
export async function syncSchema(state: State, notion: Notion, spec: DatabaseSpec, used: UsedOptions): Promise<void> {
  const database = state.databases.require(spec.key);
  const read = async (): Promise<NotionProperty[]> => {
    const actual = await readSchema(notion, database.sourceId);
    if (actual) return actual;
    throw new Stop(
      "database",
      `The database "${database.title}" is in Notion's trash or no longer shared. Restore it, or roll the migration back: ${notionUrl(database.databaseId)}`,
    );
  };
  const schema = await notion.retryAfterChecking(async () => {
    const before = await read();
    const properties = changesFor(state, spec, database, before, used);
    if (Object.keys(properties).length === 0) return before;
    await notion
      .write((client) => client.dataSources.update({ data_source_id: database.sourceId, properties }))
      .catch((error: unknown) => {
        throw error instanceof RejectedError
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
      const actual = propertyFor(field, database, schema);
      if (!actual) return [];
      for (const name of optionNamesOf(actual)) state.databases.addOption(spec.key, field.key, name, true);
      for (const name of used.get(field.key) ?? []) state.databases.addOption(spec.key, field.key, name);
      const target = actual.type === "relation" ? actual.relation.data_source_id : undefined;
      return [[field.key, { id: actual.id, type: field.type, name: actual.name, configured: field.name, target }]];
    });
    state.databases.put({ ...database, fields: Object.fromEntries(fields) });
  });
}

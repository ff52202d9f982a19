import type { CreateDatabaseParameters, UpdateDataSourceParameters } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { on, Stop } from "../../core/errors.ts";
import type { Notion } from "../../notion/client.ts";
import { RejectedError } from "../../notion/errors.ts";
import { type NotionProperty, readSchema } from "../../notion/query-rows.ts";
import type { DatabaseSpec, FieldSpec } from "../../plan/database-specs.ts";
import type { Database, State } from "../../state/index.ts";

type Definitions = NonNullable<NonNullable<CreateDatabaseParameters["initial_data_source"]>["properties"]>;
type Changes = NonNullable<UpdateDataSourceParameters["properties"]>;
type Definition = Definitions[string] & NonNullable<Changes[string]>;

/** The options that rows will use, by the key of their field. */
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

/** The properties that a database is made with. Relations follow, when the databases that they lead to exist. */
export function firstDefinitions({ fields }: DatabaseSpec, used: UsedOptions): Definitions {
  return Object.fromEntries(
    fields.filter(({ type }) => type !== "relation").map((field) => [field.name, definitionOf(field, used)]),
  );
}

/**
 * Returns a field's property. One whose type a person changed is still the field's, until they rename it: then it is
 * theirs, and the field gets a new one.
 */
function propertyFor(
  field: FieldSpec,
  database: Database,
  schema: readonly NotionProperty[],
): NotionProperty | undefined {
  const id = field.type === "title" ? "title" : (database.fields[field.key]?.id ?? database.retyped?.[field.key]);
  return (
    schema.find((actual) => actual.id === id && actual.type === field.type) ??
    schema.find((actual) => actual.name === field.name)
  );
}

export function retypedMessage({ name, type }: FieldSpec, { title, databaseId }: Database): string {
  return `The property "${name}" of the database "${title}" has to have the type ${type.replace("rich_", "").replace("_", "-")}, and has another. Change it back, or rename it so that "sync" can make a new one: ${notionUrl(databaseId)}`;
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

function otherSideOf(actual: NotionProperty): string | undefined {
  return actual.type === "relation" && "dual_property" in actual.relation
    ? actual.relation.dual_property?.synced_property_id
    : undefined;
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
    // Without the card ids, no row could be told from another.
    if (actual.type !== field.type && field.key === "id") throw new Stop("database", retypedMessage(field, database));
    if (actual.type !== field.type) return [];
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
  const refuse = ({ message }: Error): never => {
    throw new Stop(
      "database",
      `Notion refuses the properties of "${spec.title}" (${message}). Check them in the config.`,
    );
  };
  const schema = await notion.retryAfterChecking(async () => {
    const before = await read();
    // A property that is made anew, or gets its type back, lacks the values that were written.
    for (const field of spec.fields) {
      const id = database.fields[field.key]?.id;
      if (id && !before.some((each) => each.id === id && each.type === field.type))
        state.pages.forgetProperty(database.sourceId, id);
    }
    const properties = changesFor(state, spec, database, before, used);
    if (Object.keys(properties).length === 0) return before;
    await notion
      .write((client) => client.dataSources.update({ data_source_id: database.sourceId, properties }))
      .catch(on(RejectedError, refuse));
    return read();
  });
  state.transaction(() => {
    const retyped: Record<string, string> = {};
    const fields = spec.fields.flatMap((field) => {
      const actual = propertyFor(field, database, schema);
      if (actual && actual.type !== field.type) retyped[field.key] = actual.id;
      if (actual?.type !== field.type) return [];
      for (const name of optionNamesOf(actual)) state.databases.addOption(spec.key, field.key, name, true);
      for (const name of used.get(field.key) ?? []) state.databases.addOption(spec.key, field.key, name);
      const target = actual.type === "relation" ? actual.relation.data_source_id : undefined;
      const firstOption = field.type === "status" ? optionNamesOf(actual)[0] : undefined;
      const [otherId, known] = [otherSideOf(actual), database.fields[field.key]?.otherSide];
      const otherSide = otherId && known?.id !== otherId ? { id: otherId } : otherId && known;
      const { id, name } = actual;
      return [[field.key, { id, type: field.type, name, configured: field.name, target, firstOption, otherSide }]];
    });
    state.databases.put({ ...database, fields: Object.fromEntries(fields), retyped });
  });
}

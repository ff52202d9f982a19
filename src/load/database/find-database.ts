import type { BlockObjectResponse, DataSourceObjectResponse, PageObjectResponse } from "@notionhq/client";
import { fromRichText } from "../../core/blocks/from-notion.ts";
import { fromResponseProperty, isEmptyValue, sameValue } from "../../core/blocks/properties.ts";
import { plainText } from "../../core/blocks/tree.ts";
import { ItemFailure, ignoring } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import type { Item } from "../../core/model/items.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError } from "../../notion/errors.ts";
import type { NotionProperty } from "../../notion/query-rows.ts";
import { findSource, IDS_PER_QUERY, queryRows, someRows, sourcesOf, textIn } from "../../notion/query-rows.ts";
import { sameTitle } from "../../pages/reconcile/index.ts";
import { type DatabaseSpec, databaseSpecs, type FieldSpec, rowSettingsOf } from "../../plan/database-specs.ts";
import { standardValues } from "../../plan/row-properties.ts";
import type { PageContext } from "../../run.ts";
import type { Database, Field, FieldValue, State } from "../../state/index.ts";
import { ViewFinder } from "./view-finder.ts";

type ChildDatabase = Extract<BlockObjectResponse, { type: "child_database" }>;

/** Returns the data source that a database has, or that a linked view shows. Notion lists the two alike. */
async function sourceBehind(
  notion: Notion,
  views: ViewFinder,
  database_id: string,
): Promise<DataSourceObjectResponse | undefined> {
  const [own] = (await sourcesOf(notion, database_id).catch(ignoring(NotFoundError))) ?? [];
  const sourceId = own ?? (await views.viewIn(database_id))?.sourceId;
  return sourceId ? findSource(notion, sourceId) : undefined;
}

function fieldFor({ type, name: configured }: FieldSpec, { id, name }: NotionProperty): Field {
  return { id, type, name, configured };
}

/** Returns the share of these rows in which a property holds what the card has for a field. */
function agreement(
  state: State,
  rows: readonly [Item, PageObjectResponse][],
  key: string,
  { name }: NotionProperty,
): number {
  const verdicts = rows.flatMap(([item, row]) => {
    const values: Record<string, FieldValue> = { ...standardValues(state, item), ...state.rows.get(item.id)?.fields };
    const [expected, property] = [values[key], row.properties[name]];
    const actual = property && fromResponseProperty(property);
    return expected && actual && !isEmptyValue(expected) ? [sameValue(expected, actual)] : [];
  });
  return verdicts.filter(Boolean).length / Math.max(1, verdicts.length);
}

/**
 * Returns the fields of a database that this tool made, or undefined if it has no card ids. People may have renamed any
 * property, so each is looked for by its name, then by a name that holds that, and then by its values.
 */
async function recogniseFields(
  { state, notion }: PageContext,
  spec: DatabaseSpec,
  source: DataSourceObjectResponse,
): Promise<Record<string, Field> | undefined> {
  const free = new Set(Object.values(source.properties));
  const fields: Record<string, Field> = {};
  const claim = (field: FieldSpec, fits: (property: NotionProperty) => boolean): void => {
    const property = fields[field.key] ? undefined : [...free].find((each) => each.type === field.type && fits(each));
    if (property && free.delete(property)) fields[field.key] = fieldFor(field, property);
  };
  for (const field of spec.fields) claim(field, ({ name, type }) => name === field.name || type === "title");
  const idField = spec.fields.find(({ key }) => key === "id");
  if (!idField || free.size === 0) return fields.id && fields;

  const sample = await someRows(notion, source.id);
  claim(idField, ({ id }) => sample.some((row) => state.items.get(textIn(row, id) ?? "")));
  const rows = sample.flatMap((row): [Item, PageObjectResponse][] => {
    const item = state.items.get(textIn(row, fields.id?.id) ?? "");
    return item && !item.leftOut ? [[item, row]] : [];
  });
  for (const field of spec.fields)
    claim(
      field,
      ({ name }) =>
        foldName(name).includes(foldName(field.name)) &&
        !spec.fields.some((other) => other.name.length > field.name.length && name.includes(other.name)),
    );
  for (const field of spec.fields) claim(field, (property) => agreement(state, rows, field.key, property) > 0.5);
  return fields.id && fields;
}

export function parentOfSpec({ workspace }: Pick<PageContext, "workspace">, { parentId }: DatabaseSpec): string {
  return parentId ?? workspace.parentId;
}

/**
 * Yields the unrecorded databases that fit the spec, by their title or by holding one of `cardIds`. Somebody may have
 * dragged one anywhere, so the linked views in the listing are followed too.
 */
export async function* databasesFor(
  context: PageContext,
  spec: DatabaseSpec,
  listing: readonly BlockObjectResponse[],
  cardIds: readonly string[] = [],
): AsyncGenerator<Database> {
  const { state, notion } = context;
  const seen = new Set(state.databases.all().flatMap(({ databaseId, sourceId }) => [databaseId, sourceId]));
  const others = databaseSpecs(rowSettingsOf(context)).filter(({ key }) => key !== spec.baseKey);
  const isAnothers = (title: string): boolean => others.some((other) => sameTitle(other.title, title));
  const views = new ViewFinder(notion);
  const examine = async (block: ChildDatabase, atTop: boolean): Promise<Database | undefined> => {
    const source = await sourceBehind(notion, views, block.id);
    const title = plainText(fromRichText(source?.title)) || block.child_database.title;
    if (!source || seen.has(source.id) || isAnothers(title)) return undefined;
    seen.add(source.id);
    const fields = await recogniseFields(context, spec, source);
    if (!fields) return undefined;
    const databaseId = source.parent.type === "database_id" ? source.parent.database_id : block.id;
    const database = { key: spec.key, title: spec.title, databaseId, sourceId: source.id, fields, views: [] };
    const isNamed = sameTitle(title, spec.title) && (atTop || notion.authors.madeOurPages(block.created_by.id));
    return isNamed || (await queryRows(notion, database, cardIds.slice(0, IDS_PER_QUERY))).size > 0
      ? database
      : undefined;
  };
  for (const block of listing.filter((each): each is ChildDatabase => each.type === "child_database")) {
    const { title } = block.child_database;
    const atTop = block.parent.type === "page_id" && block.parent.page_id === parentOfSpec(context, spec);
    const mayHoldCards = cardIds.length > 0 && (!atTop || notion.authors.madeOurPages(block.created_by.id));
    if (seen.has(block.id) || isAnothers(title) || !(sameTitle(title, spec.title) || mayHoldCards)) continue;
    const found = await examine(block, atTop).catch((error: unknown) => {
      // One that cannot be read is passed over, unless its title says that it may be ours.
      if (!(error instanceof ItemFailure || error instanceof Forbidden) || sameTitle(title, spec.title)) throw error;
    });
    if (found) yield found;
  }
}

import { z } from "zod";
import { bareId } from "../../core/blocks/links.ts";
import { titleOf } from "./blocks.ts";
import { pageView, valuesOf } from "./pages.ts";
import { check, invalid, notFound } from "./refusal.ts";
import { hueShape, idShape, readBackText, richTextShape } from "./rich-text.ts";
import { commonFields, liveChildren, paged, type Routes } from "./route.ts";
import type { Node, Property, Source, Store } from "./store.ts";
import { checkOptionName, compileFilter, filterShape, optionNameShape, VALUE_SHAPES } from "./values.ts";
import { pageParentShape, viewRoutes } from "./views.ts";

/** One query ends after this many rows. */
const MOST_ROWS = 10_000;

const settingsShape = z.strictObject({
  options: z
    .array(z.strictObject({ name: optionNameShape, color: hueShape.optional() }))
    .max(100)
    .optional(),
  format: z.string().optional(),
  expression: z.string().optional(),
  data_source_id: idShape.optional(),
  single_property: z.strictObject({}).optional(),
  dual_property: z.strictObject({ synced_property_name: z.string().optional() }).optional(),
});
const definitionsShape = z.record(z.string(), z.object({ name: z.string().optional() }).catchall(settingsShape));

const createShape = z.strictObject({
  parent: pageParentShape,
  title: richTextShape,
  initial_data_source: z.strictObject({ properties: definitionsShape }),
});
const queryShape = z.strictObject({
  filter: filterShape.optional(),
  sorts: z
    .tuple([z.strictObject({ timestamp: z.literal("created_time"), direction: z.literal("ascending") })])
    .optional(),
  is_archived: z.boolean().default(false),
  start_cursor: z.string().optional(),
  page_size: z.number().optional(),
});

function defined(
  store: Store,
  before: readonly Property[],
  definitions: z.output<typeof definitionsShape>,
): Property[] {
  const properties = structuredClone([...before]);
  for (const [key, { name, ...rest }] of Object.entries(definitions)) {
    const known = properties.find((each) => each.id === key || each.name === key);
    const [type = known?.type ?? "", settings] = Object.entries(rest)[0] ?? [];
    if (!(type in VALUE_SHAPES) && type !== "formula")
      throw invalid(`body failed validation: a property of the type "${type}" cannot be created.`);
    const { options: given, data_source_id, expression, dual_property } = settingsShape.parse(settings ?? {});
    for (const [, used = ""] of expression?.matchAll(/prop\(("(?:[^"\\]|\\.)*")\)/g) ?? [])
      if (!properties.some((each) => each.name === JSON.parse(used)))
        throw invalid(`The formula names no property: ${used}.`);
    const options = given?.map((option) => option.name) ?? known?.options ?? [];
    for (const option of options) checkOptionName(option, options);
    const target =
      type === "relation"
        ? store.source(
            check(idShape, data_source_id ?? known?.target, `body.properties.${key}.relation.data_source_id`),
          ).id
        : undefined;
    const id = known?.id ?? (type === "title" ? "title" : `%3A${store.newId().slice(-6)}`);
    const otherSide = known?.otherSide ?? (dual_property && `%3A${store.newId().slice(-6)}`);
    const property = { id, name: name ?? known?.name ?? key, type, options, target, expression, otherSide };
    if (known) Object.assign(known, property);
    else properties.push(property);
  }
  if (properties.filter(({ type }) => type === "title").length !== 1)
    throw invalid("A data source has exactly one title property.");
  return properties;
}

/** Notion names the other side of a new relation itself, whatever the request says. */
function addOtherSides(store: Store, source: Source, before: readonly Property[]): void {
  for (const { id, name, target, otherSide } of source.properties.filter(
    ({ id }) => !before.some((each) => each.id === id),
  )) {
    const other = { type: "relation", options: [], target: source.id, otherSide: id };
    if (target && otherSide)
      store
        .source(target)
        .properties.push({ ...other, id: otherSide, name: `Related to ${titleOf(source.database)} (${name})` });
  }
}

function databaseView({ id, database }: Source): object {
  return { object: "database", ...commonFields(database), title: [], data_sources: [{ id, name: titleOf(database) }] };
}

function sourceView({ id, database, properties }: Source): object {
  const entries = properties.map(({ id: propertyId, name, type, options, target, otherSide }) => [
    name,
    {
      id: propertyId,
      name,
      type,
      [type]:
        type === "relation"
          ? { data_source_id: target, dual_property: otherSide && { synced_property_id: otherSide } }
          : { options: options.map((option) => ({ name: option })) },
    },
  ]);
  return {
    object: "data_source",
    id,
    title: readBackText([{ text: { content: titleOf(database) } }]),
    parent: { type: "database_id", database_id: database.id },
    in_trash: database.trashed,
    properties: Object.fromEntries(entries),
  };
}

function pagesBelow(node: Node): Node[] {
  return liveChildren(node).flatMap((child) => (child.type === "child_page" ? [child, ...pagesBelow(child)] : []));
}

export function databaseRoutes(store: Store): Routes {
  return {
    ...viewRoutes(store),
    "POST databases": ({ body }) => {
      const { parent, title, initial_data_source } = check(createShape, body);
      const properties = defined(store, [], initial_data_source.properties);
      const source = {
        id: store.newId(),
        properties,
        database: store.add(store.writable(store.page(parent.page_id)), "child_database", { title }),
      };
      store.sources.set(bareId(source.id), source);
      store.views.push({
        id: store.newId(),
        name: "Default view",
        type: "table",
        holder: source.database,
        source,
        filter: undefined,
      });
      // The reply has no properties.
      return databaseView(source);
    },
    "GET databases/:id": ({ id }) => {
      const source = store.sourceIn(store.block(id, "database"));
      if (!source) throw invalid(`${id} is not a database with a data source that this connection can read.`);
      return databaseView(source);
    },
    "PATCH databases/:id": ({ id, body }) => {
      const source = store.sourceIn(store.writable(store.block(id, "database")));
      if (!source) throw notFound("database", id);
      const { parent } = check(z.strictObject({ parent: pageParentShape }), body);
      store.move(source.database, store.writable(store.page(parent.page_id)));
      return databaseView(source);
    },
    "GET data_sources/:id": ({ id }) => sourceView(store.source(id)),
    "PATCH data_sources/:id": ({ id, body }) => {
      const source = store.source(id);
      store.writable(source.database);
      const before = source.properties;
      source.properties = defined(
        store,
        before,
        check(z.strictObject({ properties: definitionsShape }), body).properties,
      );
      addOtherSides(store, source, before);
      return sourceView(source);
    },
    "POST data_sources/:id/query": ({ id, body }) => {
      const { database, properties, isWiki } = store.source(id);
      if (store.isTrashed(database)) throw notFound("data source", id);
      const { filter, is_archived, ...paging } = check(queryShape, body);
      const matches = compileFilter(properties, filter);
      const rows = (isWiki ? pagesBelow(database) : liveChildren(database)).filter(
        (row) => store.isIndexed(row) && !!row.archived === is_archived && matches(valuesOf(row)),
      );
      return paged(rows.slice(0, MOST_ROWS), paging, (row) => pageView(store, row));
    },
  };
}

import { z } from "zod";
import { percentDecode } from "../../core/text/text.ts";
import { check, invalid, notFound } from "./refusal.ts";
import { idShape } from "./rich-text.ts";
import { paged, type Routes } from "./route.ts";
import type { Source, Store } from "./store.ts";
import { compileFilter, filterShape } from "./values.ts";

export const pageParentShape = z.strictObject({ type: z.literal("page_id"), page_id: idShape });

const viewShape = z.strictObject({
  data_source_id: idShape,
  name: z.string(),
  type: z.enum(["table", "board"]),
  database_id: idShape.optional(),
  create_database: z.strictObject({ parent: pageParentShape }).optional(),
  filter: filterShape.optional(),
  sorts: z.array(z.strictObject({ property: z.string(), direction: z.enum(["ascending", "descending"]) })).optional(),
  configuration: z
    .object({
      type: z.string(),
      properties: z.array(z.strictObject({ property_id: z.string(), visible: z.boolean() })).optional(),
      group_by: z.object({ type: z.string(), property_id: z.string() }).optional(),
    })
    .optional(),
});

const updateShape = viewShape.pick({ name: true, filter: true, sorts: true, configuration: true }).partial();

function checkView(
  { properties }: Source,
  type: string,
  { filter, sorts = [], configuration }: z.output<typeof updateShape>,
): void {
  if (configuration && configuration.type !== type)
    throw invalid("body.configuration.type should be the type of the view.");
  for (const named of [
    ...sorts.map(({ property }) => property),
    ...(configuration?.properties ?? []).map(({ property_id }) => property_id),
  ])
    if (!properties.some(({ id, name }) => percentDecode(named) === percentDecode(id) || named === name))
      throw invalid(`Could not find property with name or id: ${named}`);
  compileFilter(properties, filter);
}

export function viewRoutes(store: Store): Routes {
  const viewAt = (id: string): Store["views"][number] => {
    const view = store.views.find((each) => each.id === id);
    if (!view) throw notFound("view", id);
    return view;
  };
  const show = ({ holder, source, ...view }: Store["views"][number]): object => ({
    object: "view",
    ...view,
    data_source_id: source.id,
    parent: { type: "database_id", database_id: holder.id },
  });
  return {
    "POST views": ({ body }) => {
      const { data_source_id, database_id, create_database, name, type, filter, sorts, configuration } = check(
        viewShape,
        body,
      );
      const source = store.source(data_source_id);
      if (!database_id === !create_database) throw invalid("Give exactly one of database_id and create_database.");

      if (
        type === "board" &&
        !source.properties.some(
          ({ id }) => percentDecode(id) === percentDecode(configuration?.group_by?.property_id ?? ""),
        )
      )
        throw invalid("A board groups by the id of a property.");
      checkView(source, type, { filter, sorts, configuration });
      const holder = create_database
        ? store.add(store.writable(store.page(create_database.parent.page_id)), "child_database", {})
        : source.database;
      const view = { id: store.newId(), name, type, holder, source, filter, sorts, configuration };
      store.views.push(view);
      return show(view);
    },
    "GET views": ({ query }) =>
      paged(
        store.views.filter(({ holder }) => holder.id === query.database_id),
        query,
        ({ id }) => ({ object: "view", id }),
      ),
    "GET views/:id": ({ id }) => show(viewAt(id)),
    "PATCH views/:id": ({ id, body }) => {
      const view = viewAt(id);
      const change = check(updateShape, body);
      checkView(view.source, view.type, change);
      return show(Object.assign(view, change));
    },
  };
}

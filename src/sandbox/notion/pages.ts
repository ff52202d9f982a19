import { z } from "zod";
import { bareId } from "../../core/blocks/links.ts";
import { checkChildren, iconShape } from "./block-rules.ts";
import { afterBlockShape, notificationsShape } from "./blocks.ts";
import { check, invalid } from "./refusal.ts";
import { idShape } from "./rich-text.ts";
import { commonFields, paged, type Routes } from "./route.ts";
import type { Node, Store } from "./store.ts";
import { checkValues, schemaOf, type Values, valueView } from "./values.ts";

const SHOWN = 25;

const parentShape = z.union([
  z.strictObject({ type: z.literal("page_id").optional(), page_id: idShape }),
  z.strictObject({ type: z.literal("data_source_id").optional(), data_source_id: idShape }),
]);
const propertiesShape = z.record(z.string(), z.unknown()).default({});

const createShape = z.strictObject({
  notifications: notificationsShape,
  parent: parentShape,
  properties: propertiesShape,
  icon: iconShape.optional(),
  children: z.unknown().optional(),
  position: z.union([z.strictObject({ type: z.enum(["page_start", "page_end"]) }), afterBlockShape]).optional(),
});

const updateShape = z.strictObject({
  notifications: notificationsShape,
  properties: propertiesShape,
  icon: iconShape.nullish(),
  in_trash: z.boolean().optional(),
});

export function valuesOf(node: Node): Values {
  return JSON.parse(node.json);
}

export function pageView(store: Store, node: Node): object {
  const values = valuesOf(node);
  const source = store.sourceIn(node.parent);
  const properties = schemaOf(store, node.parent).map((property) => {
    const { id, name, type } = property;
    const whole = valueView(property, values[id]);
    const isCut = Array.isArray(whole) && (type === "relation" || type === "people") && whole.length > SHOWN;
    return [
      name,
      { id, type, [type]: isCut ? whole.slice(0, SHOWN) : whole, ...(type === "relation" && { has_more: isCut }) },
    ];
  });
  return {
    object: "page",
    ...commonFields(node),
    is_archived: node.archived ?? false,
    ...(source && { parent: { type: "data_source_id", data_source_id: source.id, database_id: source.database.id } }),
    icon: node.icon ? { type: "emoji", emoji: node.icon } : null,
    properties: Object.fromEntries(properties),
    url: `https://app.notion.com/p/Page-${bareId(node.id)}`,
  };
}

export function pageRoutes(store: Store): Routes {
  const parentAt = (place: z.output<typeof parentShape>): Node =>
    store.writable("page_id" in place ? store.page(place.page_id) : store.source(place.data_source_id).database);
  return {
    "POST pages": ({ body }) => {
      const { parent: place, properties, icon, children = [], position } = check(createShape, body);
      const parent = parentAt(place);
      if (position && !("page_id" in place))
        throw invalid("body failed validation: body.position should be not present.");
      const index =
        position?.type === "after_block"
          ? store.indexAfter(parent, position.after_block.id)
          : position?.type === "page_start"
            ? 0
            : undefined;
      const blocks = checkChildren(store, children, { type: "child_page", payload: {} });
      const page = store.add(parent, "child_page", checkValues(store, parent, properties), index);
      page.icon = icon?.emoji;
      store.insert(page, blocks);
      // The reply names no block.
      return pageView(store, page);
    },
    "GET pages/:id": ({ id }) => pageView(store, store.closedPage(id)),
    "GET pages/:id/properties": ({ id, propertyId, query }) => {
      const page = store.page(id);
      const property = schemaOf(store, page.parent).find((each) => each.id === propertyId);
      const whole = property && valueView(property, valuesOf(page)[property.id]);
      if (!property || !Array.isArray(whole)) throw invalid("The property does not exist, or is not a list.");
      const items = whole.map((item: unknown, index) => ({ id: String(index), item }));
      return paged(items, query, ({ item }) => ({
        object: "property_item",
        id: property.id,
        type: property.type,
        [property.type]: item,
      }));
    },
    "PATCH pages/:id": ({ id, body }) => {
      const page = store.page(id);
      const { properties, icon, in_trash } = check(updateShape, body);
      store.writable(in_trash === false && page.parent ? page.parent : page);
      page.json = JSON.stringify({ ...valuesOf(page), ...checkValues(store, page.parent, properties) });
      if (icon !== undefined) page.icon = icon?.emoji;
      page.trashed = in_trash ?? page.trashed;
      store.touch(page);
      return pageView(store, page);
    },
    "POST pages/:id/move": ({ id, body }) => {
      const page = store.writable(store.page(id));
      const parent = parentAt(check(z.strictObject({ parent: parentShape }), body).parent);
      if (parent === page.parent) throw invalid("The page is in that parent already.");
      const keepsValues = schemaOf(store, parent) === schemaOf(store, page.parent);
      store.move(page, parent);
      if (!keepsValues) page.json = JSON.stringify({ title: valuesOf(page).title });
      return pageView(store, page);
    },
  };
}

import { z } from "zod";
import { bareId } from "../blocks/links.ts";
import { checkChildren, iconShape } from "./block-rules.ts";
import { afterBlockShape } from "./blocks.ts";
import { check, invalid } from "./refusal.ts";
import { checkLinks, idShape, type RichText, readBackText, richTextShape } from "./rich-text.ts";
import { commonFields, type Routes } from "./route.ts";
import type { Node, Store } from "./store.ts";

const parentShape = z.strictObject({ type: z.literal("page_id").optional(), page_id: idShape });
const propertiesShape = z.strictObject({ title: z.strictObject({ title: richTextShape }).optional() });

const createShape = z.strictObject({
  parent: parentShape,
  properties: propertiesShape.optional(),
  icon: iconShape.optional(),
  children: z.unknown().optional(),
  position: z.union([z.strictObject({ type: z.enum(["page_start", "page_end"]) }), afterBlockShape]).optional(),
});

const updateShape = z.strictObject({ properties: propertiesShape.optional(), in_trash: z.boolean().optional() });

function view(node: Node): object {
  const { title = [] }: { title?: RichText } = JSON.parse(node.json);
  const properties = { title: { id: "title", type: "title", title: readBackText(title) } };
  return { object: "page", ...commonFields(node), properties, url: `https://app.notion.com/p/Page-${bareId(node.id)}` };
}

export function pageRoutes(store: Store): Routes {
  return {
    "POST pages": ({ body }) => {
      const { parent: place, properties, children = [], position } = check(createShape, body);
      const parent = store.writable(store.page(place.page_id));
      const index =
        position?.type === "after_block"
          ? store.indexAfter(parent, position.after_block.id)
          : position?.type === "page_start"
            ? 0
            : undefined;
      const blocks = checkChildren(store, children, { type: "child_page", payload: {} });
      checkLinks(properties?.title?.title ?? []);
      const page = store.add(parent, "child_page", { title: properties?.title?.title }, index);
      store.insert(page, blocks);
      // The reply names no block.
      return view(page);
    },
    "GET pages/:id": ({ ids: [id = ""] }) => view(store.page(id)),
    "PATCH pages/:id": ({ ids: [id = ""], body }) => {
      const page = store.page(id);
      const { properties, in_trash } = check(updateShape, body);
      store.writable(in_trash === false && page.parent ? page.parent : page);
      if (properties?.title) page.json = JSON.stringify({ title: properties.title.title });
      page.trashed = in_trash ?? page.trashed;
      store.touch(page);
      return view(page);
    },
    "POST pages/:id/move": ({ ids: [id = ""], body }) => {
      const page = store.writable(store.page(id));
      const parent = store.writable(store.page(check(z.strictObject({ parent: parentShape }), body).parent.page_id));
      if (parent === page.parent) throw invalid("The page is in that parent already.");
      for (let above: Node | undefined = parent; above; above = above.parent) {
        if (above === page) throw invalid("A page cannot be moved into itself.");
      }
      page.parent?.children.splice(page.parent.children.indexOf(page), 1);
      page.parent = parent;
      parent.children.push(page);
      return view(page);
    },
  };
}

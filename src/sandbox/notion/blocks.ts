import { randomUUID } from "node:crypto";
import { z } from "zod";
import { bareId } from "../../core/blocks/links.ts";
import { checkChildren, checkUpdate, type Parent, type Payload } from "./block-rules.ts";
import { check } from "./refusal.ts";
import { contentOf, idShape, type RichText, readBackText } from "./rich-text.ts";
import { commonFields, liveChildren, paged, type Routes } from "./route.ts";
import type { Node, Store, StoredUpload } from "./store.ts";

export const afterBlockShape = z.strictObject({
  type: z.literal("after_block"),
  after_block: z.strictObject({ id: idShape }),
});

export const notificationsShape = z.strictObject({ mode: z.enum(["default", "silent"]) }).optional();
const appendShape = z.strictObject({
  notifications: notificationsShape,
  children: z.unknown(),
  position: z.union([z.strictObject({ type: z.enum(["start", "end"]) }), afterBlockShape]).optional(),
});

function defaultsOf(type: string): object {
  if (type === "table") return { has_column_header: false, has_row_header: false };
  if (/^(code|image|video|audio|pdf|file|embed|bookmark)$/.test(type)) return { caption: [] };
  if (/^(divider|table_row|link_to_page|equation|column_list|column)$/.test(type)) return {};
  return {
    color: "default",
    ...(type === "to_do" && { checked: false }),
    ...(type.startsWith("heading") && { is_toggleable: false }),
  };
}

/** The address changes at each read, and nothing in it is promised to be the upload's id. */
export function fileUrlOf({ id, name }: StoredUpload, origin: string): string {
  return `${origin}/files/${bareId(id)}/${encodeURIComponent(name.replaceAll(" ", "_"))}?signature=${randomUUID()}`;
}

function payloadView(store: Store, type: string, payload: Payload, origin: string): object {
  const { rich_text, caption, cells, file_upload, external, page_id, ...rest } = payload;
  const readBack = (items: RichText): object[] =>
    readBackText(items, (id) => {
      const page = store.find(id);
      return page && !store.isTrashed(page) ? titleOf(page) : "Untitled";
    });
  const upload = file_upload && store.upload(file_upload.id);
  const url = upload && fileUrlOf(upload, origin);
  return {
    ...defaultsOf(type),
    ...(type === "file" && { name: upload?.name ?? external?.url.split("/").at(-1) }),
    ...rest,
    ...(rich_text && { rich_text: readBack(rich_text) }),
    ...(caption && { caption: readBack(caption) }),
    ...(cells && { cells: cells.map(readBack) }),
    ...(external && { type: "external", external }),
    ...(url && { type: "file", file: { url, expiry_time: new Date(store.now() + 3_600_000).toISOString() } }),
    ...(page_id && { type: "page_id", page_id: store.find(page_id)?.id ?? page_id }),
  };
}

export function titleOf(node: Node): string {
  const { title }: { title?: RichText } = JSON.parse(node.json);
  return contentOf(title ?? []);
}

export function blockRoutes(store: Store): Routes {
  const asParent = (node: Node | undefined): Parent => ({
    type: node?.type ?? "",
    payload: node ? store.payloadOf(node) : {},
  });
  const view = (node: Node, origin: string): object => ({
    object: "block",
    ...commonFields(node),
    has_children: node.type !== "child_database" && (node.fill !== undefined || liveChildren(node).length > 0),
    type: node.type,
    [node.type]: node.type.startsWith("child_")
      ? { title: titleOf(node) }
      : payloadView(store, node.type, store.payloadOf(node), origin),
  });
  return {
    "GET blocks/:id": ({ id, origin }) => view(store.block(id), origin),
    "GET blocks/:id/children": ({ id, query, origin }) => {
      const node = store.block(id);
      return paged(node.type === "child_database" ? [] : liveChildren(node), query, (child) => view(child, origin));
    },
    "PATCH blocks/:id/children": ({ id, body, origin }) => {
      const parent = store.writable(store.block(id));
      const { children, position } = check(appendShape, body);
      const index =
        position?.type === "after_block"
          ? store.indexAfter(parent, position.after_block.id)
          : position?.type === "start"
            ? 0
            : parent.children.length;
      store.insert(parent, checkChildren(store, children, asParent(parent)), index);
      // The reply goes on past the new blocks, with the later siblings.
      return paged(
        parent.children.slice(index).filter((node) => !node.trashed),
        {},
        (child) => view(child, origin),
      );
    },
    "PATCH blocks/:id": ({ id, body, origin }) => {
      const node = store.writable(store.block(id));
      const change = check(z.strictObject({ type: z.literal(node.type).optional(), [node.type]: z.unknown() }), body)[
        node.type
      ];
      node.json = JSON.stringify({
        ...store.payloadOf(node),
        ...checkUpdate(store, node.type, change, asParent(node.parent)),
      });
      store.touch(node);
      return view(node, origin);
    },
    "DELETE blocks/:id": ({ id, origin }) => {
      const node = store.writable(store.block(id));
      node.trashed = true;
      store.touch(node);
      return view(node, origin);
    },
  };
}

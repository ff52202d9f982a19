import { z } from "zod";
import { check, invalid } from "./refusal.ts";
import type { Node } from "./store.ts";

export interface Request {
  /** The part of the path that the route's `:id` stands for. */
  id: string;
  /** The path of a page's property names that property last. */
  propertyId: string | undefined;
  /** The sandbox was reached here, and serves its files here too. */
  origin: string;
  query: Record<string, string>;
  body: unknown;
}

/** Each handler has a key of the form `METHOD resource/:id/action`. */
export type Routes = Record<string, (request: Request) => object | Promise<object>>;

export function routeOf({ pathname }: URL, method = "GET"): { route: string } & Pick<Request, "id" | "propertyId"> {
  const [, , resource, id = "", action, propertyId] = pathname.split("/");
  const parts = [resource, id && (id === "me" ? id : ":id"), action];
  return { route: `${method} ${parts.filter(Boolean).join("/")}`, id, propertyId };
}

export const pagingShape = z.object({
  start_cursor: z.string().optional(),
  page_size: z.coerce.number().int().min(1).max(100).default(100),
});

export function paged<T extends { id: string }>(all: readonly T[], paging: unknown, view: (item: T) => object): object {
  const { start_cursor, page_size } = check(pagingShape, paging ?? {});
  const start = start_cursor ? all.findIndex(({ id }) => `s:${id}` === start_cursor) : 0;
  if (start < 0) throw invalid(`The start_cursor provided is invalid: ${start_cursor}`);
  const next = all[start + page_size];
  return {
    object: "list",
    results: all.slice(start, start + page_size).map(view),
    next_cursor: next ? `s:${next.id}` : null,
    has_more: next !== undefined,
  };
}

/** Returns the fields that pages, blocks and databases share. */
export function commonFields(node: Node): object {
  const { id, parent, trashed, createdBy, editedBy, createdAt, editedAt } = node;
  const key = parent?.type === "child_page" ? "page_id" : "block_id";
  return {
    id,
    parent: parent ? { type: key, [key]: parent.id } : { type: "workspace", workspace: true },
    in_trash: trashed,
    created_time: new Date(createdAt * 60_000).toISOString(),
    last_edited_time: new Date(editedAt * 60_000).toISOString(),
    created_by: { object: "user", id: createdBy },
    last_edited_by: { object: "user", id: editedBy },
  };
}

export function liveChildren(node: Node): Node[] {
  return node.children.filter((child) => !child.trashed);
}

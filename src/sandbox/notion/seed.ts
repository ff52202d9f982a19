import { createReadStream, existsSync } from "node:fs";
import { Readable } from "node:stream";
import { bareId } from "../../core/blocks/links.ts";
import type { Block } from "../../core/blocks/model.ts";
import type { Properties, Value } from "../../core/blocks/properties.ts";
import { toPayload, toRichText } from "../../core/blocks/to-notion.ts";
import { contentTypeOf } from "../../notion/files/names.ts";
import { ownParentOfDatabase } from "../../plan/database-specs.ts";
import type { FileCache } from "../../state/file-cache.ts";
import type { PageRecord, State } from "../../state/index.ts";
import type { NewBlock } from "./block-rules.ts";
import { Sandbox } from "./index.ts";
import type { Node, Store } from "./store.ts";

/** This is more than a dry run works on at a time. */
const PAGES_IN_MEMORY = 64;

function seedUpload(store: Store, hash: string, { id, name }: { id: string; name: string }): string {
  store.uploads.set(bareId(id), {
    id,
    name,
    contentType: contentTypeOf(name),
    hash,
    status: "uploaded",
    attached: true,
    createdAt: 0,
    size: 0,
  });
  return id;
}

function asNew(state: State, store: Store, itemId: string, block: Block, used: Set<string>): NewBlock {
  const uploadId = (hash: string): string => {
    const upload = state.files.upload(hash);
    return seedUpload(store, hash, upload && "id" in upload ? upload : { id: store.newId(), name: "file" });
  };
  // A block that a link leads to keeps its real id, so that the link does not look outdated.
  const id =
    block.anchors
      ?.map((anchor) => state.pages.anchor(itemId, anchor)?.blockId)
      .find((each) => each && !used.has(each)) ?? undefined;
  if (id) used.add(id);
  const payload = { ...toPayload(block, uploadId), ...(block.type === "table" && { table_width: block.width }) };
  return {
    id,
    type: block.type,
    payload,
    children: (block.children ?? []).map((child) => asNew(state, store, itemId, child, used)),
  };
}

function storedValues(properties: Properties): object {
  const stored = ({ type, value }: Value): unknown =>
    type === "title" || type === "rich_text" ? toRichText([{ text: value }]) : value;
  return Object.fromEntries(Object.entries(properties).map(([id, value]) => [id, stored(value)]));
}

function seedDatabases(state: State, store: Store, root: Node): void {
  for (const { key, title, databaseId, sourceId, fields, formulaId, statusId } of state.databases.all()) {
    const parent = store.find(ownParentOfDatabase(key) ?? state.settings.get("parent") ?? "") ?? root;
    const database = store.add(
      parent,
      "child_database",
      { title: toRichText([{ text: title }]) },
      undefined,
      databaseId,
    );
    const properties = Object.entries(fields).map(([field, property]) => ({
      ...property,
      options: state.databases.options(key, field),
    }));
    const formulas = [formulaId, statusId].flatMap((id) => (id ? { id, name: id, type: "formula", options: [] } : []));
    const missingTitle = properties.some(({ type }) => type === "title")
      ? []
      : [{ id: "title", name: "Name", type: "title", options: [] }];
    store.sources.set(bareId(sourceId), {
      id: sourceId,
      database,
      properties: [
        ...missingTitle,
        ...properties.map(({ otherSide, ...each }) => ({ ...each, otherSide: otherSide?.id })),
        ...formulas,
      ],
    });
  }
  for (const { name, id } of state.databases.people())
    store.users.push(name.includes("@") ? { id, email: name } : { id, name });
}

function seedPages(state: State, store: Store, root: Node): void {
  const { pages } = state;
  const seed = (record: PageRecord | undefined, parent: Node): void => {
    if (!record?.pageId || store.find(record.pageId)) return;
    const { itemId, pageId, properties, status } = record;
    const page = store.add(parent, "child_page", storedValues(properties), undefined, pageId);
    for (const { text, notionId: id, discussionId = store.newId() } of state.comments.posts(itemId).values()) {
      if (id)
        store.comments.push({
          id,
          discussionId,
          page,
          text: [{ text: { content: text } }],
          author: "",
          createdBy: store.actor,
        });
    }
    for (const { databaseKey, blockId, viewId, name } of state.databases.viewsOf(itemId)) {
      const { sourceId, title } = state.databases.require(databaseKey);
      const source = store.source(sourceId);
      store.views.push({
        id: viewId ?? store.newId(),
        name: name ?? title,
        type: "table",
        holder: store.add(page, "child_database", {}, undefined, blockId),
        source,
        filter: undefined,
      });
    }
    page.icon = state.facts.get(itemId, "icon");
    page.trashed = status === "trashed";
    page.fill = () => {
      const used = new Set<string>();
      store.insert(
        page,
        pages.body(itemId).map((block) => asNew(state, store, itemId, block, used)),
        0,
      );
    };
    for (const { pageId: id, link } of pages.arrangement(itemId)) {
      const childId = pages.itemOf(id);
      const child = childId ? pages.get(childId) : undefined;
      if (link) store.add(page, "link_to_page", { page_id: id });
      else if (child?.parentId === pageId) seed(child, page);
    }
  };
  const seedWithParents = (itemId: string, below: string[] = []): void => {
    const record = pages.get(itemId);
    const parentItem = pages.holderOf(itemId);
    if (parentItem && !below.includes(parentItem)) seedWithParents(parentItem, [...below, itemId]);
    const parentId = record?.parentId;
    seed(record, (parentId && (store.find(parentId) ?? store.sources.get(bareId(parentId))?.database)) || root);
  };
  for (const itemId of pages.itemIds()) seedWithParents(itemId);
}

/**
 * Returns a sandbox that holds what the state says is in Notion, for a dry run to go on from. It cannot know people's
 * edits.
 */
export function sandboxFor(
  state: State,
  cache: FileCache,
  parentId: string | undefined,
  ownParents: readonly string[],
): Sandbox {
  const bytesOf = (hash: string): ReadableStream | undefined =>
    existsSync(cache.pathOf(hash)) ? Readable.toWeb(createReadStream(cache.pathOf(hash))) : undefined;
  // A dry run puts nothing into the bucket, so a file that would be there is taken from the cache.
  const fetchImport = async (url: string, { method }: RequestInit = {}): Promise<Response> => {
    const staged = state.staged.get(url);
    if (!staged) return new Response(null, { status: 404 });
    const headers = { "content-type": contentTypeOf(staged.name) };
    return new Response(method === "HEAD" ? null : bytesOf(staged.hash), { headers });
  };
  const sandbox = new Sandbox({ parentId, bytesOf, fetchImport, pagesInMemory: PAGES_IN_MEMORY });
  for (const upload of state.files.notionUploads()) seedUpload(sandbox.store, upload.hash, upload);
  const root = sandbox.store.page(sandbox.parentId);
  // A move begins under the parent that the state remembers.
  for (const id of [...ownParents, state.settings.get("parent") ?? sandbox.parentId])
    if (!sandbox.store.find(id)) sandbox.store.add(undefined, "child_page", {}, 0, id);
  seedDatabases(state, sandbox.store, root);
  seedPages(state, sandbox.store, root);
  return sandbox;
}

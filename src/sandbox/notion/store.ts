import { randomUUID } from "node:crypto";
import { bareId } from "../../core/blocks/links.ts";
import type { NewBlock, Payload } from "./block-rules.ts";
import { invalid, notFound } from "./refusal.ts";
import type { RichText } from "./rich-text.ts";
import { Shelf } from "./shelf.ts";

export const BOT_ID = "0b070000-0000-4000-8000-000000000001";

export interface Node {
  id: string;
  type: string;
  parent: Node | undefined;
  children: Node[];
  /** A block's payload or a page's values are kept as JSON, since a large dry run holds millions of nodes. */
  json: string;
  trashed: boolean;
  /** The page is in Notion's own archive, which is not the trash. */
  archived?: boolean;
  /** A page has this emoji as its icon. */
  icon?: string;
  createdBy: string;
  editedBy: string;
  /** Times are in minutes, which is as fine as Notion tells. */
  createdAt: number;
  editedAt: number;
  /** A page whose blocks are not in memory has this, which puts them in when somebody looks. */
  fill?: () => void;
  /** The shelf knows the page of this block. */
  hasBeenShelved?: boolean;
}

export interface StoredUpload {
  id: string;
  name: string;
  contentType: string;
  status: "pending" | "uploaded" | "failed";
  createdAt: number;
  attached: boolean;
  /** The number of parts, for an upload in parts. */
  parts?: number;
  /** Notion fetches it from an address. */
  isImport?: boolean;
  size: number;
  hash?: string;
}

export interface Property {
  id: string;
  name: string;
  type: string;
  options: string[];
  /** A relation leads to this data source. */
  target?: string;
  /** The id of a relation's other side. The sandbox does not fill that side in. */
  otherSide?: string;
  /** A formula has this expression, which the sandbox checks and does not work out. */
  expression?: string;
}

export interface Source {
  id: string;
  database: Node;
  properties: Property[];
  /** All pages below a wiki have its properties. No request can make one. */
  isWiki?: boolean;
}

const HOUR_MS = 3_600_000;

/** The store has everything that the workspace holds. */
export class Store {
  /** This says who is writing. */
  actor = BOT_ID;
  now: () => number = Date.now;
  readonly uploads = new Map<string, StoredUpload>();
  readonly sources = new Map<string, Source>();
  readonly views: {
    id: string;
    name: string;
    type: string;
    holder: Node;
    source: Source;
    filter: object | undefined;
    sorts?: object[];
    configuration?: object;
  }[] = [];
  readonly users: { id: string; name?: string; email?: string }[] = [];
  readonly comments: {
    id: string;
    discussionId: string;
    /** The page or block that it is on. */
    page: Node;
    text: RichText;
    /** The name that it was given to show, if any. */
    author: string | undefined;
    createdBy: string;
  }[] = [];
  /** Tells whether a query sees a row yet. It may lag behind a write. */
  isIndexed: (row: Node) => boolean = () => true;
  readonly #nodes = new Map<string, Node>();
  readonly shelf: Shelf | undefined;

  /** With `pagesInMemory`, the blocks of all other pages are kept on the disk. */
  constructor(pagesInMemory?: number) {
    this.shelf = pagesInMemory === undefined ? undefined : new Shelf(this.#nodes, pagesInMemory);
  }

  /** As in Notion, these are no version-4 UUIDs, and those of one day begin alike. */
  newId(): string {
    return `2d4f6a8c-0e1b-8${randomUUID().slice(15)}`;
  }

  #key(id: string, kind: string): string {
    if (!/^[0-9a-f]{32}$/.test(bareId(id)))
      throw invalid(`path failed validation: path.${kind}_id should be a valid uuid, instead was \`"${id}"\`.`);
    return bareId(id);
  }

  find(id: string): Node | undefined {
    return this.#nodes.get(bareId(id));
  }

  #open(node: Node): Node {
    const { fill } = node;
    node.fill = undefined;
    fill?.();
    this.shelf?.use(node);
    return node;
  }

  #require(id: string, kind: string): Node {
    const key = this.#key(id, kind);
    const shelvedIn = this.#nodes.has(key) ? undefined : this.shelf?.pageOf(key);
    if (shelvedIn) this.#open(shelvedIn);
    const node = this.#nodes.get(key);
    if (!node) throw notFound(kind, id);
    return node;
  }

  block(id: string, kind = "block"): Node {
    return this.#open(this.#require(id, kind));
  }

  /** Returns a page whose blocks may not be in memory. */
  closedPage(id: string): Node {
    const node = this.#require(id, "page");
    if (node.type !== "child_page") throw invalid(`Provided ID ${id} is a block or database, not a page.`);
    return node;
  }

  page(id: string): Node {
    return this.#open(this.closedPage(id));
  }

  source(id: string): Source {
    const source = this.sources.get(this.#key(id, "data_source"));
    if (!source) throw notFound("data source", id);
    return source;
  }

  sourceIn(database: Node | undefined): Source | undefined {
    return database?.type === "child_database"
      ? [...this.sources.values()].find((source) => source.database === database)
      : undefined;
  }

  isTrashed(node: Node | undefined): boolean {
    return node !== undefined && (node.trashed || this.isTrashed(node.parent));
  }

  writable(node: Node): Node {
    if (node.trashed) throw invalid("Can't edit block that is archived. You must unarchive the block before editing.");
    if (this.isTrashed(node))
      throw invalid(
        "Can't edit page on block with an archived ancestor. You must unarchive the ancestor before editing page.",
      );
    return node;
  }

  /** An edit counts as one of the page too. */
  touch(node: Node): void {
    [node.editedBy, node.editedAt] = [this.actor, Math.floor(this.now() / 60_000)];
    if (node.type !== "child_page" && node.parent) this.touch(node.parent);
  }

  add(
    parent: Node | undefined,
    type: string,
    content: object,
    index = parent?.children.length ?? 0,
    id = this.newId(),
  ): Node {
    const minute = Math.floor(this.now() / 60_000);
    const node: Node = {
      id,
      type,
      parent,
      children: [],
      json: JSON.stringify(content),
      trashed: false,
      createdBy: this.actor,
      editedBy: this.actor,
      createdAt: minute,
      editedAt: minute,
    };
    this.#nodes.set(bareId(id), node);
    parent?.children.splice(index, 0, node);
    this.touch(node);
    if (type === "child_page") this.shelf?.use(node);
    return node;
  }

  insert(parent: Node, blocks: readonly NewBlock[], index = parent.children.length): void {
    blocks.forEach(({ id, type, payload, children }, offset) => {
      if (payload.file_upload) this.upload(payload.file_upload.id).attached = true;
      this.insert(this.add(parent, type, payload, index + offset, id), children);
    });
  }

  /** Moves a page or database to the end of its new parent. */
  move(node: Node, parent: Node): void {
    for (let above: Node | undefined = parent; above; above = above.parent) {
      if (above === node) throw invalid("A page cannot be moved into itself.");
    }
    node.parent?.children.splice(node.parent.children.indexOf(node), 1);
    node.parent = parent;
    parent.children.push(node);
  }

  payloadOf(node: Node): Payload {
    return JSON.parse(node.json);
  }

  indexAfter(parent: Node, id: string): number {
    const node = this.find(id);
    if (!node || node.parent !== parent || node.trashed)
      throw invalid(`Block ID (${id}) to append children after is not parented by (${parent.id}).`);
    return parent.children.indexOf(node) + 1;
  }

  upload(id: string): StoredUpload {
    const upload = this.uploads.get(this.#key(id, "file_upload"));
    if (!upload) throw notFound("file upload", id);
    return upload;
  }

  statusOf(upload: StoredUpload): string {
    return !upload.attached && this.now() - upload.createdAt > HOUR_MS ? "expired" : upload.status;
  }

  attachable(id: string): StoredUpload {
    const upload = this.upload(id);
    const status = this.statusOf(upload);
    if (status !== "uploaded") throw invalid(`File upload ${id} has the status "${status}", and cannot be attached.`);
    return upload;
  }
}

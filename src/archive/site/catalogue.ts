import type { GuruLink } from "../../core/blocks/model.ts";
import { digest } from "../../core/digest.ts";
import { type ItemKind, refsOf } from "../../core/model/guru-urls.ts";
import { LISTED, type Listed, titleOf } from "../../extract/api/beyond-cards.ts";
import { type ApiFolder, date, text } from "../../extract/api/schemas.ts";
import type { TagCategories } from "../../extract/api/tags.ts";
import { archivedCategories, archivedFolders } from "../../extract/from-archive/replies.ts";
import type { ArchiveReader } from "../format/reader.ts";
import type { AccountRecord, ArchiveRecord, CollectionRecord } from "../format/records.ts";
import { hrefOf, pagePath } from "./names.ts";

export type PageSort = "cards" | Listed;

/** A card, template, draft, announcement or Page, which has a page of its own in the archive. */
export interface Catalogued
  extends Pick<ArchiveRecord, "id" | "collectionId" | "goneAt" | "refusedAt" | "parentId" | "position"> {
  sort: PageSort;
  title: string;
  path: string;
  /** Its place among all, by which the search knows it. */
  number: number;
  /** The names that Guru's addresses have for it. */
  refs: string[];
  isArchived: boolean;
  isPrivate: boolean;
  sentAt: string | undefined;
}

export interface CataloguedCollection extends CollectionRecord {
  title: string;
  folderById: Map<string, ApiFolder>;
}

/** Returns the id of the place on the index where a collection or folder stands. */
export function anchorOf(id: string): string {
  return `_${digest(id).slice(0, 10)}`;
}

/** Knows the title and the place of everything in an archive, and none of the content. */
export class Catalogue {
  readonly account: AccountRecord;
  readonly collections: CataloguedCollection[];
  readonly pages: Catalogued[] = [];
  readonly tagCategories: TagCategories | undefined;
  /** The address of each page in Notion that the migration knows, by the id of its card, folder or collection. */
  readonly notionUrls: ReadonlyMap<string, string>;
  readonly #byId = new Map<string, Catalogued>();
  readonly #hrefs = new Map<string, string>();
  readonly #holders = new Map<string, ApiFolder[]>();

  constructor(archive: ArchiveReader, account: AccountRecord, notionUrls: ReadonlyMap<string, string>) {
    this.account = account;
    this.notionUrls = notionUrls;
    this.tagCategories = archivedCategories(account);
    this.collections = account.collections
      .flatMap(({ id }) => archive.collection(String(id)) ?? [])
      .map((record) => ({
        ...record,
        title: titleOf(record.reply),
        folderById: new Map(archivedFolders(record).map((each) => [each.id, each])),
      }));
    for (const collection of this.collections) this.#addCollection(collection);
    for (const sort of ["cards", ...LISTED] as const) for (const record of archive.all(sort)) this.#add(sort, record);
  }

  #name(kind: ItemKind, id: string, slug: unknown, href: string): void {
    for (const ref of refsOf(kind, id, text.parse(slug))) this.#hrefs.set(ref, href);
  }

  #addCollection({ id, reply, home, entries, folderById }: CataloguedCollection): void {
    this.#name("collection", id, reply.slug, `index.html#${anchorOf(id)}`);
    this.#name("folder", String(home?.id ?? id), home?.slug ?? reply.homeBoardSlug, `index.html#${anchorOf(id)}`);
    for (const folder of folderById.values()) {
      this.#name("folder", folder.id, folder.slug, `index.html#${anchorOf(folder.id)}`);
      for (const child of entries[folder.id] ?? [])
        this.#holders.set(child, [...(this.#holders.get(child) ?? []), folder]);
    }
  }

  #add(sort: PageSort, { id, collectionId, goneAt, refusedAt, parentId, position, reply = {} }: ArchiveRecord): void {
    const title = titleOf(reply);
    const path = pagePath(sort, title, id);
    const marks = {
      isArchived: reply.archived === true,
      isPrivate: reply.shareStatus === "PRIVATE",
      sentAt: date.parse(reply.dateSent),
    };
    const page = {
      sort,
      id,
      collectionId,
      goneAt,
      refusedAt,
      parentId,
      position,
      title,
      path,
      number: this.pages.length,
      refs: sort === "cards" ? refsOf("card", id, text.parse(reply.slug)) : [],
      ...marks,
    };
    this.pages.push(page);
    this.#byId.set(`${sort} ${id}`, page);
    if (sort === "cards") this.#name("card", id, reply.slug, hrefOf(path));
  }

  find(sort: PageSort, id: string | undefined): Catalogued | undefined {
    return this.#byId.get(`${sort} ${id}`);
  }

  collection(id: string | undefined): CataloguedCollection | undefined {
    return this.collections.find((each) => each.id === id);
  }

  /** Returns the address of a link's target from the archive's folder, if the archive has that target. */
  hrefOfTarget({ refs, anchor }: GuruLink): string | undefined {
    const [href] = refs.flatMap((ref) => this.#hrefs.get(ref) ?? this.#pageHref(ref) ?? []);
    return href && anchor && !href.includes("#") ? `${href}#${encodeURIComponent(anchor)}` : href;
  }

  #pageHref(ref: string): string | undefined {
    const page = ref.startsWith("page:") ? this.find("pages", ref.slice("page:".length)) : undefined;
    return page && hrefOf(page.path);
  }

  /** Returns a chain of folders, from the top down, for each folder that holds a card or folder. */
  folderChains(id: string): ApiFolder[][] {
    return (this.#holders.get(id) ?? []).map((holder) => {
      const chain = [holder];
      for (
        let above = this.#holders.get(holder.id)?.[0];
        above && !chain.includes(above);
        above = this.#holders.get(above.id)?.[0]
      )
        chain.unshift(above);
      return chain;
    });
  }

  /** Returns where something stands, in words. */
  placeOf({ id, collectionId }: Pick<ArchiveRecord, "id" | "collectionId">): string {
    const [folders = []] = this.folderChains(id);
    return [this.collection(collectionId), ...folders].flatMap((each) => each?.title ?? []).join(" / ");
  }
}

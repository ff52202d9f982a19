// To Notion's API a wiki is a database, and the pages at its top are its rows. To the rest of this tool it is a parent page
// like any other, since the requests that name it are translated with what this knows.

import type { BlockObjectResponse, DataSourceObjectResponse, PageObjectResponse } from "@notionhq/client";
import { bareId } from "../core/blocks/links.ts";
import type { ItemFailure } from "../core/errors.ts";
import { NotFoundError, RejectedError } from "./errors.ts";

export type PageParent = { page_id: string } | { data_source_id: string };

function isRefusal(error: unknown): error is ItemFailure {
  return error instanceof RejectedError || error instanceof NotFoundError;
}

export class Wikis {
  /** The id of each wiki's data source, by the wiki's own. */
  #sources: Record<string, string> = {};
  #remember: (sources: Record<string, string>) => void = () => {};

  /** Takes in what earlier runs learnt, and where to put what this one learns. */
  recall(sources: Record<string, string>, remember: (sources: Record<string, string>) => void): void {
    this.#sources = sources;
    this.#remember = remember;
  }

  learn(wikiId: string, sourceId: string): void {
    this.#sources = { ...this.#sources, [wikiId]: sourceId };
    this.#remember(this.#sources);
  }

  sourceOf(id: string): string | undefined {
    return this.#sources[id];
  }

  /** Sends a request that puts a page somewhere. Notion's manuals disagree on how to name a wiki there, so both ways are tried. */
  async under<T>(parent: PageParent, send: (parent: PageParent, isWiki: boolean) => Promise<T>): Promise<T> {
    const data_source_id = "page_id" in parent && this.sourceOf(parent.page_id);
    if (!data_source_id) return send(parent, false);
    return send({ data_source_id }, true).catch((first: unknown) => {
      if (!isRefusal(first)) throw first;
      return send(parent, true).catch((second: unknown) => Promise.reject(isRefusal(second) ? first : second));
    });
  }

  /** Returns a page with the wiki as its parent page, if it is at the top of one. */
  translated(page: PageObjectResponse): PageObjectResponse {
    const sourceId = page.parent.type === "data_source_id" && page.parent.data_source_id;
    const page_id = Object.keys(this.#sources).find((id) => this.#sources[id] === sourceId);
    return page_id ? { ...page, parent: { type: "page_id", page_id } } : page;
  }

  /** Returns what a wiki's query has found as a block in the wiki's listing, if it stands at the top. */
  asListed(wikiId: string, found: PageObjectResponse | DataSourceObjectResponse, title: string): BlockObjectResponse[] {
    const above = found.object === "page" ? found.parent : found.database_parent;
    const tops = [wikiId, this.sourceOf(wikiId) ?? wikiId].map(bareId);
    // A nested page may name the wiki's database beside its own parent, so only the id of the parent's type counts.
    if (!Object.entries(above).some(([key, id]) => key === above.type && tops.includes(bareId(String(id))))) return [];
    const { id, created_by, created_time, last_edited_by, last_edited_time, in_trash } = found;
    const times = { created_by, created_time, last_edited_by, last_edited_time, in_trash, archived: in_trash };
    const block = {
      object: "block",
      parent: { type: "page_id", page_id: wikiId },
      has_children: true,
      ...times,
    } as const;
    if (found.object === "page") return [{ ...block, id, type: "child_page", child_page: { title } }];
    return [{ ...block, id: found.parent.database_id, type: "child_database", child_database: { title } }];
  }
}

import type { BlockObjectResponse } from "@notionhq/client";
import type { Item } from "../../core/model/items.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { markerIn, readContents, type Subpage } from "../../pages/reconcile/index.ts";
import type { Outline } from "../../plan/outline.ts";
import { ownParents } from "../../plan/parents.ts";
import type { StageContext } from "../../run.ts";
import type { Database } from "../../state/index.ts";
import type { Search } from "./earlier-pages.ts";

interface Visit {
  subpage: Subpage;
  holderId: string;
  beside: readonly Subpage[];
}

/** Reads all that is under the parents, for the pages that people have moved into toggles, databases and pages of their own. */
class MovedPageSearch {
  readonly #context: StageContext;
  readonly #outline: Outline;
  readonly #search: Search;
  readonly #databaseIds: Set<string>;
  readonly #seen = new Set<string>();

  constructor(context: StageContext, outline: Outline, search: Search, databases: readonly Database[]) {
    this.#context = context;
    this.#outline = outline;
    this.#search = search;
    this.#databaseIds = new Set([...context.state.databases.all(), ...databases].map(({ databaseId }) => databaseId));
  }

  #pageOf(itemId: string): string | null | undefined {
    return this.#context.state.pages.get(itemId)?.pageId ?? this.#search.found.get(itemId)?.pageId;
  }

  #itemOf({ title, createdBy }: Subpage, listing: BlockObjectResponse[] | undefined): Item | undefined {
    const { state } = this.#context;
    if (!listing || !this.#search.isMaker(createdBy)) return undefined;
    const { refs, itemId } = markerIn(state, listing);
    // Only a row has no marker, and it loses its card's id when it leaves its database.
    const mayGoByTitle = refs.length > 0 || this.#outline.databaseKeys.size > 0;
    const id = itemId ?? (mayGoByTitle ? this.#search.byTitle({ title, refs, createdBy }, false) : undefined);
    return state.items.get(id ?? "");
  }

  /** Returns what to read next. */
  async #visit({ subpage, holderId, beside }: Visit): Promise<Visit[]> {
    const { id, database, createdBy } = subpage;
    const search = this.#search;
    // Another database of this tool's is a view, or belongs to another migration.
    if (database && this.#context.notion.authors.isToolAlone(createdBy) && !this.#databaseIds.has(id)) return [];
    const top = search.listings.get(id);
    const listed = new Map(top ? [[id, top]] : []);
    const { subpages } = await readContents(this.#context, subpage, listed);
    const listing = listed.get(id);
    const item = this.#databaseIds.has(holderId) ? undefined : this.#itemOf(subpage, listing);
    const itsPage = item && this.#pageOf(item.id);
    // A second page of a collection is the top of another migration, or of a duplicate.
    if (item?.kind === "collection" && itsPage && itsPage !== id) return [];
    if (item && listing && !itsPage) {
      const isBesideItsRows = beside.some(
        (each) => each.database && search.isMaker(each.createdBy) && !this.#databaseIds.has(each.id),
      );
      if (item.kind === "collection" && isBesideItsRows) search.checkParent(item, holderId);
      search.take(item.id, { pageId: id, parentId: holderId, isAway: true }, listing);
      search.listings.set(id, listing);
      if (item.kind !== "card") await search.lookUnder([{ pageId: id, collectionId: item.collectionId }]);
    }
    return subpages.map((each) => ({ subpage: each, holderId: id, beside: subpages }));
  }

  async run(): Promise<void> {
    const { state, workspace, notion } = this.#context;
    let level = [workspace.parentId, ...ownParents(state)].map(
      (id): Visit => ({
        subpage: { id, title: "", database: false, createdBy: "", editedAt: "" },
        holderId: "",
        beside: [],
      }),
    );
    while (level.length > 0 && this.#outline.items.some(({ id }) => !this.#pageOf(id))) {
      const due = level.filter(({ subpage: { id } }) => !this.#seen.has(id) && this.#seen.add(id));
      const next: Visit[][] = [];
      const step = { label: "Looking for pages that people have moved", workers: notion.workers };
      await forEachConcurrently(this.#context, step, due, async (visit) => next.push(await this.#visit(visit)));
      level = next.flat();
    }
  }
}

/** Adds the pages that people have moved to what was found. It reads on for as long as an item lacks a page. */
export function findMovedPages(
  context: StageContext,
  outline: Outline,
  search: Search,
  databases: readonly Database[],
): Promise<void> {
  return new MovedPageSearch(context, outline, search, databases).run();
}

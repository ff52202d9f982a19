import { isDeepStrictEqual } from "node:util";
import type { BlockObjectResponse, CreateViewParameters, UpdateViewParameters } from "@notionhq/client";
import { digest } from "../../core/digest.ts";
import type { ItemSummary } from "../../core/model/items.ts";
import { listChildren, trash } from "../../notion/calls.ts";
import { NotFoundError } from "../../notion/errors.ts";
import { folderChain } from "../../pages/plan/outline.ts";
import { folderText, optionName } from "../../pages/plan/row-properties.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import { isPresenceKept } from "../../pages/reconcile/index.ts";
import type { PageContext } from "../../run.ts";
import type { Database, LinkedView, LivePage, State } from "../../state/index.ts";
import type { ViewFinder } from "./view-finder.ts";

/** The SDK types a view's filter as an empty object. */
export function sdkFilter(
  filter: object | undefined,
): Pick<CreateViewParameters, "filter"> & Pick<UpdateViewParameters, "filter"> {
  return { filter: filter as CreateViewParameters["filter"] };
}

function filterFor(state: State, container: ItemSummary, { key, fields }: Database): object {
  const option = state.databases.option(
    key,
    "collection",
    optionName(state.items.require(container.collectionId).title),
  );
  const inCollection = { property: fields.collection?.name, select: { equals: option } };
  if (container.kind === "collection") return inCollection;
  const contains = folderText(folderChain(state, state.items.require(container.id)));
  return { and: [inCollection, { property: fields.folder?.name, rich_text: { contains } }] };
}

/** Returns the unrecorded blocks of a page that may be linked views of ours. Notion lists one as a database. */
function unrecordedViews(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  itemId: string,
  listing: readonly BlockObjectResponse[],
): BlockObjectResponse[] {
  const databases = state.databases.all();
  const recorded = [
    ...state.databases.viewsOf(itemId).map(({ blockId }) => blockId),
    ...databases.map(({ databaseId }) => databaseId),
  ];
  const untitled = ["", "Untitled", ...databases.map(({ title }) => title)];
  return listing
    .filter((block) => block.type === "child_database" && untitled.includes(block.child_database.title))
    .filter(({ id, created_by }) => !recorded.includes(id) && notion.authors.madeOurPages(created_by.id));
}

/** Gives the page of a folder or collection its view of one database. */
export class ViewLinking {
  readonly #context: Pick<PageContext, "state" | "notion">;
  readonly #finder: ViewFinder;
  readonly #page: LivePage;
  readonly #database: Database;
  readonly #filter: object;

  constructor(context: Pick<PageContext, "state" | "notion">, finder: ViewFinder, page: LivePage, database: Database) {
    this.#context = context;
    this.#finder = finder;
    this.#page = page;
    this.#database = database;
    this.#filter = filterFor(context.state, context.state.items.require(page.itemId), database);
  }

  #record(view: Pick<LinkedView, "blockId" | "viewId">): void {
    this.#context.state.databases.putView(this.#page.itemId, {
      ...view,
      databaseKey: this.#database.key,
      filter: digest(this.#filter),
    });
  }

  /** Returns false if the view cannot be given the filter, since it is gone or its id is not known. */
  async #refilter(blockId: string, knownId: string | undefined): Promise<boolean> {
    const { notion } = this.#context;
    const view_id = knownId ?? (await this.#finder.viewIn(blockId))?.id;
    try {
      if (view_id)
        await notion.writeIdempotent((client) => client.views.update({ view_id, ...sdkFilter(this.#filter) }));
      else await trash(notion, blockId);
    } catch (error) {
      if (error instanceof NotFoundError) return false;
      throw error;
    }
    if (view_id) this.#record({ blockId, viewId: view_id });
    return view_id !== undefined;
  }

  /** Returns whether it has taken over a view that an earlier migration, or an unclear write, left on the page. */
  async #takeOver(): Promise<boolean> {
    const { notion } = this.#context;
    const listing = await listChildren(notion, this.#page.pageId);
    for (const { id, created_by } of unrecordedViews(this.#context, this.#page.itemId, listing)) {
      const view = await this.#finder.viewIn(id);
      const isOurs = view
        ? (view.sourceId ?? this.#database.sourceId) === this.#database.sourceId
        : notion.authors.isToolAlone(created_by.id);
      if (isOurs && view && isDeepStrictEqual(view.filter, this.#filter))
        this.#record({ blockId: id, viewId: view.id });
      else if (!isOurs || !(await this.#refilter(id, view?.id))) continue;
      return true;
    }
    return false;
  }

  #make(pageIsNew: boolean): Promise<void> {
    const { state, notion } = this.#context;
    const { title: name, sourceId: data_source_id } = this.#database;
    return notion.retryAfterChecking(async (after) => {
      if (after) state.pages.update(this.#page.itemId, { unclearWriteAt: Date.now() });
      if ((after || !pageIsNew) && (await this.#takeOver())) return;
      const create_database = { parent: { type: "page_id", page_id: this.#page.pageId } } as const;
      const view = await notion.write((client) =>
        client.views.create({ name, type: "table", data_source_id, create_database, ...sdkFilter(this.#filter) }),
      );
      this.#record({ viewId: view.id, blockId: view.parent.database_id });
    });
  }

  /** A view that somebody deleted stays so, unless it is forced back or has to show something else now. */
  async link(pageIsNew: boolean, { force }: Stance): Promise<void> {
    const { state, notion } = this.#context;
    const { itemId, pageId } = this.#page;
    const known = state.databases.viewsOf(itemId).find(({ databaseKey }) => databaseKey === this.#database.key);
    if (!known) return this.#make(pageIsNew);
    const isCurrent = known.filter === digest(this.#filter);
    if ((isCurrent && !force) || (force !== "all" && isPresenceKept(state, itemId, known.blockId))) return;
    const isThere = !force || (await listChildren(notion, pageId)).some(({ id }) => id === known.blockId);
    if (!isThere || !(isCurrent || (await this.#refilter(known.blockId, known.viewId)))) await this.#make(false);
  }
}

/** Trashes the copies of a view that an unclear write left on a page. */
export async function removeLateViews(
  context: Pick<PageContext, "state" | "notion">,
  { itemId, pageId }: LivePage,
): Promise<void> {
  const { state, notion } = context;
  if (state.databases.viewsOf(itemId).length === 0) return;
  for (const { id, created_by } of unrecordedViews(context, itemId, await listChildren(notion, pageId)))
    if (notion.authors.isToolAlone(created_by.id)) await trash(notion, id);
}

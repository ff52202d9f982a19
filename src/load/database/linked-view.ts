import { isDeepStrictEqual } from "node:util";
import type { BlockObjectResponse, CreateViewParameters, UpdateViewParameters } from "@notionhq/client";
import { digest } from "../../core/digest.ts";
import type { Item } from "../../core/model/items.ts";
import { shorten } from "../../core/text/text.ts";
import { listChildren, trash } from "../../notion/calls.ts";
import { NotFoundError } from "../../notion/errors.ts";
import type { Stance } from "../../pages/reconcile/index.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import { isPresenceKept } from "../../plan/condition.ts";
import { CARDS } from "../../plan/database-specs.ts";
import { pathText, pathTo, titleOf } from "../../plan/decided.ts";
import { folderText, optionName } from "../../plan/row-properties.ts";
import type { PageContext, StageContext } from "../../run.ts";
import type { Database, LinkedView, LivePage, State } from "../../state/index.ts";
import { type Arrangement, arrangementOf, sendArranged, stillUnset } from "./arrange-view.ts";
import type { ViewFinder } from "./view-finder.ts";

/** The SDK types a view's filter as an empty object. */
export function sdkFilter(
  filter: object | undefined,
): Pick<CreateViewParameters, "filter"> & Pick<UpdateViewParameters, "filter"> {
  return { filter: filter as CreateViewParameters["filter"] };
}

function filterFor(state: State, container: Item, { key, fields }: Database): object {
  const [root, ...folders] = pathTo(state, container);
  const option = state.databases.option(key, "collection", optionName(titleOf(state, root)));
  const inCollection = { property: fields.collection?.name, select: { equals: option } };
  if (container.kind === "collection") return inCollection;
  const contains = folderText(pathText(state, folders));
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

type Linking = Pick<StageContext, "state" | "notion" | "findings">;

/** Gives the page of a folder or collection its view of one database. */
export class ViewLinking {
  readonly #context: Linking;
  readonly #finder: ViewFinder;
  readonly #page: LivePage;
  readonly #database: Database;
  readonly #filter: object;
  readonly #name: string;
  readonly #arrangement: Arrangement;

  constructor(context: Linking, finder: ViewFinder, page: LivePage, database: Database) {
    this.#context = context;
    this.#finder = finder;
    this.#page = page;
    this.#database = database;
    const container = context.state.items.require(page.itemId);
    this.#filter = filterFor(context.state, container, database);
    // A page may show several databases, so a view of records says which.
    const title = titleOf(context.state, container);
    const name = database.key.startsWith(CARDS) ? title : `${title}: ${database.title}`;
    this.#name = wantsAdditions(context.state) ? shorten(name, 100) : database.title;
    this.#arrangement = arrangementOf(
      context.state,
      database,
      "title",
      container.kind === "collection" ? ["folder"] : [],
    );
  }

  #record(view: Pick<LinkedView, "blockId" | "viewId">): void {
    this.#context.state.databases.putView(this.#page.itemId, {
      ...view,
      databaseKey: this.#database.key,
      filter: digest(this.#filter),
      name: this.#name === this.#database.title ? undefined : this.#name,
    });
  }

  /** Sends what is due. A name, order or choice of columns that a person gave the view stays. */
  async #update(view_id: string, known: Partial<LinkedView>): Promise<void> {
    const lastName = known.name ?? this.#database.title;
    const view = lastName === this.#name ? undefined : await this.#finder.retrieve(view_id);
    const isOurName = view?.name === lastName;
    const change = {
      ...(known.filter !== digest(this.#filter) && sdkFilter(this.#filter)),
      ...(isOurName && { name: this.#name }),
    };
    await sendArranged(
      this.#context,
      view && !known.name ? stillUnset(this.#arrangement, view) : {},
      async (arrangement) => {
        if (Object.keys({ ...change, ...arrangement }).length > 0)
          await this.#context.notion.writeIdempotent((client) =>
            client.views.update({ view_id, ...change, ...arrangement }),
          );
      },
    );
  }

  /** Returns false if the view cannot be brought up to date, since it is gone or its id is not known. */
  async #renew(known: Partial<LinkedView> & { blockId: string }): Promise<boolean> {
    const { blockId } = known;
    const view_id = known.viewId ?? (await this.#finder.viewIn(blockId))?.id;
    try {
      if (view_id) await this.#update(view_id, known);
      else if (known.filter !== digest(this.#filter)) await trash(this.#context.notion, blockId);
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
      const filter = isDeepStrictEqual(view?.filter, this.#filter) ? digest(this.#filter) : undefined;
      if (isOurs && (await this.#renew({ blockId: id, viewId: view?.id, filter }))) return true;
    }
    return false;
  }

  #make(pageIsNew: boolean): Promise<void> {
    const { state, notion } = this.#context;
    const [name, data_source_id] = [this.#name, this.#database.sourceId];
    return notion.retryAfterChecking(async (after) => {
      if (after) state.pages.update(this.#page.itemId, { unclearWriteAt: Date.now() });
      if ((after || !pageIsNew) && (await this.#takeOver())) return;
      const create_database = { parent: { type: "page_id", page_id: this.#page.pageId } } as const;
      const view = await sendArranged(this.#context, this.#arrangement, (arrangement) =>
        notion.write((client) =>
          client.views.create({
            name,
            type: "table",
            data_source_id,
            create_database,
            ...sdkFilter(this.#filter),
            ...arrangement,
          }),
        ),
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
    if (force !== "all" && isPresenceKept(state, itemId, known.blockId)) return;
    // A new name alone brings no view back, so one that is gone only has the name recorded.
    if (isCurrent && (known.name ?? this.#database.title) !== this.#name && !(await this.#renew(known)))
      this.#record(known);
    if (isCurrent && !force) return;
    const isThere = !force || (await listChildren(notion, pageId)).some(({ id }) => id === known.blockId);
    if (!isThere || !(isCurrent || (await this.#renew(known)))) await this.#make(false);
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

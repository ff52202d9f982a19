import type { BlockObjectResponse } from "@notionhq/client";
import { fromResponse } from "../../core/blocks/from-notion.ts";
import { notionUrl } from "../../core/blocks/links.ts";
import { ItemFailure, Stop } from "../../core/errors.ts";
import { groupBy } from "../../core/group.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import type { ItemKind } from "../../core/model/guru-urls.ts";
import type { Item, ItemSummary, LeftOut } from "../../core/model/items.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { listIfThere } from "../../notion/calls.ts";
import { sameTitle, type UnrecordedPage, unrecordedPagesIn } from "../../pages/reconcile/index.ts";
import { type Marker, markerOn } from "../../plan/header.ts";
import type { Outline } from "../../plan/outline.ts";
import { ownParents, parentOf, requireParent } from "../../plan/parents.ts";
import { isolateFailure, type StageContext } from "../../run.ts";

export interface Found {
  pageId: string;
  parentId: string;
  /** The source does not have the item that this page was made for. This stands in for it. */
  orphan?: Item;
  /** No run would have put the page where it is, so a person has moved it. */
  isAway?: boolean;
}

export function orphanOf(kind: ItemKind, id: string, title: string, collectionId: string, isElsewhere: boolean): Item {
  const details = { provisional: id.startsWith("export-") || undefined };
  return { id, kind, collectionId, title, leftOut: isElsewhere ? "moved" : "unlisted", details };
}

type Lacking = Pick<ItemSummary, "id" | "kind" | "title"> & { leftOut?: LeftOut | null };

/** A page to look into, with the collection that it is in. A parent page is in none. */
interface Lookout {
  pageId: string;
  collectionId?: string;
  isTheirs?: boolean;
}

/** Looks for pages of an earlier migration that the state does not know: it was lost, or is an old backup. */
export class Search {
  /** The pages are here by the id of their item. */
  readonly found = new Map<string, Found>();
  /** The pages that were looked into, by their id. */
  readonly listings = new Map<string, BlockObjectResponse[]>();
  /** The ids of the collections that those pages are in. A parent page is in none. */
  readonly collections = new Map<string, string>();
  /** This says for each item that was found what its page's link to Guru is like. */
  readonly markers = new Map<string, Marker>();
  readonly unreadable = new Set<string>();
  readonly #context: StageContext;
  readonly #lacking: Map<string, Lacking[]>;
  /** These users made the collections' pages, which may have been with another token. */
  readonly #makers = new Set<string>();
  readonly #hasRows: boolean;

  constructor(context: StageContext, lacking: readonly Lacking[], hasRows: boolean) {
    this.#context = context;
    this.#hasRows = hasRows;
    this.#lacking = groupBy(lacking, ({ title }) => foldName(title));
  }

  isMaker(userId: string): boolean {
    return this.#context.notion.authors.madeOurPages(userId) || this.#makers.has(userId);
  }

  /** Tells whether a page is the item's own, and no duplicate that a person made of it. */
  isOriginal(item: Pick<Item, "title">, { title, createdBy }: { title: string; createdBy: string }): boolean {
    return this.isMaker(createdBy) || sameTitle(item.title, title);
  }

  /**
   * Returns the one item whose title fits. That has to do where the marker was removed, or an export had no Guru id to
   * put in it.
   */
  byTitle(
    { title, refs, createdBy }: Pick<UnrecordedPage, "title" | "refs" | "createdBy">,
    atTop: boolean,
  ): string | undefined {
    const [ref] = refs;
    const items = (this.#lacking.get(foldName(title)) ?? []).filter((item) => {
      if (!sameTitle(item.title, title) || this.found.has(item.id) || atTop !== (item.kind === "collection"))
        return false;
      if (!ref) return this.#context.notion.authors.isToolAlone(createdBy);
      return ref.startsWith(`${item.kind}:`) && [ref, item.id].some((id) => /(^|:)export-/.test(id));
    });
    // An archived card may have the title of the card that has replaced it.
    const live = items.filter(({ leftOut }) => !leftOut);
    const fitting = live.length > 0 ? live : items;
    return fitting.length === 1 ? fitting[0]?.id : undefined;
  }

  /** Adopted under another parent than its own, a collection would get a second database, and its rows a second time. */
  checkParent({ id, title }: Item, parentId: string): void {
    const { state, scope } = this.#context;
    if (!scope.collectionIds.includes(id) || parentOf(state, id) === parentId) return;
    throw new Stop(
      "other-parent",
      `An earlier migration put ${quote(title)} under ${notionUrl(parentId)}, and this run names another parent for it. Nothing was ` +
        'written. Name that page for it under "parents" in the config and adopt it, or delete it in Notion.',
    );
  }

  take(itemId: string, found: Found, listing: readonly BlockObjectResponse[] = []): void {
    this.found.set(itemId, found);
    this.markers.set(itemId, markerOn(listing.map(fromResponse)));
  }

  /** Notes whose page this is, and returns that item. */
  #identify(page: UnrecordedPage, { pageId: parentId, collectionId, isTheirs }: Lookout): Item | undefined {
    const { items, pages } = this.#context.state;
    const itemId = page.itemId ?? this.byTitle(page, !collectionId);
    const known = itemId ? items.get(itemId) : undefined;
    // A row that somebody dragged out of its database has lost its card id. Its page's id has to stand in for that.
    const wasRow =
      page.refs.length === 0 &&
      !!page.listing &&
      this.#hasRows &&
      this.#context.notion.authors.isToolAlone(page.createdBy);
    const [, kind, id] = /^(card|folder):(.+)/s.exec(wasRow ? `card:${page.pageId}` : (page.refs[0] ?? "")) ?? [];
    const orphan =
      !known && collectionId && id
        ? orphanOf(kind === "card" ? kind : "folder", itemId ?? id, page.title, collectionId, itemId !== undefined)
        : undefined;
    const item = known ?? orphan;
    if (!item || pages.get(item.id)?.pageId || this.found.has(item.id)) return undefined;
    if (item.kind === "collection") this.#makers.add(page.createdBy);
    else if (!this.isOriginal(known ?? { title: "" }, page)) return undefined;
    if (item.kind === "collection" && !collectionId) this.checkParent(item, parentId);
    const isAway = isTheirs || (wasRow && !!this.#context.state.rows.databaseOf(item.id));
    this.take(item.id, { pageId: page.pageId, parentId, orphan, isAway }, page.listing);
    return item;
  }

  async #list({ pageId, collectionId }: Lookout): Promise<BlockObjectResponse[] | undefined> {
    const { listings, notion } = this.#context;
    try {
      return this.listings.get(pageId) ?? listings.take(pageId)?.get(pageId) ?? (await listIfThere(notion, pageId));
    } catch (error) {
      if (!(error instanceof ItemFailure) || !collectionId) throw error;
      this.unreadable.add(pageId);
      return undefined;
    }
  }

  /** Returns the places to look into next. */
  async #lookInto(place: Lookout): Promise<Lookout[]> {
    const { options, notion, state } = this.#context;
    const listing = await this.#list(place);
    if (!listing) return [];
    this.listings.set(place.pageId, listing);
    if (place.collectionId) this.collections.set(place.pageId, place.collectionId);
    const isWorthALook = (title: string, own: boolean): boolean =>
      own || !!place.collectionId || this.#lacking.has(foldName(title));
    // One collection's parent may stand under another's, and have that collection's name.
    const parents = ownParents(state);
    const pages = await unrecordedPagesIn(
      this.#context,
      listing.filter(({ id }) => !parents.includes(id)),
      isWorthALook,
    );
    // A duplicate has the same marker, so the page that is most likely the original has to come first.
    const rank = ({ title, createdBy, itemId }: UnrecordedPage): number =>
      2 * Number(notion.authors.isToolAlone(createdBy)) +
      Number(sameTitle(title, state.items.get(itemId ?? "")?.title ?? ""));
    return pages
      .toSorted((a, b) => rank(b) - rank(a))
      .flatMap((page) => {
        const item = this.#identify(page, place);
        const holdsMore = page.listing?.some(({ type }) => type.startsWith("child_"));
        const collectionId = item?.collectionId ?? place.collectionId;
        // A card's page may hold another: a reorder parks a page in its sibling, and may have been killed just then.
        const looksIn = item ? item.kind !== "card" || holdsMore : holdsMore && options.adopt && collectionId;
        if (page.listing && (looksIn || holdsMore)) this.listings.set(page.pageId, page.listing);
        if (collectionId) this.collections.set(page.pageId, collectionId);
        return looksIn ? [{ pageId: page.pageId, collectionId, isTheirs: !item }] : [];
      });
  }

  async lookUnder(places: Lookout[]): Promise<void> {
    for (let level = places; level.length > 0; ) {
      const next: Lookout[] = [];
      await forEachConcurrently(this.#context, { workers: this.#context.notion.workers }, level, async (place) =>
        next.push(...(await this.#lookInto(place))),
      );
      level = next;
    }
  }
}

/** Looks under each existing page that is about to get a new one. With `--adopt` it looks under every folder's. */
export async function findEarlierPages(context: StageContext, outline: Outline): Promise<Search> {
  const { pages, items } = context.state;
  const lacking = outline.items.filter(({ id }) => !pages.liveId(id));
  const leftOut = items
    .within(...context.scope.collectionIds)
    .filter((item) => item.leftOut === "archived" && !pages.get(item.id));
  const search = new Search(context, [...lacking, ...leftOut], outline.databaseKeys.size > 0);
  const homes = context.options.adopt
    ? outline.containers.keys()
    : lacking.flatMap(({ id }) => outline.homes.get(id) ?? []);
  const known = [...new Set(homes)].flatMap((id) => {
    const pageId = pages.liveId(id);
    return pageId ? [{ pageId, collectionId: items.require(id).collectionId }] : [];
  });
  const parents = lacking.flatMap(({ id, kind }) =>
    kind === "collection" ? [requireParent(context.state, id), context.workspace.parentId] : [],
  );
  await search.lookUnder([...[...new Set(parents)].map((pageId) => ({ pageId })), ...known]);
  for (const { id } of lacking.filter((item) => !search.found.has(item.id))) {
    const home = outline.homes.get(id) ?? "";
    // A folder that the state knows holds no unknown page, unless the user says so with --adopt.
    const homeId = search.found.get(home)?.pageId ?? (context.options.adopt ? pages.liveId(home) : undefined);
    if (!homeId || !search.unreadable.has(homeId)) continue;
    const message =
      "Notion keeps failing to show its folder's page, so a page made now might be a second one. The next run tries again.";
    await isolateFailure(context, id, "load", () => Promise.reject(new ItemFailure("no-parent", message)));
  }
  return search;
}

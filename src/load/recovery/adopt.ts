import type { BlockObjectResponse } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import type { ItemSummary } from "../../core/model/items.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { plural, quote } from "../../core/text/text.ts";
import type { Outline } from "../../pages/plan/outline.ts";
import {
  copiesOf,
  listIfThere,
  sameTitle,
  type UnrecordedPage,
  unrecordedPagesIn,
} from "../../pages/reconcile/index.ts";
import type { StageContext } from "../../run.ts";
import { type Found, findEarlierRows } from "./adopt-rows.ts";

/** Settles the writes that an earlier run began and did not see through. */
export async function settleIntents(context: StageContext): Promise<void> {
  const { pages } = context.state;
  for (const { itemId, unclearWriteAt } of pages.withStatus("writing"))
    pages.update(itemId, { unclearWriteAt: unclearWriteAt ?? Date.now() });
  await forEachConcurrently(
    context,
    { workers: context.notion.workers },
    pages.withStatus("creating"),
    async ({ itemId }) => {
      const [pageId] = await copiesOf(context, itemId);
      pages.update(itemId, { unclearWriteAt: Date.now(), ...(pageId && { pageId, status: "writing" }) });
    },
  );
}

/** Looks for pages of an earlier migration that the state does not know: it was lost, or is an old backup. */
class EarlierPageSearch {
  readonly found = new Map<string, Found>();
  readonly listings = new Map<string, BlockObjectResponse[]>();
  readonly #context: StageContext;
  readonly #lacking: Map<string, ItemSummary[]>;

  constructor(context: StageContext, lacking: readonly ItemSummary[]) {
    this.#context = context;
    this.#lacking = new Map();
    for (const item of lacking)
      this.#lacking.set(foldName(item.title), [...(this.#lacking.get(foldName(item.title)) ?? []), item]);
  }

  /**
   * Returns the one item whose title fits. That has to do where the marker was removed, or an export had no Guru id to
   * put in it.
   */
  #byTitle({ title, refs, own }: UnrecordedPage, atTop: boolean): string | undefined {
    const [ref] = refs;
    const items = (this.#lacking.get(foldName(title)) ?? []).filter((item) => {
      if (!sameTitle(item.title, title) || this.found.has(item.id) || atTop !== (item.kind === "collection"))
        return false;
      if (!ref) return own && this.#context.workspace.botId !== undefined;
      return ref.startsWith(`${item.kind}:`) && [ref, item.id].some((id) => /(^|:)export-/.test(id));
    });
    return items.length === 1 ? items[0]?.id : undefined;
  }

  /** Returns the pages to look into next. */
  async lookInto(parentId: string): Promise<string[]> {
    const { state, findings } = this.#context;
    const atTop = parentId === this.#context.workspace.parentId;
    const listing =
      this.#context.listings.take(parentId)?.get(parentId) ?? (await listIfThere(this.#context.notion, parentId));
    if (!listing) return [];
    this.listings.set(parentId, listing);
    const isWorthALook = (title: string, own: boolean): boolean => own || !atTop || this.#lacking.has(foldName(title));
    const next: string[] = [];
    for (const unrecorded of await unrecordedPagesIn(this.#context, listing, isWorthALook)) {
      const itemId = unrecorded.itemId ?? this.#byTitle(unrecorded, atTop);
      const item = itemId ? state.items.get(itemId) : undefined;
      if (item && (state.pages.get(item.id)?.pageId || this.found.has(item.id))) continue;
      if (item) this.found.set(item.id, { pageId: unrecorded.pageId, parentId });
      else if (unrecorded.refs[0] && !atTop) {
        findings.push(
          warning(
            "page-without-card",
            `The page ${quote(unrecorded.title)} was made for a card or folder that is not in the source any more. It stays: ${notionUrl(unrecorded.pageId)}`,
          ),
        );
      }
      if (item ? item.kind !== "card" : !atTop && unrecorded.refs[0]?.startsWith("folder:"))
        next.push(unrecorded.pageId);
    }
    return next;
  }
}

async function adopt(
  context: Pick<StageContext, "confirm" | "state" | "options" | "recordAction">,
  found: Map<string, Found>,
  also: () => void,
): Promise<void> {
  const { state, options } = context;
  // A page whose creation this state itself had begun needs nobody's consent.
  const unknown = [...found].filter(([itemId]) => !state.pages.get(itemId));
  const [[, example] = []] = unknown;
  if (example) {
    const situation = `Notion already holds ${plural(unknown.length, "page")} of an earlier migration that ${options.state} does not know, such as ${notionUrl(example.pageId)}.`;
    if (!options.adopt && !(await context.confirm(`${situation}\nAdopt them, and go on from there?`))) {
      throw new Stop(
        "earlier-migration",
        `${situation} Nothing was written. Run the command again with --adopt to take them over, or with --state and the earlier state file. For a second copy, choose another --parent.`,
      );
    }
  }
  state.transaction(() => {
    also();
    for (const [itemId, page] of found) {
      if (state.pages.get(itemId)) state.pages.update(itemId, { ...page, status: "writing" });
      else
        state.pages.put({
          itemId,
          ...page,
          status: "adopted",
          digest: null,
          properties: {},
          unclearWriteAt: null,
          checked: "not",
        });
      context.recordAction(itemId, "adopt");
    }
  });
}

/**
 * Looks for unrecorded pages under each existing page that is about to get a new one, and adopts them. Returns the
 * listings of the pages that it looked into, by their id.
 */
export async function adoptEarlierPages(
  context: StageContext,
  outline: Outline,
): Promise<Map<string, BlockObjectResponse[]>> {
  const { pages } = context.state;
  const lacking = outline.items.filter(({ id }) => !pages.liveId(id));
  const search = new EarlierPageSearch(context, lacking);
  const parents = lacking.flatMap(({ id, kind }) => {
    const home = outline.homes.get(id);
    return kind === "collection" ? context.workspace.parentId : (home && pages.liveId(home)) || [];
  });
  for (let level = [...new Set(parents)]; level.length > 0; ) {
    const next: string[] = [];
    await forEachConcurrently(context, { workers: context.notion.workers }, level, async (id) =>
      next.push(...(await search.lookInto(id))),
    );
    level = next;
  }
  const databases = await findEarlierRows(context, outline, search);
  await adopt(context, search.found, () => {
    for (const database of databases) context.state.databases.put(database);
  });
  return search.listings;
}

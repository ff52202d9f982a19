import type { BlockObjectResponse } from "@notionhq/client";
import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import { refOf } from "../../core/model/guru-urls.ts";
import { plural, quote } from "../../core/text/text.ts";
import { linkedPageOf } from "../../notion/calls.ts";
import { copiesOf } from "../../pages/reconcile/index.ts";
import { restoreHandovers } from "../../plan/handover.ts";
import { homeIdOf, type Outline } from "../../plan/outline.ts";
import { forEachIsolated, type StageContext } from "../../run.ts";
import { findEarlierRows } from "./adopt-rows.ts";
import { type Found, findEarlierPages } from "./earlier-pages.ts";
import { findMovedPages } from "./moved-pages.ts";
import { reviewKnownPages } from "./old-backup.ts";

/** Settles the writes that an earlier run began and did not see through. */
export async function settleIntents(context: StageContext): Promise<void> {
  const { pages, facts } = context.state;
  for (const { itemId, unclearWriteAt } of pages.withStatus("writing")) {
    // A page that still has its opening had no write under way.
    if (facts.get(itemId, "opening")) continue;
    facts.set(itemId, "hasClearBlocks", undefined);
    pages.update(itemId, { unclearWriteAt: unclearWriteAt ?? Date.now() });
  }
  await forEachIsolated(
    context,
    "Looking for pages that were being made",
    "load",
    pages.withStatus("creating"),
    async ({ itemId }) => {
      const [pageId] = await copiesOf(context, itemId);
      facts.set(itemId, "hasClearBlocks", true);
      pages.update(itemId, { unclearWriteAt: Date.now(), ...(pageId && { pageId, status: "writing" }) });
    },
  );
}

/** Returns whether the user has agreed to adopt pages. It stops the run if that is needed and they have not. */
async function askToAdopt(
  context: Pick<StageContext, "confirm" | "state" | "options">,
  found: Map<string, Found>,
): Promise<boolean> {
  const { state, options } = context;
  // A page whose creation this state itself had begun needs nobody's consent, and one without a card is not doubled.
  const unknown = [...found].filter(([itemId, { orphan }]) => !orphan && !state.pages.get(itemId));
  const [[, example] = []] = unknown;
  if (!example || options.adopt) return options.adopt;
  const situation = `Notion already holds ${plural(unknown.length, "page")} of an earlier migration that ${options.state} does not know, such as ${notionUrl(example.pageId)}.`;
  if (await context.confirm(`${situation}\nAdopt them, and go on from there?`)) return true;
  throw new Stop(
    "earlier-migration",
    `${situation} Nothing was written. Run the command again with --adopt to take them over, or with --state and the earlier state file. For a second copy, choose another --parent.`,
  );
}

export function recordFound(
  { state, recordAction }: Pick<StageContext, "state" | "recordAction">,
  itemId: string,
  { pageId, parentId, orphan }: Found,
): void {
  if (orphan) {
    state.items.put(orphan);
    state.items.alias(refOf(orphan.kind, itemId), itemId);
  }
  if (state.pages.get(itemId)) state.pages.update(itemId, { pageId, parentId, status: "writing" });
  else
    state.pages.put({
      itemId,
      pageId,
      parentId,
      status: "adopted",
      digest: null,
      properties: {},
      unclearWriteAt: null,
      checked: "not",
    });
  recordAction(itemId, "adopt");
}

/**
 * Records a page that a person has moved as standing where it belongs. So it stays where it is, and validation reports
 * it, as if the state had never been lost.
 */
function recordAsMoved({ state }: Pick<StageContext, "state">, outline: Outline, itemId: string): void {
  const place = outline.items.find(({ id }) => id === itemId)?.place;
  const parentId = place && homeIdOf(state, place);
  if (parentId) state.pages.update(itemId, { parentId });
}

/** Records the links that this tool put on an adopted folder's page, so that those which are outdated are removed. */
function recordLinks(
  { state, notion }: Pick<StageContext, "state" | "notion">,
  itemId: string,
  listing: readonly BlockObjectResponse[],
): void {
  const own = listing.filter(({ created_by }) => notion.authors.isToolAlone(created_by.id));
  const links = own.flatMap((block) => linkedPageOf(block) ?? []).map((pageId) => ({ pageId, link: true }));
  if (links.length > 0) state.pages.putArrangement(itemId, links);
}

/**
 * Looks for unrecorded pages under each existing page that is about to get a new one, and adopts them. Returns the
 * listings of the pages that it looked into, by their id.
 */
export async function adoptEarlierPages(
  context: StageContext,
  outline: Outline,
): Promise<Map<string, BlockObjectResponse[]>> {
  const { state } = context;
  const markers = context.options.adopt ? await reviewKnownPages(context) : [];
  const search = await findEarlierPages(context, outline);
  const databases = await findEarlierRows(context, outline, search);
  const agreed = await askToAdopt(context, search.found);
  const before = search.found.size;
  if (agreed) await findMovedPages(context, outline, search, databases);
  // The views on the pages that were moved may lead to a database that was moved too.
  if (search.found.size > before) databases.push(...(await findEarlierRows(context, outline, search)));
  state.transaction(() => {
    for (const database of databases) state.databases.put(database);
    for (const [itemId, page] of search.found) {
      if (agreed || !page.orphan) {
        recordFound(context, itemId, page);
        recordLinks(context, itemId, search.listings.get(page.pageId) ?? []);
      } else {
        const message = `The page ${quote(page.orphan.title)} was made for a card or folder that is not in the source any more. "sync --adopt" takes it over, so that it can be pruned: ${notionUrl(page.pageId)}`;
        context.findings.push(warning("page-without-card", message));
      }
    }
    for (const [itemId, { isAway, orphan }] of search.found)
      if (isAway && !orphan) recordAsMoved(context, outline, itemId);
    restoreHandovers(state, new Map([...markers, ...search.markers]));
  });

  return search.listings;
}

import { warning } from "../../core/model/findings.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import { allDatabaseSpecs, baseKeyOf, CARDS, ownParentOfDatabase } from "../../plan/database-specs.ts";
import { layoutOf } from "../../plan/destinations.ts";
import { isEmptied } from "../../plan/ledger.ts";
import type { Outline } from "../../plan/outline.ts";
import type { Synced } from "../../plan/targets.ts";
import { forEachIsolated, type StageContext, type StateAndOptions } from "../../run.ts";
import type { LinkedView } from "../../state/index.ts";
import type { Stances } from "../stances.ts";
import { ViewLinking } from "./linked-view.ts";
import { arrangeTabs, makeTab, tabsOf } from "./tabs.ts";
import { ViewFinder } from "./view-finder.ts";

/** Turns Notion's refusal of a view into a warning, since the rows are there without it. */
async function unlessRefused(
  context: Pick<StageContext, "findings">,
  what: string,
  work: Promise<void>,
  itemId?: string,
): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (!(error instanceof RejectedError || error instanceof Forbidden || error instanceof NotFoundError)) throw error;
    context.findings.push(
      warning("view-missing", `Notion did not make ${what} (${error.message}). The next run tries again.`, { itemId }),
    );
  }
}

/** Tells whether a view shows a database that the page's collection no longer uses, after a move. */
export function isOutdatedView(context: StateAndOptions, { root }: Synced, { databaseKey }: LinkedView): boolean {
  const { state } = context;
  return (
    ownParentOfDatabase(databaseKey) !== state.ledger.get(root)?.parentId ||
    (baseKeyOf(databaseKey) === CARDS && layoutOf(context, root) === "pages") ||
    isEmptied(state, state.databases.require(databaseKey))
  );
}

/** Returns the databases whose rows a page shows: those in the folder itself, or all in the collection. */
function databasesShownBy(context: StageContext, outline: Outline, container: Synced): string[] {
  const { state } = context;
  const rows =
    container.kind === "collection" ? outline.items.filter(({ root }) => root === container.id) : container.rows;
  const keys = rows.flatMap(({ id }) => (state.pages.liveId(id) && outline.databaseKeys.get(id)) || []);
  const shown = state.databases.viewsOf(container.id).filter((view) => !isOutdatedView(context, container, view));
  return [...new Set([...keys, ...shown.map(({ databaseKey }) => databaseKey)])].sort();
}

/**
 * Gives each database its review views and boards, and each folder and collection a view of its rows. The pages of the
 * `created` items are new, so they cannot have one yet.
 */
export async function makeViews(
  context: StageContext,
  outline: Outline,
  { created, stances }: { created: ReadonlySet<string>; stances: Stances },
): Promise<void> {
  if (outline.databaseKeys.size === 0) return;
  const { databases, pages } = context.state;
  const finder = new ViewFinder(context.notion);
  for (const spec of allDatabaseSpecs(context)) {
    const database = databases.get(spec.key);
    if (database && !database.isArranged && wantsAdditions(context.state))
      await unlessRefused(context, `the views of "${spec.title}" ready`, arrangeTabs(context, finder, spec));
    for (const tab of database
      ? tabsOf(context.state, spec, database).filter(({ name }) => !database.views.includes(name))
      : []) {
      await unlessRefused(
        context,
        `the view "${tab.name}" of "${spec.title}"`,
        makeTab(context, finder, spec.key, tab),
      );
    }
  }
  const containers = outline.items.filter(({ kind }) => kind !== "card");
  await forEachIsolated(context, "Linking views", "arrange", containers, async (container) => {
    const page = pages.live(container.id);
    for (const database of databasesShownBy(context, outline, container).map((key) => databases.require(key))) {
      // The filter needs these two properties, and a person may have changed the type of either.
      if (!page || !database.fields.collection || !database.fields.folder) continue;
      const linking = new ViewLinking(context, finder, page, database).link(
        created.has(container.id),
        stances.get(container.id) ?? {},
      );
      await unlessRefused(context, "the view of its cards", linking, container.id);
    }
  });
}

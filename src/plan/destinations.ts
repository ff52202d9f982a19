// Each collection has a parent and a layout: the migration's, or its own. Once it has pages, only `--move` changes them.

import { notionUrl } from "../core/blocks/links.ts";
import type { Layout } from "../core/config/schema.ts";
import { Stop } from "../core/errors.ts";
import { chooseCollections, collectionsCalled } from "../core/model/choose-collections.ts";
import { warning } from "../core/model/findings.ts";
import { suggest } from "../core/text/suggest.ts";
import { quote } from "../core/text/text.ts";
import type { Run, StateAndOptions } from "../run.ts";
import type { LedgerEntry, State } from "../state/index.ts";
import { parentOf } from "./parents.ts";

export function hasPages({ items, pages }: State, collectionId: string): boolean {
  return items.within(collectionId).some(({ id }) => pages.get(id));
}

/** Returns the layout of a collection, or without one that of the migration. */
export function layoutOf({ state, options }: StateAndOptions, collectionId = ""): Layout {
  const remembered = state.settings.get("layout");
  const common = remembered && state.pages.hasAny() ? remembered : (options.layout ?? remembered);
  return state.ledger.get(collectionId)?.layout ?? common ?? "pages";
}

/**
 * Returns the collections that a name in the config means. A mistyped one would go without its parent or its rule, so it
 * ends the run, unless the source may simply not have that collection.
 */
export function collectionsFor(
  { state, findings }: Pick<Run, "state" | "findings">,
  name: string,
  key: "parents" | "layouts" | "cleanup",
): LedgerEntry[] {
  const known = state.ledger.all();
  const titles = known.map(({ title }) => title);
  const hasSeenAll = known.some(({ source }) => source === "user-token");
  if (collectionsCalled(known, name).length > 0 || hasSeenAll || suggest(name, titles))
    return chooseCollections(known, [name], `"${key}" in the config`);
  findings.push(
    warning("parent-unmatched", `"${key}" in the config names ${quote(name)}, which this source does not have.`),
  );
  return [];
}

const MOVE_ADVICE = 'add --move to "migrate" or "sync", which takes the pages there with all that people did on them.';

/** Ends a run that names another common parent or layout than the pages have, unless it is to move them. */
export function refuseOtherDestination({ state, options }: StateAndOptions): void {
  if (options.move || !state.pages.hasAny()) return;
  const [parent, layout] = [state.settings.get("parent"), state.settings.get("layout")];
  if (layout && options.layout && options.layout !== layout)
    throw new Stop(
      "other-layout",
      `${options.state} records a migration with --layout ${layout}, and this run asks for ${options.layout}. ` +
        `Leave the layout out to go on with that one, or ${MOVE_ADVICE}`,
    );
  if (parent && options.parent && options.parent !== parent)
    throw new Stop(
      "other-parent",
      `${options.state} records a migration under ${notionUrl(parent)}, and this run names another parent. ` +
        `Leave the parent out to go on with that one, begin a second one with another --state, or ${MOVE_ADVICE}`,
    );
}

/** Records the parents and layouts that the config gives. One that contradicts a collection's pages needs `--move`. */
export function rememberDestinations(context: Pick<Run, "state" | "options" | "findings">): void {
  const { state, options } = context;
  const common = options.parent ?? state.settings.get("parent");
  for (const [name, pageId] of Object.entries(options.parents))
    for (const { id, title } of collectionsFor(context, name, "parents")) {
      const before = parentOf(state, id);
      state.ledger.update(id, { namedParent: pageId });
      if (!hasPages(state, id)) state.ledger.update(id, { parentId: pageId === common ? undefined : pageId });
      else if (before && before !== pageId && !options.move)
        throw new Stop(
          "other-parent",
          `${quote(title)} was migrated under ${notionUrl(before)}, and "parents" in the config names another page. Take it out of "parents", or ${MOVE_ADVICE}`,
        );
    }
  for (const [name, layout] of Object.entries(options.layouts))
    for (const { id, title } of collectionsFor(context, name, "layouts")) {
      const before = layoutOf(context, id);
      if (!hasPages(state, id) || before === layout) state.ledger.update(id, { layout });
      else if (!options.move)
        throw new Stop(
          "other-layout",
          `${quote(title)} was migrated with the layout ${before}, and "layouts" in the config asks for ${layout}. Take it out of "layouts", or ${MOVE_ADVICE}`,
        );
    }
}

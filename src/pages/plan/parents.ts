import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import { chooseCollections, collectionsCalled } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { suggest } from "../../core/text/suggest.ts";
import { quote } from "../../core/text/text.ts";
import type { Run, StateAndOptions } from "../../run.ts";
import type { LedgerEntry, State } from "../../state/index.ts";

/** Returns the page that a collection goes under. It is undefined while no parent has been named for it. */
export function parentOf(state: State, collectionId: string): string | undefined {
  return state.ledger.get(collectionId)?.parentId ?? state.settings.get("parent");
}

/** Returns the parent of a collection that is being written, which `load` has made sure of. */
export function requireParent(state: State, collectionId: string): string {
  const parentId = parentOf(state, collectionId);
  if (!parentId) throw new Error(`The state has no parent for the collection ${collectionId}.`);
  return parentId;
}

/** Returns the pages that collections have as a parent of their own. */
export function ownParents(state: State): string[] {
  return [...new Set(state.ledger.all().flatMap(({ parentId }) => parentId ?? []))];
}

function hasPages({ items, pages }: State, collectionId: string): boolean {
  return items.within(collectionId).some(({ id }) => pages.get(id));
}

/**
 * Returns the collections that a key of `parents` names. A mistyped key would send its collection under the common
 * parent, so it ends the run, unless the source may simply not have that collection.
 */
function collectionsFor({ state, findings }: Pick<Run, "state" | "findings">, name: string): LedgerEntry[] {
  const known = state.ledger.all();
  const titles = known.map(({ title }) => title);
  const hasSeenAll = known.some(({ source }) => source === "user-token");
  if (collectionsCalled(known, name).length > 0 || hasSeenAll || suggest(name, titles))
    return chooseCollections(known, [name], '"parents" in the config');
  const unmatched = warning(
    "parent-unmatched",
    `"parents" in the config names ${quote(name)}, which this source does not have.`,
  );
  if (!findings.some(({ message }) => message === unmatched.message)) findings.push(unmatched);
  return [];
}

/** Records the parents that the config gives. One that contradicts where a collection's pages stand is refused. */
export function rememberParents(context: Pick<Run, "state" | "options" | "findings">): void {
  const { state, options } = context;
  const common = options.parent ?? state.settings.get("parent");
  for (const [name, pageId] of Object.entries(options.parents)) {
    for (const { id, title } of collectionsFor(context, name)) {
      const before = parentOf(state, id);
      if (!hasPages(state, id)) state.ledger.update(id, { parentId: pageId === common ? undefined : pageId });
      else if (before && before !== pageId)
        throw new Stop(
          "other-parent",
          `${quote(title)} was migrated under ${notionUrl(before)}, and "parents" in the config names another page. ` +
            `Take it out of "parents", or run "rollback --collection ${id}" and then "migrate".`,
        );
    }
  }
}

/** Tells whether the user has said which page a collection goes under, even if that is the common parent. */
export function hasChosenParent({ options }: StateAndOptions, entry: LedgerEntry): boolean {
  return (
    entry.parentId !== undefined ||
    Object.keys(options.parents).some((name) => collectionsCalled([entry], name).length > 0)
  );
}

// This decides which collections a run may work on: none that is excluded, and no restricted one without consent.

import { notionUrl } from "../core/blocks/links.ts";
import { Stop } from "../core/errors.ts";
import { chooseCollections, collectionsCalled, isCalledAnyOf } from "../core/model/choose-collections.ts";
import { warning } from "../core/model/findings.ts";
import { suggest } from "../core/text/suggest.ts";
import { quote } from "../core/text/text.ts";
import type { Run, StateAndOptions } from "../run.ts";
import type { LedgerEntry, State } from "../state/index.ts";
import { isHandedOver } from "./handover.ts";
import { accessWarning, parentOf } from "./parents.ts";

type Deciding = Pick<Run, "state" | "options" | "findings">;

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
  findings.push(unmatched);
  return [];
}

/** Records the parents that the config gives. One that contradicts where a collection's pages stand is refused. */
function rememberParents(context: Pick<Run, "state" | "options" | "findings">): void {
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
            `Take it out of "parents", or run "rollback --collection ${id}" and then migrate it again, with the filter that it had.`,
        );
    }
  }
}

/** Tells whether the user has said which page a collection goes under, even if that is the common parent. */
function hasChosenParent({ options }: StateAndOptions, entry: LedgerEntry): boolean {
  return entry.parentId !== undefined || isCalledAnyOf(entry, Object.keys(options.parents));
}

/** Records what `--collection`, `--exclude-collection` and `parents` say about the collections that are known. */
export function recordChoices(context: Deciding): void {
  const { state, options } = context;
  const known = state.ledger.all();
  const { excludedCollections, namedCollections } = options;
  const excluded =
    excludedCollections.length > 0 ? chooseCollections(known, excludedCollections, "--exclude-collection") : [];
  const named = namedCollections.flatMap((name) => collectionsCalled(known, name));
  const both = excluded.find((entry) => named.includes(entry));
  if (both)
    throw new Stop(
      "usage",
      `Both --collection and --exclude-collection name ${quote(both.title)}. Choose one of them for it.`,
    );
  state.transaction(() => {
    for (const { id } of named) state.ledger.update(id, { excluded: undefined });
    for (const { id } of excluded) state.ledger.update(id, { excluded: true });
    rememberParents(context);
  });
}

export function isExcluded(state: State, collectionId: string): boolean {
  return state.ledger.get(collectionId)?.excluded === true;
}

/** Records who may read a collection, and notes it if fewer may than when its pages were made. */
export function recordReaders(
  { ledger, pages }: State,
  id: string,
  now: Pick<LedgerEntry, "readers" | "readersRefusal" | "restricted">,
): void {
  const before = ledger.get(id);
  const wasOpen = !!before?.readers && !before.restricted && pages.liveId(id) !== undefined;
  ledger.update(id, {
    ...now,
    restricted: now.restricted || undefined,
    newlyRestricted: (now.restricted && (wasOpen || before?.newlyRestricted)) || undefined,
  });
}

type Admitting = Deciding & Pick<Run, "progress" | "confirm" | "canAsk">;

/** `collections` in the config, or a sync's `--collection`, may be older than a new restriction, and so does not count for it. */
function isAgreedTo(context: Admitting, entry: LedgerEntry, syncing: boolean): boolean {
  const { collections, namedCollections } = context.options;
  if (hasChosenParent(context, entry)) return true;
  if (entry.newlyRestricted) return !syncing && isCalledAnyOf(entry, namedCollections);
  return entry.source !== "user-token" || collections.length > 0;
}

async function mayPublish(context: Admitting, entry: LedgerEntry, syncing: boolean): Promise<boolean> {
  const { options, progress } = context;
  const isAgreed = isAgreedTo(context, entry, syncing);
  const notice = `Collection ${quote(entry.title)}: ${accessWarning(entry).message}`;
  const question = entry.newlyRestricted ? "Bring its new and changed cards" : "Move it";
  if (!isAgreed && options.restricted === "hold") return false;
  if (!isAgreed && !options.restricted && context.canAsk && !options.dryRun)
    return context.confirm(`${notice}\n${question} under the common parent all the same?`);
  // One under a parent of its own is published to nobody new.
  progress[entry.parentId ? "debug" : "info"](`Warning [restricted-collection] ${notice}`);
  return true;
}

/**
 * Returns the collections that may be written. A restricted one is held back, or warned of now, if it has no page yet
 * or has only become restricted since.
 */
export async function admitCollections(
  context: Admitting,
  collectionIds: readonly string[],
  { syncing = false } = {},
): Promise<string[]> {
  const { state } = context;
  const admitted: string[] = [];
  for (const id of collectionIds) {
    const entry = state.ledger.get(id);
    const needsConsent =
      entry?.restricted && (entry.newlyRestricted || !state.pages.get(id)) && !isHandedOver(state, id);
    const isAdmitted = !needsConsent || (await mayPublish(context, entry, syncing));
    state.ledger.update(id, isAdmitted ? { held: undefined, newlyRestricted: undefined } : { held: true });
    if (isAdmitted) admitted.push(id);
  }
  return admitted;
}

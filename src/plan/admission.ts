// This decides which collections a run may work on: none that is excluded, and no restricted one without consent.

import { Stop } from "../core/errors.ts";
import { chooseCollections, collectionsCalled, isCalledAnyOf } from "../core/model/choose-collections.ts";
import { quote } from "../core/text/text.ts";
import type { Run, StateAndOptions } from "../run.ts";
import type { LedgerEntry, State } from "../state/index.ts";
import { rememberDestinations } from "./destinations.ts";
import { isHandedOver } from "./handover.ts";
import { hasMoved } from "./ledger.ts";
import { accessWarning } from "./parents.ts";
import { settleDecisions } from "./settle.ts";

type Deciding = Pick<Run, "state" | "options" | "findings">;

/** Tells whether the user has said which page a collection goes under, even if that is the common parent. */
function hasChosenParent({ options }: StateAndOptions, entry: LedgerEntry): boolean {
  const isMovedAlone = options.move && options.isParentFlagged && isCalledAnyOf(entry, options.namedCollections);
  return entry.parentId !== undefined || isMovedAlone || isCalledAnyOf(entry, Object.keys(options.parents));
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
    rememberDestinations(context);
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

/** What leaves a collection that is dropped or merged has had its readers checked by `settleDecisions`. */
function needsConsent(state: State, { id, restricted, newlyRestricted }: LedgerEntry): boolean {
  if (!restricted || isHandedOver(state, id) || state.items.droppedAs(id)) return false;
  const hasOwnPage = hasMoved(state, id) && state.pages.get(id)?.status !== "trashed";
  return !!newlyRestricted || !(hasOwnPage || state.decisions.get(id)?.publish);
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
  settleDecisions(state);
  for (const id of collectionIds) {
    const entry = state.ledger.get(id);
    const isAdmitted = !entry || !needsConsent(state, entry) || (await mayPublish(context, entry, syncing));
    state.ledger.update(id, isAdmitted ? { held: undefined, newlyRestricted: undefined } : { held: true });
    if (isAdmitted) admitted.push(id);
  }
  return admitted;
}

// This decides which collections a run may work on: none that is excluded, and no restricted one without consent.

import { notionUrl } from "../../core/blocks/links.ts";
import { Stop } from "../../core/errors.ts";
import { chooseCollections, collectionsCalled } from "../../core/model/choose-collections.ts";
import type { Finding } from "../../core/model/findings.ts";
import { warning } from "../../core/model/findings.ts";
import { quote } from "../../core/text/text.ts";
import type { Run } from "../../run.ts";
import type { LedgerEntry, State } from "../../state/index.ts";
import { hasChosenParent, rememberParents } from "./parents.ts";

type Deciding = Pick<Run, "state" | "options" | "findings">;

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

/** Returns the sentence that says who may read a restricted collection. */
export function describeReaders({ readers, readersRefusal }: LedgerEntry): string {
  if (readersRefusal) return `Guru does not say who may read it (${readersRefusal}), so it counts as restricted.`;
  if (!readers) return "Not everybody may read it in Guru.";
  return `In Guru only ${readers.map(({ name }) => name).join(", ") || "its owners"} may read it.`;
}

export const OWN_PARENT_ADVICE =
  'Make a page in Notion that only its readers can see, and name it under "parents" in the config.';

/** Returns the warning about a restricted collection that is not held back. */
export function accessWarning(entry: LedgerEntry): Finding {
  const consequence = entry.parentId
    ? `share its parent with its readers alone: ${notionUrl(entry.parentId)}`
    : `everybody who can see the parent page will see it. ${OWN_PARENT_ADVICE}`;
  return warning("restricted-collection", `${describeReaders(entry)} Permissions do not carry over: ${consequence}`);
}

type Admitting = Deciding & Pick<Run, "progress" | "confirm" | "canAsk">;

async function mayStart(context: Admitting, entry: LedgerEntry): Promise<boolean> {
  const { options, progress } = context;
  const isNamed = entry.source !== "user-token" || options.collections.length > 0 || hasChosenParent(context, entry);
  const notice = `Collection ${quote(entry.title)}: ${accessWarning(entry).message}`;
  if (!isNamed && options.restricted === "hold") return false;
  if (!isNamed && !options.restricted && context.canAsk && !options.dryRun)
    return context.confirm(`${notice}\nMove it under the common parent all the same?`);
  progress.info(`Warning [restricted-collection] ${notice}`);
  return true;
}

/** Returns the collections that may be written. A restricted one that has no page yet is held back, or warned of now. */
export async function admitCollections(context: Admitting, collectionIds: readonly string[]): Promise<string[]> {
  const { ledger, pages } = context.state;
  const admitted: string[] = [];
  for (const id of collectionIds) {
    const entry = ledger.get(id);
    const isAdmitted = !entry?.restricted || pages.get(id) !== undefined || (await mayStart(context, entry));
    ledger.update(id, { held: isAdmitted ? undefined : true });
    if (isAdmitted) admitted.push(id);
  }
  return admitted;
}

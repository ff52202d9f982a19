import { notionUrl } from "../core/blocks/links.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import type { LedgerEntry, State } from "../state/index.ts";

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

export function ownParents(state: State): string[] {
  return [...new Set(state.ledger.all().flatMap(({ parentId }) => parentId ?? []))];
}

/** Returns the sentence that says who may read a restricted collection. */
export function describeReaders({ readers, readersRefusal }: LedgerEntry): string {
  if (readersRefusal) return `Guru does not say who may read it (${readersRefusal}), so it counts as restricted.`;
  if (!readers) return "Not everybody may read it in Guru.";
  return `In Guru only ${readers.map(({ name }) => name.replace(/\s+/g, " ")).join(", ") || "its owners"} may read it.`;
}

export const COMMON_PARENT_ADVICE = "If the common parent is right for it, name that there.";

export const OWN_PARENT_ADVICE =
  'Make a page in Notion that only its readers can see, and name it under "parents" in the config.';

/** Returns the warning about a restricted collection that is not held back. */
export function accessWarning(entry: LedgerEntry): Finding {
  const consequence = entry.parentId
    ? `share its parent with its readers alone: ${notionUrl(entry.parentId)}`
    : `everybody who can see the parent page will see it. ${OWN_PARENT_ADVICE}`;
  return warning("restricted-collection", `${describeReaders(entry)} Permissions do not carry over: ${consequence}`);
}

/** Tells whether a collection is restricted, and the user has neither given it a parent of its own nor published it. */
export function lacksConsent({ ledger, decisions }: State, collectionId: string): boolean {
  const { restricted, parentId } = ledger.get(collectionId) ?? {};
  return !!restricted && !parentId && !decisions.get(collectionId)?.publish;
}

/** The same, but the user may also have said that the common parent is right for it. */
export function needsParent(state: State, collectionId: string): boolean {
  const { namedParent } = state.ledger.get(collectionId) ?? {};
  return lacksConsent(state, collectionId) && !(namedParent && namedParent === parentOf(state, collectionId));
}

/** Tells whether the pages of a restricted collection stand under the common parent, though nobody has chosen that. */
export function isExposed(state: State, collectionId: string): boolean {
  return needsParent(state, collectionId) && !!state.pages.liveId(collectionId) && !state.items.droppedAs(collectionId);
}

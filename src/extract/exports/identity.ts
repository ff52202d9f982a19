import { digest } from "../../core/digest.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { parseGuruLink } from "../../core/model/guru-urls.ts";
import type { Details } from "../../core/model/items.ts";
import { ledgerOf } from "../../plan/ledger.ts";
import type { State } from "../../state/index.ts";
import type { Extracted } from "../snapshot.ts";

/** One collection of an export has been found, and is ready to be stored. */
export interface ExportedCollection {
  id: string;
  title: string;
  /** Its file says nothing of who may read its cards. */
  isSilentOnReaders?: boolean;
  store(): Promise<void>;
  cards(): Iterable<Pick<Extracted, "id" | "title" | "details">>;
}

/** Returns an id for what an export leaves without one. The same export gives the same id. */
export function provisionalId(...names: string[]): string {
  return `export-${digest(names).slice(0, 16)}`;
}

/**
 * Returns the id of the collection that these cards belong to. One that the state has is found by its name, or else by
 * its cards.
 */
export function collectionIdFor(state: State, title: string, cardIds: readonly string[]): string {
  const named = ledgerOf(state).filter((each) => foldName(each.title) === foldName(title));
  const homes = cardIds.map((id) => state.items.get(id)?.collectionId);
  const home = homes.find((id) => id && homes.filter((other) => other === id).length > cardIds.length / 2);
  return (named.find(({ id }) => id === home) ?? named[0])?.id ?? home ?? provisionalId(foldName(title));
}

export function exportedCollection(id: string, title: string, description = ""): Extracted {
  return { id, kind: "collection", collectionId: id, title, details: { provisional: true }, content: description };
}

/** An export knows less than the API or another export did, and what it does not know stays as it was. */
export function withKnownDetails(state: State, item: Extracted): Extracted {
  const defined = Object.entries(item.details).filter(([, value]) => value !== undefined);
  const known = state.items.get(item.id)?.details;
  const details: Details = {
    ...known,
    ...Object.fromEntries(defined),
    provisional: known ? known.provisional : item.details.provisional,
  };
  return { ...item, details };
}

/** Returns the `<short id>/<Title>` in a card's or folder's address. */
export function slugIn(address: string | undefined): string | undefined {
  if (!address || !parseGuruLink(address)) return undefined;
  return /getguru\.com\/[\w-]+\/([^?#]+)/.exec(address.trim())?.[1];
}

// An export names its collection by title alone, and two collections may have the same. Taken for one, each would
// overwrite the other's folders, and any card or file of the same name.

import { foldName } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { refOf } from "../../core/model/guru-urls.ts";
import type { Item } from "../../core/model/items.ts";
import { quote } from "../../core/text/text.ts";
import { ledgerOf } from "../../plan/ledger.ts";
import { scopedRef } from "../../plan/links.ts";
import type { State } from "../../state/index.ts";
import type { ExtractContext } from "../context.ts";
import { collectionIdFor, provisionalId } from "./identity.ts";

interface BundledCard {
  /** The name of its files in the export. */
  key: string;
  title: string;
  guruId: string | undefined;
}

/** A collection export, as far as is needed to tell it from another. */
interface BundleIdentity {
  /** The name of its file or folder. */
  name: string;
  title: string;
  cards: readonly BundledCard[];
}

/** What a run knows of the collection exports that it has opened so far. */
export interface Bundles {
  opened: (BundleIdentity & { id: string })[];
  storedCards: Set<string>;
}

function shareACard(one: BundleIdentity, other: BundleIdentity): boolean {
  const nameOfCard = ({ key, title, guruId }: BundledCard): string => guruId ?? `${key} ${title}`;
  const names = new Set(one.cards.map(nameOfCard));
  return other.cards.some((card) => names.has(nameOfCard(card)));
}

function storedAs({ items }: State, collectionId: string, { key, guruId }: BundledCard): Item | undefined {
  const item = items.get(guruId ?? items.byRef(scopedRef(collectionId, refOf("card", key))) ?? "");
  return item?.collectionId === collectionId ? item : undefined;
}

function holdsACardOf(state: State, collectionId: string, { cards }: BundleIdentity): boolean {
  return cards.some((card) => {
    const stored = storedAs(state, collectionId, card);
    return stored !== undefined && (card.guruId !== undefined || foldName(stored.title) === foldName(card.title));
  });
}

/** Returns the id of an export's collection, and warns if another export has its title. */
export function bundleIdFor(
  { state, findings }: Pick<ExtractContext, "state" | "findings">,
  bundle: BundleIdentity,
  opened: Bundles["opened"],
): string {
  const { name, title, cards } = bundle;
  const hasTitle = (other: { title: string }): boolean => foldName(other.title) === foldName(title);
  const [twins, known] = [opened.filter(hasTitle), ledgerOf(state).filter(hasTitle)];
  const isFree = ({ id }: { id: string }): boolean => !twins.some((twin) => twin.id === id);
  const home =
    known.find(({ id }) => holdsACardOf(state, id, bundle)) ??
    twins.find((twin) => shareACard(twin, bundle)) ??
    known.filter(isFree).find(({ exportName }) => exportName === name);
  const usual = collectionIdFor(state, title, cards.flatMap(({ guruId }) => guruId ?? []).slice(0, 50));
  // An export that only adds cards to an earlier one may be a further part of it.
  const wouldOverwrite =
    state.ledger.get(usual)?.exportName && cards.some((card) => !card.guruId && storedAs(state, usual, card));
  const apart = provisionalId(foldName(title), name, String(twins.filter((twin) => twin.name === name).length));
  const id = home?.id ?? (wouldOverwrite || !isFree({ id: usual }) ? apart : usual);
  const other = twins[0]?.name ?? (home ? undefined : known.find(({ exportName }) => exportName)?.exportName);
  if (other) {
    const isJoined = twins[0] ? !isFree({ id }) : id === usual;
    const fate = isJoined ? "Both go into one collection" : "Each becomes a collection of that name";
    const message = `The exports ${quote(other)} and ${quote(name)} have the same title, ${quote(title)}. ${fate}. To tell them apart, change "Title" in collection.yaml.`;
    findings.push(warning("export-title", message));
  }
  opened.push({ ...bundle, id });
  return id;
}

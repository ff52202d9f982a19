import { Stop } from "../core/errors.ts";
import type { Item } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import type { Stance } from "../pages/reconcile/index.ts";
import { conditionOf } from "../plan/condition.ts";
import { titleOf } from "../plan/decided.ts";
import { folderChainsOf, pathOf } from "../plan/folders.ts";
import { isHandedOver } from "../plan/handover.ts";
import { namesItem, refuseAmbiguous } from "../plan/match-names.ts";
import type { Outline } from "../plan/outline.ts";
import type { StageContext } from "../run.ts";
import type { State } from "../state/index.ts";

/** The user's decisions about people's work, by the id of the item. */
export type Stances = ReadonlyMap<string, Stance>;

function named(state: State, known: readonly Item[], flag: string, names: readonly string[]): Item[] {
  const placeOf = (item: Item): string =>
    pathOf(state, folderChainsOf(state, item)[0]?.at(-1)?.id ?? item.collectionId).join(" / ");
  // A card that is left out and has no page, such as an archived one that a new card has replaced, cannot be meant.
  const withPages = known.filter(({ id, leftOut }) => !leftOut || state.pages.liveId(id));
  const renamed = withPages.map((item) => ({ ...item, title: titleOf(state, item) }));
  return names.flatMap((name) => {
    // A title is the one in Notion, or else the one in Guru.
    const candidates = renamed.some((each) => namesItem(name, each)) ? renamed : withPages;
    refuseAmbiguous(flag, name, candidates, placeOf);
    const item = [...candidates, ...known].find((each) => namesItem(name, each));
    if (item) return item;
    throw new Stop(
      "usage",
      `${flag} names ${quote(name)}, which is no card of these collections. Give a card's id, address or title.`,
    );
  });
}

function refuseHandedOver(state: State, names: readonly string[]): void {
  const all = names.length > 0 ? state.pages.itemIds().map((id) => state.items.require(id)) : [];
  for (const name of names) {
    const items = all.filter((item) => namesItem(name, item));
    if (items.length > 0 && items.every(({ id }) => isHandedOver(state, id)))
      throw new Stop(
        "usage",
        `The page of ${quote(name)} was handed over, so --force and --keep do not reach it. Edit it in Notion.`,
      );
  }
}

/**
 * Returns what `--force` and `--keep` are for. A bare `--force` is for the items with a problem from an earlier run, so
 * this has to be asked before the run has any. Neither reaches beyond the scope.
 */
export function stancesOf({ state, options, scope }: Pick<StageContext, "state" | "options" | "scope">): Stances {
  const { force, keep, keepsAll } = options;
  if (force === false && keep.length === 0 && !keepsAll) return new Map();
  if (force === true && keepsAll)
    throw new Stop("usage", "Both --force and --keep are for every page. Name the cards for one of them.");
  refuseHandedOver(state, [...(Array.isArray(force) ? force : []), ...keep]);
  const known = state.items.detailedWithin(...scope.collectionIds);
  // A page that was handed over is out of reach, and may still be the one that a title means.
  const handedOver = options.collections.length === 0 ? state.facts.handedOver() : [];
  const nameable = [
    ...known,
    ...handedOver
      .map((id) => state.items.require(id))
      .filter(({ collectionId }) => !scope.collectionIds.includes(collectionId)),
  ];
  const stances = new Map<string, Stance>();
  // A page that is to go does so, unless it has been found to hold people's work.
  for (const { id, leftOut } of keepsAll ? known : [])
    if (state.pages.liveId(id) && (!leftOut || state.facts.get(id, "resistsPruning"))) stances.set(id, { keep: true });
  for (const { id } of force === true ? known : [])
    if (conditionOf(state, id).needsRepair) stances.set(id, { force: "reported" });
  for (const { id } of named(state, nameable, "--force", Array.isArray(force) ? force : []))
    stances.set(id, { force: "all" });
  for (const { id, title } of named(state, nameable, "--keep", keep)) {
    if (stances.get(id)?.force === "all")
      throw new Stop("usage", `Both --force and --keep name ${quote(title)}. Choose one of them for it.`);
    stances.set(id, { keep: true });
  }
  for (const id of scope.skipped) stances.delete(id);
  return stances;
}

export function idsWith(stances: Stances, stance: keyof Stance, outline: Outline): Set<string> {
  return new Set(outline.items.flatMap(({ id }) => (stances.get(id)?.[stance] ? [id] : [])));
}

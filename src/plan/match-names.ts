import { Stop } from "../core/errors.ts";
import { foldName } from "../core/model/choose-collections.ts";
import { parseGuruLink, shortIdOf } from "../core/model/guru-urls.ts";
import { type Item, withoutCategory } from "../core/model/items.ts";
import { quote } from "../core/text/text.ts";
import type { State } from "../state/index.ts";
import { folderChainsOf } from "./folders.ts";
import { usualUrl } from "./header.ts";

/**
 * Returns a key for each thing that a user's name for an item may be: a title, an id, a short id, or an address with
 * one of those in it.
 */
export function nameKeys(name: string): string[] {
  const ids = parseGuruLink(name)?.refs.map((ref) => ref.replace(/^\w+:/, "")) ?? [name.trim()];
  return [`title ${foldName(name)}`, ...ids.flatMap((id) => [`id ${id.toLowerCase()}`, `short ${shortIdOf(id)}`])];
}

type Named = Omit<Item, "leftOut">;

export function keysOf({ id, title, details }: Named): string[] {
  return [
    `title ${foldName(title)}`,
    `id ${id.toLowerCase()}`,
    ...(details.slug ? [`short ${shortIdOf(details.slug)}`] : []),
  ];
}

export function namesItem(name: string, item: Named): boolean {
  return nameKeys(name).some((key) => keysOf(item).includes(key));
}

/** Ends the run if a name fits several of these items, and says where each of them is. */
export function refuseAmbiguous<T extends Named>(
  flag: string,
  name: string,
  items: readonly T[],
  placeOf: (item: T) => string,
): void {
  const fitting = items.filter((item) => namesItem(name, item));
  if (fitting.length < 2) return;
  const choices = fitting.map((item) => `${usualUrl(item)} (${placeOf(item)})`);
  throw new Stop(
    "usage",
    `${flag} names ${quote(name)}, and ${fitting.length} are called so. Nothing was written. Give the address of the one that you mean: ${choices.join(" or ")}`,
  );
}

/** A tag such as `Region:EMEA` may be named with its category or without. */
export function hasTag({ details }: Item, tag: string): boolean {
  return (details.tags ?? []).some((each) =>
    [each, withoutCategory(each)].some((form) => foldName(form) === foldName(tag)),
  );
}

/** Tells whether a card is in that folder or below it. The folder may be given as a path, such as `Billing/Refunds`. */
export function inFolder(state: State, card: Item, folder: string): boolean {
  const path = foldName(folder).replace(/ ?\/ ?/g, "/");
  return folderChainsOf(state, card).some((chain) => {
    const titles = [state.items.require(card.collectionId), ...chain].map(({ title }) =>
      foldName(title).replace(/ ?\/ ?/g, "/"),
    );
    return (
      chain.some((each) => namesItem(folder, each)) ||
      (path.includes("/") && `/${titles.join("/")}/`.includes(`/${path}/`))
    );
  });
}

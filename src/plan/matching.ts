import { shortIdOf } from "../guru-urls.ts";
import type { Item } from "../items.ts";
import { foldName } from "../scope.ts";
import type { State } from "../state/index.ts";
import { folderChainsOf } from "./outline.ts";

/** Whether a name that the user gave means this item: its id, short id, address or title. */
export function namesItem(name: string, { id, title, details }: Item): boolean {
  const parts = name.trim().split(/[/?=&#]/);
  const shortId = shortIdOf(details.slug);
  return (
    parts.some((part) => part.toLowerCase() === id.toLowerCase() || part === shortId) ||
    foldName(name) === foldName(title)
  );
}

/** An export writes a tag with its category, as `Region:EMEA`, and the API without. */
export function hasTag({ details }: Item, tag: string): boolean {
  return (details.tags ?? []).some((each) =>
    [each, each.replace(/^[^:]*:/, "")].some((form) => foldName(form) === foldName(tag)),
  );
}

/** Whether a card is in that folder or below it. The folder may be given as a path, such as `Billing/Refunds`. */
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

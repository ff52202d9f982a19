import { groupBy } from "../core/group.ts";
import { foldName } from "../core/model/choose-collections.ts";
import { titleOf } from "../plan/decided.ts";
import type { State } from "../state/index.ts";
import type { Notices, Rename } from "./notices.ts";

/** Any shell takes such a title in double quotes. */
export const PLAIN_TITLE = /^[\p{L}\p{N}][\p{L}\p{N} &,.()?:+-]{0,59}$/u;

/** Returns a function that puts a title in the place of each id of a command, where that title means nothing else. */
export function namesForIds(state: State, notices: Notices): Rename {
  const collections = state.ledger.all();
  const ofCollections = groupBy(collections, ({ title }) => foldName(title));
  let ofItems: Map<string, unknown[]> | undefined;
  const titlesOfItems = (): string[] =>
    collections
      .flatMap(({ id }) => state.items.within(id))
      .flatMap((item) => [...new Set([item.title, titleOf(state, item)])]);
  const rivalsAfter = (flag: string): ReadonlyMap<string, unknown[]> | undefined => {
    if (/^--(exclude-)?collection$/.test(flag)) return ofCollections;
    if (!/^--(keep|force|card)$/.test(flag)) return undefined;
    ofItems ??= groupBy(titlesOfItems(), foldName);
    return ofItems;
  };
  return (args) =>
    args.map((arg, index) => {
      const rivals = rivalsAfter(args[index - 1] ?? "");
      const title = (rivals && notices.subjectOf(arg)?.title) ?? "";
      // A filter knows a card by its title in Guru alone.
      const isRenamed = title !== (state.items.get(arg)?.title ?? title);
      const isClear = PLAIN_TITLE.test(title) && rivals?.get(foldName(title))?.length === 1;
      return isClear && !(isRenamed && args.includes("--card")) ? title : arg;
    });
}

import { Stop } from "../errors.ts";
import { suggest } from "../text/suggest.ts";
import { quote } from "../text/text.ts";
import { shortIdOf } from "./guru-urls.ts";

interface Named {
  id: string;
  title: string;
  slug?: string | undefined;
}

export function foldName(name: string): string {
  return name.normalize("NFKC").replace(/\s+/g, " ").trim().toLowerCase();
}

export function collectionsCalled<T extends Named>(known: readonly T[], name: string): T[] {
  const byId = known.find(({ id, slug }) => foldName(id) === foldName(name) || shortIdOf(slug) === name.trim());
  return byId ? [byId] : known.filter(({ title }) => foldName(title) === foldName(name));
}

export function isCalledAnyOf(collection: Named, names: readonly string[]): boolean {
  return names.some((name) => collectionsCalled([collection], name).length > 0);
}

/** Returns the collections that a flag or config key names, in their own order, or all of them if it names none. */
export function chooseCollections<T extends Named>(
  known: readonly T[],
  wanted: readonly string[],
  namedBy = "--collection",
): T[] {
  const list = (collections: readonly T[]): string =>
    collections.map(({ id, title }) => `\n  ${title.replace(/\s+/g, " ")} (${id})`).join("") || " none";
  const chosen = wanted.map((name) => {
    const matches = collectionsCalled(known, name);
    if (matches.length === 1) return matches[0];
    if (matches.length > 1)
      throw new Stop("usage", `Several collections are called ${quote(name)}. Name one by its id:${list(matches)}`);
    const hint = suggest(
      name,
      known.map(({ title }) => title),
    );
    throw new Stop(
      "unknown-collection",
      `There is no collection ${quote(name)}.${hint} Give ${namedBy} one of these:${list(known)}`,
    );
  });
  return known.filter((collection) => wanted.length === 0 || chosen.includes(collection));
}

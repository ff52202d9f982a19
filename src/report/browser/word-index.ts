// An index says for each word where it stands. If the pages 3 and 8 have "refund", its places may read "3:0,2041 8:2007":
// the first word of the title and the 42nd of the text of one, and the 8th of the text of the other.

import { isUnspaced, wordsOf } from "./words.ts";

/** What can be searched of a page. Its place is its collection and its folders. */
export interface Searchable {
  title: string;
  place: string;
  text: string;
}

/** The words of each field are counted from here. */
export const FIRST_POSITION = { title: 0, place: 1000, text: 2000 };

export type Entry = [word: string, places: string];

/** A large index comes in parts, so a search asks only for what one word needs. Either answer may hold more. */
export interface WordIndex {
  startingLike(word: string): Promise<readonly Entry[]>;
  endingLike(word: string): Promise<readonly string[]>;
  titleOf(page: number): string;
}

/** What an archive's search loads first. */
export interface SearchContents {
  parts: number;
  textsAFile: number;
  pages: [title: string, href: string, place: string, refs: string[]][];
}

/** Returns the entries that one page adds to an index. */
export function entriesOf(page: number, fields: Searchable): Map<string, string> {
  const entries = new Map<string, string>();
  const add = (word: string, position: number): void => {
    const before = entries.get(word);
    entries.set(word, before ? `${before},${position}` : `${page}:${position}`);
  };
  for (const field of ["title", "place", "text"] as const) {
    let position = FIRST_POSITION[field];
    for (const { whole, parts } of wordsOf(field === "text" ? fields.text : fields[field].slice(0, 990))) {
      for (const form of [whole, ...parts]) add(form, position);
      position++;
    }
  }
  return entries;
}

export function readPlaces(places: string): [page: number, positions: number[]][] {
  return places.split(" ").map((place) => {
    const [page, positions = ""] = place.split(":");
    return [Number(page), positions.split(",").map(Number)];
  });
}

function partFor(letters: readonly string[], parts: number): number {
  return letters.reduce((sum, letter) => (sum * 131 + (letter.codePointAt(0) ?? 0)) % 1_000_003, 0) % parts;
}

/** Returns which part of an index has a word, and with it all the words that begin as it does. */
export function partByStart(word: string, parts: number): number {
  return partFor([...word.slice(0, 4)].slice(0, isUnspaced(word) ? 1 : 2), parts);
}

export function partByEnd(word: string, parts: number): number {
  return partFor([...word].slice(-2), parts);
}

/** A slip of the finger is forgiven in such a word alone. In a short one, or in a number, it makes another. */
export function mayBeMistyped(word: string): boolean {
  return /^\p{L}{4,}$/u.test(word);
}

/** Returns an index of pages that are at hand. It is built by the first search. */
export function indexOf(pages: readonly Searchable[]): WordIndex {
  let all: Entry[] | undefined;
  const build = (): Entry[] => {
    const index = new Map<string, string>();
    for (const [number, page] of pages.entries())
      for (const [word, place] of entriesOf(number, page))
        index.set(word, index.has(word) ? `${index.get(word)} ${place}` : place);
    return [...index];
  };
  return {
    async startingLike() {
      all ??= build();
      return all;
    },
    // The answer above has every word already.
    endingLike: async () => [],
    titleOf: (page) => pages[page]?.title ?? "",
  };
}

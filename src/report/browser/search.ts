// The one search of the report, the archive and the finder. A page has to have every word of a query: as it is typed, as
// the start of a longer one, or in another form, as "refund" for "refunds". A word that no page has is taken for a slip.
// Words in quotes have to stand in that order.

import { stemmer } from "stemmer";
import { type Entry, FIRST_POSITION, mayBeMistyped, readPlaces, type WordIndex } from "./word-index.ts";
import { isUnspaced, type Word, wordsOf } from "./words.ts";

export interface Hit {
  score: number;
  /** The first place in the page's text that matches, counted in words. */
  at?: number;
}

export interface Found {
  /** The best come first. */
  pages: (Hit & { page: number })[];
  /** The words of the index that have matched. */
  words: Set<string>;
}

type Hits = Map<number, Hit>;

const CLOSENESS = { same: 1, form: 0.8, start: 0.6, slip: 0.5 };

/** One word in a title counts for more than all that a text can gather. */
function hitAt(positions: readonly number[], closeness: number): Hit {
  const [first = 0] = positions;
  const inText = positions.filter((position) => position >= FIRST_POSITION.text);
  const weight = first < FIRST_POSITION.place ? 1000 : first < FIRST_POSITION.text ? 4 : Math.min(inText.length, 3);
  return { score: weight * closeness, at: inText[0] && inText[0] - FIRST_POSITION.text };
}

/** Returns the pages that are among either hits, each with its better one. */
function either(hits: Hits, more: Iterable<[number, Hit]>): Hits {
  for (const [page, hit] of more) if (hit.score > (hits.get(page)?.score ?? 0)) hits.set(page, hit);
  return hits;
}

function all([first, ...others]: readonly Hits[]): Hits {
  const hits: Hits = new Map(first);
  for (const other of others)
    for (const [page, { score, at }] of hits) {
      const hit = other.get(page);
      if (hit) hits.set(page, { score: score + hit.score, at: at ?? hit.at });
      else hits.delete(page);
    }
  return hits;
}

function closenessTo(typed: string): (word: string) => number {
  const [stem, start] = [stemmer(typed), typed.slice(0, 2)];
  const mayGoOn = typed.length > 1 || isUnspaced(typed);
  return (word) => {
    if (!word.startsWith(start)) return 0;
    if (word === typed) return CLOSENESS.same;
    if (stem.length > 2 && word.startsWith(stem.slice(0, -1)) && stemmer(word) === stem) return CLOSENESS.form;
    return mayGoOn && word.startsWith(typed) ? CLOSENESS.start : 0;
  };
}

/** Tells whether two words differ in one letter, or in the order of two. */
function isOneSlipApart(a: string, b: string): boolean {
  let [start, end] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  const [x, y] = [a.slice(start, a.length - end), b.slice(start, b.length - end)];
  return (x.length < 2 && y.length < 2) || (x.length === 2 && y === `${x[1]}${x[0]}`);
}

/** Doubled letters are wrong so often that they do not count as the one slip. */
function isSlipFor(typed: string): (word: string) => boolean {
  const single = (word: string): string => word.replace(/(.)\1/g, "$1");
  const forms = [typed, ...(typed.length > 5 ? [single(typed), typed.replace(/s$/, "")] : [])];
  return (word) =>
    Math.abs(word.length - typed.length) < 4 &&
    forms.some((form) => isOneSlipApart(form, word) || (typed.length > 5 && isOneSlipApart(form, single(word))));
}

class Searching {
  readonly words = new Set<string>();
  readonly #index: WordIndex;

  constructor(index: WordIndex) {
    this.#index = index;
  }

  #hits(entries: readonly Entry[], closenessOf: (word: string) => number): Hits {
    const hits: Hits = new Map();
    for (const [word, places] of entries) {
      const closeness = closenessOf(word);
      if (closeness === 0) continue;
      this.words.add(word);
      either(
        hits,
        readPlaces(places).map(([page, positions]) => [page, hitAt(positions, closeness)]),
      );
    }
    return hits;
  }

  async #typed(typed: string): Promise<Hits> {
    return this.#hits(await this.#index.startingLike(typed), closenessTo(typed));
  }

  /** A slip leaves the start of a word as it was, or its end. In a short word a swap may change both. */
  async #mistyped(typed: string): Promise<Hits> {
    const swapped = `${typed[0]}${typed[2]}${typed[1]}${typed.slice(3)}`;
    const [starting, ending] = [await this.#index.startingLike(typed), await this.#index.endingLike(typed)];
    const meant = new Set([...starting.map(([word]) => word), ...ending, swapped].filter(isSlipFor(typed)));
    const hits: Hits = new Map();
    for (const word of meant) {
      const closenessOf = closenessTo(word);
      const isMeant = (each: string): number => (closenessOf(each) > CLOSENESS.start ? CLOSENESS.slip : 0);
      either(hits, this.#hits(await this.#index.startingLike(word), isMeant));
    }
    return hits;
  }

  async word({ whole, parts }: Word): Promise<Hits> {
    const apart = all(await Promise.all(parts.map((part) => this.#typed(part))));
    const hits = either(await this.#typed(whole), apart);
    return hits.size === 0 && mayBeMistyped(whole) ? this.#mistyped(whole) : hits;
  }

  async #positions(typed: string): Promise<Map<number, number[]>> {
    const positions = new Map<number, number[]>();
    for (const [word, places] of await this.#index.startingLike(typed)) {
      if (word !== typed && !(isUnspaced(typed) && word.startsWith(typed))) continue;
      this.words.add(word);
      for (const [page, own] of readPlaces(places)) positions.set(page, own.concat(positions.get(page) ?? []));
    }
    return positions;
  }

  /** The parts of a word with a hyphen share its position, so the next word may stand at the same one. */
  async #inOrder(words: readonly string[]): Promise<Hits> {
    const [first = new Map<number, number[]>(), ...rest] = await Promise.all(
      words.map((word) => this.#positions(word)),
    );
    const hits: Hits = new Map();
    for (const [page, starts] of first) {
      let ends = starts;
      for (const [index, next] of rest.entries()) {
        const [before, mayShare] = [new Set(ends), words[index] !== words[index + 1]];
        ends = (next.get(page) ?? []).filter((at) => before.has(at - 1) || (mayShare && before.has(at)));
      }
      if (ends.length > 0)
        hits.set(
          page,
          hitAt(
            ends.toSorted((a, b) => a - b),
            words.length,
          ),
        );
    }
    return hits;
  }

  async phrase(words: readonly Word[]): Promise<Hits> {
    const joined = await this.#inOrder(words.map(({ whole }) => whole));
    if (words.every(({ parts }) => parts.length === 0)) return joined;
    return either(joined, await this.#inOrder(words.flatMap(({ whole, parts }) => (parts[0] ? parts : whole))));
  }
}

export async function search(query: string, index: WordIndex): Promise<Found> {
  const searching = new Searching(index);
  const pieces = query.split(/["“”„«»]/).map((piece) => [...wordsOf(piece)]);
  // A quote that is still open is no phrase yet, since its last word may be half typed.
  const isPhrase = (at: number): boolean => at % 2 === 1 && at < pieces.length - 1;
  const phrases = pieces.filter((words, at) => isPhrase(at) && words.length > 0);
  const loose = pieces.flatMap((words, at) => (isPhrase(at) ? [] : words));
  const last = pieces.at(-1)?.at(-1)?.whole ?? "";
  // One letter at the end may be a word, as in "plan b", or the start of any. So it only raises the pages that have it.
  const optional = last.length === 1 && !isUnspaced(last) && loose.length + phrases.length > 1 && loose.pop();
  const hits = all(
    await Promise.all([
      ...phrases.map((words) => searching.phrase(words)),
      ...loose.map((word) => searching.word(word)),
    ]),
  );
  const raised = optional ? await searching.word(optional) : undefined;
  const pages = [...hits].map(([page, { score, at }]) => ({
    page,
    at,
    score: score + (raised?.get(page)?.score ?? 0),
  }));
  pages.sort(
    (a, b) => b.score - a.score || index.titleOf(a.page).length - index.titleOf(b.page).length || a.page - b.page,
  );
  return { pages, words: searching.words };
}

import { diffArrays } from "diff";
import { tally } from "../core/group.ts";

/** Two texts that differ in more words than this are not worth marking. */
const MOST_CHANGES = 1500;

const PARTS =
  /<a class="absent"[^>]*>[^<]*|<[^>]*>|&#?\w+;|[\p{No}\p{Lm}]+|[\p{Lu}\p{Ll}\p{Lt}\p{Lo}\p{Nd}\p{Nl}\p{M}]+|\s+|[^<]\p{M}*|</gu;

/** Splits HTML into words. This package wrote or sanitised it, so `<` and `>` stand in tags alone. What stands in for a picture or a player is no words of the card. */
class Words {
  marked = 0;
  readonly #parts: string[];
  /** The indexes of the parts that are compared. */
  readonly #indexes: number[];
  readonly #isExact: boolean;
  #at = 0;

  constructor(html: string, isExact: boolean) {
    const compared = isExact ? /^[^<\s]/ : /^[\p{L}\p{N}]/u;
    this.#isExact = isExact;
    this.#parts = html.match(PARTS) ?? [];
    this.#indexes = this.#parts.flatMap((part, index) => (compared.test(part) ? [index] : []));
  }

  /** A raised "²" is a word of its own, and in a copy the same as the "2" that the card raises with a tag. */
  #wordAt(index: number): string {
    return (this.#parts[index] ?? "").normalize(this.#isExact ? "NFC" : "NFKC");
  }

  get list(): string[] {
    return this.#indexes.map((index) => this.#wordAt(index));
  }

  get html(): string {
    return this.#parts.join("");
  }

  /** Goes on by this many words. Given a mark, it puts that on those which `surplus` has, and takes them out of it. */
  pass(count: number, mark?: string, surplus?: Map<string, number>): void {
    for (const index of mark ? this.#indexes.slice(this.#at, this.#at + count) : []) {
      const word = this.#wordAt(index);
      const left = surplus?.get(word) ?? 0;
      if (left <= 0) continue;
      surplus?.set(word, left - 1);
      this.#parts[index] = `<mark class="${mark}">${this.#parts[index]}</mark>`;
      this.marked++;
    }
    this.#at += count;
  }
}

export interface Marked {
  html: string;
  marked: number;
}

function surplusOf(words: readonly string[], others: readonly string[]): Map<string, number> {
  const counts = tally(words);
  for (const word of others) counts.set(word, (counts.get(word) ?? 0) - 1);
  return counts;
}

/**
 * Marks the words that stand on one side only, or returns undefined if there are too many. A copy may move words, as into a
 * column, and add signs. Between two versions those are changes too, and `isExact` marks them.
 */
export function markDifferences(
  beforeHtml: string,
  afterHtml: string,
  { isExact = false } = {},
): [Marked, Marked] | undefined {
  const [before, after] = [new Words(beforeHtml, isExact), new Words(afterHtml, isExact)];
  const changes = diffArrays(before.list, after.list, { maxEditLength: MOST_CHANGES });
  const lost = surplusOf(before.list, isExact ? [] : after.list);
  const gained = surplusOf(after.list, isExact ? [] : before.list);
  for (const { added, removed, count } of changes ?? []) {
    if (!added) before.pass(count, removed ? "lost" : undefined, lost);
    if (!removed) after.pass(count, added ? "added" : undefined, gained);
  }
  return changes && [before, after];
}

import { make } from "./dom.ts";
import { type Word, wordsOf } from "./words.ts";

const WORDS_BEFORE = 10;
const WORDS_AFTER = 22;

/** Returns the part of a text around its word number `at`, with the words that were found marked. */
export function excerpt(text: string, at: number, found: ReadonlySet<string>): (Node | string)[] {
  const shown: Word[] = [];
  let count = 0;
  for (const word of wordsOf(text)) {
    if (count > at + WORDS_AFTER) break;
    if (count++ >= at - WORDS_BEFORE) shown.push(word);
  }
  const isCut = count > at + WORDS_AFTER;
  let from = at > WORDS_BEFORE ? (shown[0]?.start ?? text.length) : 0;
  const pieces: (Node | string)[] = from > 0 ? ["… "] : [];
  for (const { start, end, whole, parts } of shown) {
    if (![whole, ...parts].some((form) => found.has(form))) continue;
    pieces.push(text.slice(from, start), make("mark", "", text.slice(start, end)));
    from = end;
  }
  return [...pieces, isCut ? `${text.slice(from, shown.at(-1)?.end)} …` : text.slice(from, from + 400)];
}

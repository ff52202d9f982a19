import type { Block, Span } from "../../core/blocks/model.ts";
import { flatten, plainText, spansOf } from "../../core/blocks/tree.ts";
import { concatMap, tally } from "../../core/group.ts";
import type { Words } from "./source-words.ts";

/** In a visible text, all white space has this code or a lower one. */
const SPACE = 0x20;

/** Returns a text without what does not show, and with raised or lowered characters on the line. */
function visible(text: string): string {
  if (!/[^ -~\n\t]/.test(text)) return text;
  return text
    .replace(/[^\S\n]|\ufeff/g, " ")
    .replace(/[^\P{Cc}\n]|[\p{Cf}\p{Cs}\ufffd]/gu, "")
    .normalize("NFKD")
    .replace(/[−–]/g, "-");
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** An alert's `[!NOTE]` becomes the title of its callout, and need not be there as it is written. */
function wantedOf(word: string): string {
  return visible(word)
    .replace(/\s/g, "")
    .replace(/^\[![\w-]+\][+-]?/, "");
}

/** Returns each text of the blocks as its spans. A file's name is a text too. */
function textsIn(blocks: readonly Block[]): Span[][] {
  const texts: Span[][] = [];
  for (const block of flatten(blocks)) {
    if (block.type === "attachment" && !block.picture) texts.push([{ text: block.label }]);
    for (const spans of spansOf(block)) texts.push(spans);
  }
  return texts;
}

/** Takes the white space out of a text's codes, marks the place of each in `starts`, and returns how many are left. */
function closeUp(codes: Uint16Array, starts: Uint8Array): number {
  let place = 0;
  for (let index = 0; index < codes.length; index++) {
    const code = codes[index] ?? 0;
    if (code > SPACE) codes[place++] = code;
    else starts[place] = 1;
  }
  return place;
}

/** Returns the text of the blocks without white space, and a 1 for each place in it where a word starts. */
function readBlocks(blocks: readonly Block[]): { text: string; starts: Uint8Array } {
  const spaced = textsIn(blocks)
    .map((spans) => visible(plainText(spans)))
    .join(" ");
  const codes = Buffer.from(spaced, "utf16le");
  const starts = new Uint8Array(spaced.length + 1).fill(1, 0, 1);
  const length = closeUp(new Uint16Array(codes.buffer, codes.byteOffset, spaced.length), starts);
  return { text: codes.toString("utf16le", 0, length * 2), starts };
}

/** Returns where the words end in a text without white space, if they stand right at `from`. */
function endOfMatch(text: string, from: number, words: string): number | undefined {
  let at = from;
  for (let index = 0; index < words.length; index++) {
    const code = words.charCodeAt(index);
    if (code > SPACE && code !== text.charCodeAt(at++)) return undefined;
  }
  return at;
}

/**
 * Returns the source's words that the blocks lack, show out of order, or glue to the line before. The blocks may hold
 * more, such as list markers and addresses. An empty answer is exact; after a first loss, later words may be named too.
 */
export function lostWords(source: readonly Words[], blocks: readonly Block[]): string[] {
  const { text, starts } = readBlocks(blocks);
  const lost: string[] = [];
  let cursor = 0;
  for (const { text: words, startsLine, anywhere } of source) {
    const end = anywhere || (startsLine && !starts[cursor]) ? undefined : endOfMatch(text, cursor, visible(words));
    if (end !== undefined) {
      cursor = end;
      continue;
    }
    let isFirst = true;
    for (const { 0: word } of words.matchAll(/\S+/g)) {
      const wanted = wantedOf(word);
      let at = text.indexOf(wanted, anywhere ? 0 : cursor);
      if (startsLine && isFirst && wanted && at === cursor && !starts[at]) at = text.indexOf(wanted, cursor + 1);
      if (at < 0) lost.push(word);
      else if (!anywhere) cursor = at + wanted.length;
      isFirst = false;
    }
  }
  return lost;
}

/** Takes one of a text out of a tally, and tells whether there was one. */
function take(counts: Map<string, number>, text: string): boolean {
  const count = counts.get(text) ?? 0;
  if (count > 0) counts.set(text, count - 1);
  return count > 0;
}

/** Returns the words that the blocks lack, in whichever order they stand. Columns are read downwards, and not by rows. */
export function lackingWords(source: readonly Words[], blocks: readonly Block[]): string[] {
  // Most of the source stands in the blocks span for span. Only the rest is compared word by word.
  const texts = textsIn(blocks);
  const spare = tally(concatMap(texts, (spans) => spans.map(({ text }) => text.trim())));
  const unmatched = source.filter(({ text }) => !take(spare, text.trim()));
  if (unmatched.length === 0) return [];
  const rest = texts.map((spans) => plainText(spans.filter(({ text }) => take(spare, text.trim()))));
  const shown = wordsOf(visible(rest.join(" ")));
  const counts = tally(shown);
  // A word of the source may be only a part of one in the blocks, as where a mark ends in its middle.
  const [text, cursors] = [shown.join(""), new Map<string, number>()];
  return unmatched
    .flatMap((each) => wordsOf(each.text))
    .filter((word) => {
      const wanted = wantedOf(word);
      if (take(counts, wanted)) return false;
      const at = text.indexOf(wanted, cursors.get(wanted));
      if (at >= 0) cursors.set(wanted, at + wanted.length);
      return at < 0;
    });
}

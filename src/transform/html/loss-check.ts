import type { Block } from "../../core/blocks/model.ts";
import { flatten, plainText, spansOf } from "../../core/blocks/tree.ts";
import { tally } from "../../core/group.ts";
import type { Word } from "./source-words.ts";

/** Returns a word without what does not show, and with raised or lowered characters on the line. */
function visible(word: string): string {
  if (/^[!-~]*$/.test(word)) return word;
  return word
    .replace(/[\p{Cc}\p{Cf}\p{Cs}\ufffd]/gu, "")
    .normalize("NFKD")
    .replace(/[−–]/g, "-");
}

/** An alert's `[!NOTE]` becomes the title of its callout, and need not be there as it is written. */
function wantedOf({ text }: Word): string {
  return visible(text).replace(/^\[![\w-]+\][+-]?/, "");
}

function wordsIn(blocks: readonly Block[]): string[] {
  return flatten(blocks).flatMap((block) => {
    const label = block.type === "attachment" && !block.picture ? [block.label] : [];
    return [...label, ...spansOf(block).map(plainText)].join(" ").split(/\s+/).map(visible);
  });
}

/** Returns the text of the blocks without white space, and the places in it where a word starts. */
function readBlocks(blocks: readonly Block[]): { text: string; starts: Set<number> } {
  const starts = new Set<number>();
  let text = "";
  for (const word of wordsIn(blocks)) {
    starts.add(text.length);
    text += word;
  }
  return { text, starts };
}

/**
 * Returns the source's words that the blocks lack, show out of order, or glue to the line before. The blocks may hold
 * more, such as list markers and addresses. An empty answer is exact; after a first loss, later words may be named too.
 */
export function lostWords(words: readonly Word[], blocks: readonly Block[]): string[] {
  const { text, starts } = readBlocks(blocks);
  const lost: string[] = [];
  let cursor = 0;
  for (const word of words) {
    const wanted = wantedOf(word);
    if (word.anywhere) {
      if (!text.includes(wanted)) lost.push(word.text);
      continue;
    }
    let at = text.indexOf(wanted, cursor);
    if (word.startsLine && wanted && at === cursor && !starts.has(at)) at = text.indexOf(wanted, cursor + 1);
    if (at < 0) lost.push(word.text);
    else cursor = at + wanted.length;
  }
  return lost;
}

/** Returns the words that the blocks lack, in whichever order they stand. Columns are read downwards, and not by rows. */
export function lackingWords(words: readonly Word[], blocks: readonly Block[]): string[] {
  const shown = wordsIn(blocks);
  const counts = tally(shown);
  // A word of the source may be only a part of one in the blocks, as where a mark ends in its middle.
  const [text, cursors] = [shown.join(""), new Map<string, number>()];
  return words.flatMap((word) => {
    const wanted = wantedOf(word);
    const count = counts.get(wanted) ?? 0;
    counts.set(wanted, count - 1);
    if (count > 0) return [];
    const at = text.indexOf(wanted, cursors.get(wanted));
    if (at >= 0) cursors.set(wanted, at + wanted.length);
    return at < 0 ? [word.text] : [];
  });
}

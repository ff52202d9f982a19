import type { Block } from "../../core/blocks/model.ts";
import { flatten, plainText, spansOf } from "../../core/blocks/tree.ts";
import type { Word } from "./source-words.ts";

function visible(word: string): string {
  return /^[!-~]*$/.test(word) ? word : word.replace(/[\p{Cc}\p{Cf}\p{Cs}\ufffd]/gu, "");
}

/** Returns the text of the blocks without white space, and the places in it where a word starts. */
function readBlocks(blocks: readonly Block[]): { text: string; starts: Set<number> } {
  const starts = new Set<number>();
  let text = "";
  for (const block of flatten(blocks)) {
    const label = block.type === "attachment" && !block.picture ? [block.label] : [];
    for (const word of [...label, ...spansOf(block).map(plainText)].join(" ").split(/\s+/)) {
      starts.add(text.length);
      text += visible(word);
    }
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
    // An alert's `[!NOTE]` becomes the title of its callout.
    const wanted = visible(word.text).replace(/^\[!\w+\]/, "");
    let at = text.indexOf(wanted, cursor);
    if (word.startsLine && wanted && at === cursor && !starts.has(at)) at = text.indexOf(wanted, cursor + 1);
    if (at < 0) lost.push(word.text);
    else cursor = at + wanted.length;
  }
  return lost;
}

// The converter's loss check holds a card against its blocks. A page differs from those where a mention or a file takes
// the place of words, so this holds each such block against what is sent for it. It does not ask why it was replaced.

import type { Block, Span } from "../core/blocks/model.ts";
import { flatten, spansOf, withChildren } from "../core/blocks/tree.ts";

/** An address with nothing in it that could end a sentence or begin one. */
const BARE_ADDRESS = /^[\w:/.]*getguru\.com\/(?:[\w:/.]*getguru\.com\/)*(?:[\p{L}\p{M}\p{N}%_/?=&#!+-]|\d\.(?=\d))*$/u;

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** Tells whether a mention's label is a title that its page has had. */
export type IsTitle = (mention: Span) => boolean;

/** A mention shows its page's title, and so says its label only if that is no more than a name of the page. */
function shownText(block: Block, isTitle: IsTitle): string {
  const isShown = (span: Span): boolean => !span.mention || BARE_ADDRESS.test(span.text.trim()) || isTitle(span);
  const name = block.type === "attachment" ? (block.picture ? "" : block.label) : "name" in block && block.name;
  return [
    name || "",
    ...spansOf(block).map((spans) => spans.map((span) => (isShown(span) ? span.text : " ")).join("")),
  ].join(" ");
}

/** Returns the words of a card's block, without its children, that the blocks which are sent for it do not show. */
export function unsentWords(source: Block, sent: readonly Block[], isTitle: IsTitle): string[] {
  const shown = flatten(sent)
    .flatMap((block) => wordsOf(shownText(block, isTitle)))
    .join("");
  return wordsOf(shownText(withChildren(source, []), isTitle)).filter((word) => !shown.includes(word));
}

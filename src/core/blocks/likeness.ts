// Notion changes some things when it stores them, so "the same" comes in three degrees. Say `Wait... now` was sent:
//
//   Notion has       Degree        Used to tell
//   Wait... now      the same      that nothing needs to be written
//   Wait… now        same look     that Guru got the edit that a person made in Notion
//   Wait -> now      same words    that a difference may be Notion's own doing
//
// `signature` cannot serve for the first, since state files hold its digests and it must never change.

import { digest } from "../digest.ts";
import { percentDecode } from "../text/text.ts";
import { canonicalUrl, mentionedPage } from "./links.ts";
import type { Block, Span } from "./model.ts";
import { canonicalText, signature, styleOf } from "./signature.ts";
import { flatten, mapSpans, ownText, shownUrl, spansOf, withChildren } from "./tree.ts";

/** Returns an address with its query decoded, since Notion may encode that in another way than it was sent. */
export function comparableUrl(url: string): string {
  const [, path, query, fragment = ""] = /^([^?#]*)\?([^#]*)(#.*)?$/s.exec(canonicalUrl(url)) ?? [];
  if (query === undefined) return canonicalUrl(url);
  // An escaped "&", "+" or "#" means something else than a bare one, so those stay escaped.
  const plain = query.replaceAll("+", "%20").replace(/%([0-9a-f]{2})/gi, (escaped, hex: string) => {
    const character = String.fromCharCode(Number.parseInt(hex, 16));
    return /[!-~]/.test(character) && !"&+#%".includes(character) ? character : escaped.toUpperCase();
  });
  return `${path}?${plain.replace(/%(?![0-9A-F]{2})/g, "%25")}${fragment}`;
}

/** Returns the block with each of its addresses changed: those of its links, and that of what it shows. */
function mapUrls(source: Block, change: (url: string) => string): Block {
  const block = mapSpans(source, (spans) =>
    spans.map((span) => (span.url ? { ...span, url: change(span.url) } : span)),
  );
  if ("url" in block) return { ...block, url: change(block.url) };
  return "file" in block && "url" in block.file ? { ...block, file: { url: change(block.file.url) } } : block;
}

export function urlsOf(block: Block): string[] {
  const shown = shownUrl(block);
  return [
    ...spansOf(block)
      .flat()
      .flatMap(({ url }) => url ?? []),
    ...(shown ? [shown] : []),
  ];
}

/** The width of a column does not count, since Notion may round it and people are free to drag it. */
function keyOf(block: Block): string {
  if (block.type === "column") return block.type;
  return signature(block) + (("codeCaption" in block && block.codeCaption) || "");
}

function remembering<T>(compute: (block: Block) => T): (block: Block) => T {
  const known = new WeakMap<Block, T>();
  return (block) => {
    const value = known.get(block) ?? compute(block);
    known.set(block, value);
    return value;
  };
}

/** Returns a key that two blocks share if they are the same. Their children do not count. */
export const ownKey: (block: Block) => string = remembering((block) => keyOf(mapUrls(block, comparableUrl)));

/** Returns a key that two blocks share if they, and all that is under them, are the same. */
export const treeKey: (block: Block) => string = remembering((block) =>
  digest([ownKey(block), (block.children ?? []).map(treeKey)]),
);

/** Returns a text without the differences of typography: kinds of space, quote and dash, and ligatures. */
export function plainLook(text: string): string {
  return canonicalText(text)
    .normalize("NFKC")
    .replace(/[\u00ad\u200c-\u200f\u2060]|\p{Variation_Selector}/gu, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/\p{Pd}+/gu, "-")
    .replace(/[^\S\n]+/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .trim();
}

/** These carry meaning: words, numbers with their signs, amounts, emoji and the ends of lines. */
const MEANINGFUL = /[-+]?\p{N}(?:[.,:/]?\p{N})*|[\p{L}\p{M}\p{Sc}\p{Emoji_Presentation}%\n]/gu;

/** Returns what carries meaning in a text. Of the rest it only notes where there is a space, or some other sign. */
export function wordsOnly(text: string): string {
  const plain = plainLook(text);
  let [result, end] = ["", 0];
  const gapTo = (index: number): string => (index === end ? "" : plain.slice(end, index) === " " ? " " : "·");
  for (const { 0: part, index } of plain.matchAll(MEANINGFUL))
    [result, end] = [result + gapTo(index) + part, index + part.length];
  return result + gapTo(plain.length);
}

/** Returns the block with the same label on every mention, so that renaming a page changes nothing in it. */
export function withoutTitles(block: Block): Block {
  const own = mapSpans(block, (spans) => spans.map((span) => (mentionedPage(span) ? { ...span, text: "@" } : span)));
  return block.children ? withChildren(own, block.children.map(withoutTitles)) : own;
}

function keyWith(block: Block, fold: (text: string) => string, foldUrl: (url: string) => string): string {
  // A text is folded as a whole, since Notion joins the pieces that a long one was sent in.
  const joined = (spans: Span[]): Span[] => {
    const runs: Span[] = [];
    for (const span of spans.filter(({ text }) => text !== "")) {
      const last = runs.at(-1);
      if (last && styleOf(last) === styleOf(span)) last.text += span.text;
      else runs.push({ ...span });
    }
    // The letters keep a space from being trimmed where two runs meet.
    return runs.map((run, index) => ({
      ...run,
      text: fold(`${index > 0 ? "x" : ""}${run.text}${index < runs.length - 1 ? "x" : ""}`),
    }));
  };
  return keyOf(mapSpans(mapUrls(withoutTitles(withChildren(block, [])), foldUrl), joined));
}

/** Returns a key that two blocks share if they have the same look. */
export const lookKey: (block: Block) => string = remembering((block) => keyWith(block, plainLook, comparableUrl));

export function lookOfTree(block: Block): string {
  return digest([lookKey(block), (block.children ?? []).map(lookOfTree)]);
}

/**
 * Returns a key that two blocks share if they have the same words, with the same formatting and links. In code, every
 * sign counts.
 */
export const wordsKey: (block: Block) => string = remembering((block) =>
  keyWith(block, block.type === "code" ? plainLook : wordsOnly, (url) =>
    percentDecode(canonicalUrl(url)).replace(/[^\p{L}\p{N}]/gu, ""),
  ),
);

const vocabularyOf = remembering(
  (block) =>
    new Set(
      flatten([block]).flatMap(
        (each) =>
          ownText(each)
            .toLowerCase()
            .match(/[\p{L}\p{N}]+/gu) ?? [],
      ),
    ),
);

/** Returns the share of their words that two blocks have in common, from 0 to 1. */
export function similarity(a: Block, b: Block): number {
  const [ofA, ofB] = [vocabularyOf(a), vocabularyOf(b)];
  let shared = 0;
  for (const word of ofA) if (ofB.has(word)) shared++;
  return (2 * shared) / Math.max(1, ofA.size + ofB.size);
}

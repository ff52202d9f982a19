// Notion changes some things when it stores them, so "the same" comes in two degrees. Say `Wait... < 5` was sent:
//
//   Notion has      Degree       Means
//   Wait... < 5     the same     nothing needs to be written
//   Wait…  < 5      same look    the difference may be Notion's own doing, and is nobody's work
//   Wait... > 5     neither      a changed sign, number or link is a difference
//
// `signature` cannot serve for the first, since state files hold its digests and it must never change.

import { digest } from "../digest.ts";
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

/** Each of these characters is a way to print the signs beside it. */
const SPELT_OUT: Record<string, string> = {
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
  "—": "--",
  "−": "-",
  "→": "->",
  "←": "<-",
  "⇒": "=>",
  "≤": "<=",
  "≥": ">=",
  "≠": "!=",
};

/** Unicode calls `²` a form of `2`, yet 10² is not 102. */
const RAISED_OR_LOWERED = /[\p{No}\p{Lm}⁺-⁾₊-₎ªº]/u;

function plainCharacter(character: string): string {
  if (/[\u00ad\u200c-\u200f\u2060]|\p{Variation_Selector}/u.test(character)) return "";
  if (RAISED_OR_LOWERED.test(character)) return character;
  return SPELT_OUT[character] ?? (/\p{Pd}/u.test(character) ? "-" : character.normalize("NFKC"));
}

/** In code every space counts, so only the kind of a space or of a character is left out. */
function codeLook(text: string): string {
  return canonicalText(text)
    .replace(/[^\0-\x7f]/gu, plainCharacter)
    .replaceAll("\t", "    ");
}

/** Returns a text without the differences of typography: spaces, and characters that stand for each other. */
export function plainLook(text: string): string {
  return codeLook(text)
    .replace(/[^\S\n]+/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .trim();
}

/** Returns the block with the same label on every mention, so that renaming a page changes nothing in it. */
export function withoutTitles(block: Block): Block {
  const own = mapSpans(block, (spans) => spans.map((span) => (mentionedPage(span) ? { ...span, text: "@" } : span)));
  return block.children ? withChildren(own, block.children.map(withoutTitles)) : own;
}

/** Returns a key that two blocks share if they have the same look, with the same formatting and links. */
export const lookKey: (block: Block) => string = remembering((block) => {
  // A text is folded as a whole, since Notion joins the pieces that a long one was sent in.
  const joined = (spans: Span[]): Span[] => {
    const runs: Span[] = [];
    for (const span of spans.filter(({ text }) => text !== "")) {
      const last = runs.at(-1);
      if (last && styleOf(last) === styleOf(span)) last.text += span.text;
      else runs.push({ ...span });
    }
    return runs.map((run, index) => {
      // The letters keep a space from being trimmed where two runs meet.
      const text = `${index > 0 ? "x" : ""}${run.text}${index < runs.length - 1 ? "x" : ""}`;
      return { ...run, text: block.type === "code" || run.code ? codeLook(text).trimEnd() : plainLook(text) };
    });
  };
  return keyOf(mapSpans(mapUrls(withoutTitles(withChildren(block, [])), comparableUrl), joined));
});

export function lookOfTree(block: Block): string {
  return digest([lookKey(block), (block.children ?? []).map(lookOfTree)]);
}

/** Returns the words of a text. In a script without spaces, each character counts as one. */
export function vocabularyIn(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu));
}

const vocabularyOf = remembering((block) => vocabularyIn(flatten([block]).map(ownText).join(" ")));

/** Returns the share of their words that two blocks have in common, from 0 to 1. */
export function similarity(a: Block, b: Block): number {
  const [ofA, ofB] = [vocabularyOf(a), vocabularyOf(b)];
  let shared = 0;
  for (const word of ofA) if (ofB.has(word)) shared++;
  return (2 * shared) / Math.max(1, ofA.size + ofB.size);
}

// This decides where an address into Guru ends, for cards, comments, mentions and other tools' files. Nothing marks that
// end in a text, and what is taken for a part of the address is replaced with it. So it has only what Guru puts in one.
//
//   Text                              The address ends after
//   …/Refund-policy—never refund      policy
//   …/Refund-policy.Then              policy
//   _…/Refund-policy_ or …policy-->   policy
//   …/返金規定を見て                    規定 if the card is known by that title. Else the end is in doubt

import { percentDecode } from "../text/text.ts";
import { leadsIntoGuru } from "./guru-urls.ts";

// HTML and JSON escape slashes, ampersands and letters.
const SLASH = String.raw`\\?\/`;
const AMPERSAND = String.raw`(?:&amp;|\\u0026|&)`;
/** These letters are of the scripts that put a space after each word. */
const LETTER = String.raw`(?!https?:|https?%3A)(?:[a-z0-9\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u037d\u0388-\u052f\u1e00-\u1eff]|%[0-9a-f]{2}|\\u0(?!0[0-9ab])[0-4][0-9a-f]{2})`;
/** In other scripts, such as Chinese, the next word may follow with no space. */
const OTHER_LETTER = String.raw`(?![\0-\u052f\u1e00-\u1eff])[\p{L}\p{M}]`;
const WORDS = String.raw`(?:${LETTER}|[-_](?=${LETTER})|(?<=\d)\.(?=\d))*`;
const LAST_HYPHEN = "(?:-(?![->]))?";
const PAIR = String.raw`[\w-]{1,100}=${WORDS}(?:\+${LETTER}${WORDS})*`;
const HOST = String.raw`(?:(?:https?:)?${SLASH}${SLASH}|(?<![a-z0-9][-_]?|[.@%]))(?:[a-z0-9][\w-]{0,62}\.){1,3}getguru\.com(?![-_.]?[a-z0-9])`;
const DOUBLED = String.raw`(?:https?:\/\/app\.getguru\.com\/cards?\/(?=https?:))*`;
const ITEM = `${SLASH}(?:card|fact|folder|board|board-group|collection)s?${SLASH}${LETTER}${WORDS}`;

const START = new RegExp(
  `${DOUBLED}${HOST}(?:(?:${SLASH})?#!?(?=${SLASH}))?(?:(?<item>${ITEM})(?<slash>${SLASH})?|(?:${SLASH}${WORDS}${LAST_HYPHEN})*)` +
    // A mail filter or a redirect holds a whole address in its own, with escapes.
    String.raw`|(?<encoded>https?%3A%2F%2F(?:[\w-]+\.)+getguru\.com(?:%2F|%3F|%3D|%23|%25[0-9a-f]{2}|[a-z0-9]|[-_](?=[a-z0-9]))*${LAST_HYPHEN})`,
  "giu",
);
const PLAIN_TITLE = new RegExp(`${WORDS}${LAST_HYPHEN}`, "iuy");
/** A title may go on after two hyphens, or in another script. So may the sentence. */
const LONGEST_TITLE = new RegExp(
  `(?:-*(?:${OTHER_LETTER}|${LETTER})|_(?=${LETTER})|(?<=\\d)\\.(?=\\d))*${LAST_HYPHEN}`,
  "iuy",
);
const REST = new RegExp(
  `(?:${SLASH}(?!${LETTER}|${OTHER_LETTER}|http|>))?(?:\\?${PAIR}(?:${AMPERSAND}${PAIR})*)?(?:#${WORDS})?`,
  "iuy",
);

export interface FoundAddress {
  start: number;
  end: number;
  /** The address without the escapes of its file. */
  url: string;
  /** Its last part may hold words of the sentence, so it must not be replaced. */
  isEndInDoubt: boolean;
}

/** Returns the titles that the item at an address has had, in any spelling. */
export type TitlesOf = (url: string) => readonly string[];

function matchAt(pattern: RegExp, text: string, index: number): string {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0] ?? "";
}

function urlOf(written: string): string {
  const plain = /^https?%3A/i.test(written)
    ? percentDecode(written)
    : written.replaceAll("\\/", "/").replace(/&amp;|\\u0026/gi, "&");
  return plain.replace(/^(?:\/\/|(?!https?:))/i, "https://");
}

function lettersOf(title: string): string {
  return percentDecode(title)
    .normalize()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}

/** Returns the longest beginning of a text that spells one of the titles. */
function spelling(text: string, titles: readonly string[]): string | undefined {
  const known = new Set(titles.map(lettersOf).filter(Boolean));
  if (known.has(lettersOf(text))) return text;
  for (let end = Math.min(text.length, 2000); end > 0; end--) {
    const part = text.slice(0, end);
    if (!part.endsWith("-") && known.has(lettersOf(part))) return part;
  }
  return undefined;
}

/** Returns the title in an item's address, which begins at `index`. */
function titleAt(text: string, index: number, titles: () => readonly string[]): { title: string; isInDoubt: boolean } {
  const [plain, longest] = [matchAt(PLAIN_TITLE, text, index), matchAt(LONGEST_TITLE, text, index)];
  if (longest.length <= plain.length) return { title: plain, isInDoubt: false };
  // Where a query or a section follows, the address has not ended yet.
  if (/[?#]./.test(matchAt(REST, text, index + longest.length))) return { title: longest, isInDoubt: false };
  const known = spelling(longest, titles());
  if (known && known.length >= plain.replace(/-$/, "").length) return { title: known, isInDoubt: false };
  // Guru joins the words of a title with a hyphen. A word that has none before it is taken for the sentence's.
  if (/[^-]$/.test(plain) && longest[plain.length] !== "-") return { title: plain, isInDoubt: false };
  return { title: longest, isInDoubt: true };
}

export function findAddresses(text: string, titlesOf: TitlesOf = () => []): FoundAddress[] {
  const found: FoundAddress[] = [];
  if (!/getguru/i.test(text)) return found;
  for (let from = 0; ; ) {
    START.lastIndex = from;
    const match = START.exec(text);
    if (!match) return found;
    const { item, slash, encoded } = match.groups ?? {};
    const [start, titleStart] = [match.index, match.index + match[0].length];
    const { title = "", isInDoubt = false } =
      item && slash ? titleAt(text, titleStart, () => titlesOf(urlOf(match[0]))) : {};
    from = titleStart + title.length;
    if (!encoded) from += matchAt(REST, text, from).length;
    // A slice would keep all of a long text in memory.
    const url = structuredClone(urlOf(text.slice(start, from)));
    // An address that is the whole value of an attribute has no sentence around it.
    const isQuoted = /(?:href|src)=(["'])\1$/i.test(text.slice(Math.max(0, start - 6), start) + text.charAt(from));
    if (leadsIntoGuru(url)) found.push({ start, end: from, url, isEndInDoubt: isInDoubt && !isQuoted });
  }
}

/** Returns another address with the escapes that the written one has. */
export function withEscapesOf(written: string, url: string): string {
  if (/^https?%3A/i.test(written)) return encodeURIComponent(url);
  return written.includes("\\/") ? url.replaceAll("/", "\\/") : url;
}

/**
 * Splits a text at the addresses into Guru that are written out with their scheme and a path, and are not in the
 * query of another. As with a pattern's group, the parts with an odd index are the addresses.
 */
export function splitAtGuruAddresses(text: string): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const { start, end } of findAddresses(text)) {
    const written = text.slice(start, end);
    const isInAnother = /https?:\/\/\S+\?\S*=$/.test(text.slice(Math.max(from, start - 500), start));
    if (isInAnother || !/^https?:\/\/[^/]+\/./i.test(written)) continue;
    parts.push(text.slice(from, start), written);
    from = end;
  }
  return [...parts, text.slice(from)];
}

/**
 * Where no space follows an address, the sentence goes on at punctuation that is not ASCII, at a letter of another
 * script in the host, or at a Japanese, Korean or Thai word. The marks that are left out stand in titles of wiki pages.
 */
const SENTENCE =
  /(?![\0-\x7f・·–’])\p{P}|(?<=^(?:https?:\/\/)?(?:[\w-]+\.)+[a-z]{2,}(?::\d+)?)[^\0-\u024f]|(?<=[a-z0-9])[\p{sc=Hiragana}\p{sc=Hangul}\p{sc=Thai}]/iu;

/** Returns the address that a word begins with, without the words that follow it with no space. */
export function withoutSentence(word: string): string {
  return word.slice(0, /[^\0-\x7f]/.test(word) ? SENTENCE.exec(word)?.index : undefined);
}

function splitAtOtherAddresses(text: string): string[] {
  const parts: string[] = [];
  const start = /https?:\/\/[^\s<>"]{1,4000}/g;
  let from = 0;
  for (let found = start.exec(text); found; found = start.exec(text)) {
    const address = /^.+:\/\/.*[\p{L}\p{N}_/#=$-]/u.exec(withoutSentence(found[0]))?.[0];
    if (!address) continue;
    parts.push(text.slice(from, found.index), address);
    start.lastIndex = from = found.index + address.length;
  }
  return [...parts, text.slice(from)];
}

/** Splits a text in the same way at all web addresses. */
export function splitAtAddresses(text: string): string[] {
  return splitAtGuruAddresses(text).flatMap((part, index) => (index % 2 === 1 ? part : splitAtOtherAddresses(part)));
}

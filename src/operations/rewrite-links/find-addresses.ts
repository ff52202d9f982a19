// An address in somebody's file has no quotes of ours around it. It may end a sentence, fill a cell of a CSV, or stand
// in HTML or JSON with its slashes and ampersands escaped. So it ends at the first character that Guru never puts in one.

import { leadsIntoGuru } from "../../core/model/guru-urls.ts";
import { percentDecode } from "../../core/text/text.ts";

const SLASH = String.raw`\\?\/`;
const AMPERSAND = String.raw`(?:&amp;|\\u0026|&)`;
/** A title in Chinese or Japanese begins its part of the path. Further on, such a letter begins the next sentence. */
const SEGMENT = String.raw`(?:(?:[\p{L}\p{M}](?<![\0-\u052f]))+)?(?:-(?:[\p{L}\p{M}](?<![\0-\u052f]))+|[\w%~+\-\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u052f\u1e00-\u1eff]|\\u0(?!0[0-9ab])[0-4][0-9a-f]{2}|\.(?=[a-z0-9]))*`;
const PAIR = String.raw`[\w-]+=[\w%~+\-]*(?:\.[\w%~+\-]+)*`;
const HOST = String.raw`(?:(?:https?:)?${SLASH}${SLASH}|(?<![\w.@%-]))(?:[\w-]{1,63}\.){1,3}getguru\.com(?![\w-]|\.\w)`;
const DOUBLED = String.raw`(?:https?:\/\/app\.getguru\.com\/cards?\/(?=https?:))*`;

const ADDRESS = new RegExp(
  `${DOUBLED}${HOST}(?:(?:${SLASH})?#!?(?=${SLASH}))?(?:${SLASH}${SEGMENT})*(?:\\?${PAIR}(?:${AMPERSAND}${PAIR})*)?(?:#[\\w-]*)?` +
    // A mail filter or a redirect holds a whole address in its own, with escapes.
    String.raw`|https?%3A%2F%2F(?:[\w-]+\.)+getguru\.com(?:%2F|%3F|%3D|%23|[\w-])*`,
  "giu",
);

export interface FoundAddress {
  start: number;
  end: number;
  /** This is the address without the escapes of its file. */
  url: string;
  /** Returns another address with the same escapes. */
  respell(url: string): string;
}

/** Returns the addresses in a text that lead into Guru, in their order. */
export function findAddresses(text: string): FoundAddress[] {
  return [...text.matchAll(ADDRESS)].flatMap(({ 0: written, index: start }) => {
    const isEncoded = /^https?%3A/i.test(written);
    const plain = isEncoded ? percentDecode(written) : written.replaceAll("\\/", "/").replace(/&amp;|\\u0026/gi, "&");
    const url = plain.replace(/^(?:\/\/|(?!https?:))/i, "https://");
    const respell = isEncoded
      ? encodeURIComponent
      : (other: string): string => (written.includes("\\/") ? other.replaceAll("/", "\\/") : other);
    return leadsIntoGuru(url) ? [{ start, end: start + written.length, url, respell }] : [];
  });
}

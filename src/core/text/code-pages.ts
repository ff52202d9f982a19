// A file in an 8-bit code page does not name it. The right one is that in which its words look like words.
//
//   Bytes              Windows-1252    Windows-1250    Macintosh
//   op B3 at EA        op³atê          opłatę          op≥atÍ
//   Geb 9F hr          GebŸhr          Gebźhr          Gebühr

import iconv from "iconv-lite";

const WESTERN = "äöüß àâæçéèêëîïôœùûüÿ áéíñóúü àèéìòù áâãàçéêíóôõúü åäöé æøåé áéëïóèöü áðéíóúýþæö àçèéíïòóúü õäöüšž";

/** Each code page has the letters of its languages, apart by spaces. Of two that fit as well, the earlier one wins. */
const ALPHABETS = {
  "Windows-1252": WESTERN,
  "Windows-1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž äöüß",
  "Windows-1254": "çğıİöşüâîû",
  "Windows-1257": "ąčęėįšųūž āčēģīķļņšūž",
  Macintosh: WESTERN,
  CP850: WESTERN,
};

export type CodePage = keyof typeof ALPHABETS;

/** No language writes these: a capital after a small letter, a sign within a word, or one of these letters in such a place. */
const ODD =
  /\p{Ll}(?![A-Z])\p{Lu}|\p{L}[^\p{L}’‘´–—…·•\xad]\p{L}|\p{L}þ|^ð|^[èù]\p{L}|ì\p{Ll}|ã[^aeos]|õ(?!e)|\p{Cc}|\ufffd/u;
/** These signs may stand at either end of a word, or alone. */
const SIGNS = /^[“”„‚‘’«»‹›¿¡•·–—…€£¥§©®°±×÷½¼¾µ]+|(?:[“”‘’«»‹›•–—…€©®™°ºª]|(?<=^|m)[²³¹])+$/gu;

function isWord(written: string, alphabets: readonly string[]): boolean {
  const word = written.replace(SIGNS, "");
  const letters = word.match(/[^\0-\x7f’‘´–—…·•\xad]/gu) ?? [];
  const isOf = (alphabet: string): boolean =>
    letters.every((letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase()));
  return !ODD.test(word) && alphabets.some(isOf);
}

export function isCodePage(name: string): name is CodePage {
  return Object.hasOwn(ALPHABETS, name);
}

export function decodeAs(page: CodePage, bytes: Buffer): string {
  const text = iconv.decode(bytes, page);
  // Macs have had the euro in this sign's place since 1998, and the library's table is older.
  return page === "Macintosh" ? text.replaceAll("¤", "€") : text;
}

/** Returns the likeliest code page for the words of a file that are not ASCII. They are given as Latin-1. */
export function likeliestCodePage(words: readonly string[]): CodePage {
  const faults = Object.keys(ALPHABETS)
    .filter(isCodePage)
    .map((page) => {
      const read = decodeAs(page, Buffer.from(words.join(" "), "latin1")).split(/[ \xa0]/);
      const count = read.filter((word) => !isWord(word, ALPHABETS[page].split(" "))).length;
      // Windows-1252 is by far the most common, so another has to be clearly better.
      return { page, count: page === "Windows-1252" ? count / 2 : count };
    });
  return faults.reduce((best, each) => (each.count < best.count ? each : best)).page;
}

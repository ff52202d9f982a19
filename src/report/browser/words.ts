// Every search cuts texts into words with this: the archive when it is written, and each page in the browser.

/** These scripts have no spaces between words. */
const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー";
const LETTERS = `(?:[a-zA-Z0-9]|(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\u00ad\\u200b-\\u200d])+`;
const JOINER = /['’‘ʼ`´\u2010\u2011-]/;
const WORD = new RegExp(`[${UNSPACED}]+|${LETTERS}(?:${JOINER.source}${LETTERS})*`, "gu");
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, "u");
const LONGEST_WORD = 40;

/** Unicode does not take these for a plain letter with an accent. */
const PLAIN_LETTERS = new Map(
  Object.entries({ ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe", þ: "th", ς: "σ" }),
);

export interface Word {
  /** Where it stands in the text. */
  start: number;
  end: number;
  /** In small letters, and without accents, apostrophes and hyphens: `wifi` for `Wi-Fi`. */
  whole: string;
  /** What a hyphen or an apostrophe joins in it: `wi` and `fi`. Most words have none. */
  parts: string[];
}

function fold(word: string): string {
  const small = word.toLowerCase();
  if (/^[a-z0-9]*$/.test(small)) return small.slice(0, LONGEST_WORD);
  const letters = word
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]|[ʼʻ]/gu, "");
  return [...letters]
    .map((letter) => PLAIN_LETTERS.get(letter) ?? letter)
    .slice(0, LONGEST_WORD)
    .join("");
}

export function isUnspaced(word: string): boolean {
  return word > "\u0e00" && STARTS_UNSPACED.test(word);
}

/** Returns the words of a text. A run without spaces gives each pair of letters, and its last letter. */
export function* wordsOf(text: string): Generator<Word> {
  for (const { 0: run, index: start } of text.matchAll(WORD)) {
    if (isUnspaced(run)) {
      const letters = [...run.matchAll(/\P{M}\p{M}*/gu)];
      for (const [at, { 0: letter, index }] of letters.entries()) {
        const whole = fold(letter + (letters[at + 1]?.[0] ?? ""));
        if (whole) yield { start: start + index, end: start + index + letter.length, whole, parts: [] };
      }
      continue;
    }
    const [whole, parts] = [fold(run), JOINER.test(run) ? run.split(JOINER).map(fold).filter(Boolean) : []];
    if (whole) yield { start, end: start + run.length, whole, parts };
  }
}

// The archive's search cuts texts into words with this, both when it is written and in the browser.

/** These scripts have no spaces between words. */
const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー";
const WORD = new RegExp(`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\\p{L}\\p{N}])+`, "gu");
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, "u");
const LONGEST_WORD = 40;

/** The words of a text in small letters and without accents. A run without spaces gives each pair of letters. */
export function wordsOf(text: string): string[] {
  const folded = text
    .normalize("NFKD")
    .replace(/[\p{M}\u00ad\u200b-\u200d]/gu, "")
    .toLowerCase();
  return (folded.match(WORD) ?? []).flatMap((word) => {
    if (!STARTS_UNSPACED.test(word)) return word.slice(0, LONGEST_WORD);
    const letters = [...word];
    return letters.map((letter, index) => letter + (letters[index + 1] ?? ""));
  });
}

/** Returns the start that a word shares with all the words that a search for it finds. */
export function startOf(word: string): string {
  return STARTS_UNSPACED.test(word) ? ([...word][0] ?? "") : word.slice(0, 2);
}

/** Returns which of the search's files has the words with this start. */
export function shardOf(word: string, shards: number): number {
  return [...startOf(word)].reduce((sum, letter) => (sum * 131 + (letter.codePointAt(0) ?? 0)) % 1_000_003, 0) % shards;
}

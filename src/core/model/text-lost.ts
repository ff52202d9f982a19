import { plural, printable, quote } from "../text/text.ts";
import { type Finding, problem } from "./findings.ts";

/** Returns the problem for words that a page would lack, and the note that keeps them at its end. */
export function textLost(words: readonly string[]): { finding: Finding; closingNote: string } {
  const text = printable(words.join(" "));
  const message = `${plural(words.length, "word")} could not be put in place: ${quote(text, 200)}. A note at the end of the page has them.`;
  return {
    finding: problem("text-lost", message),
    closingNote: `These words could not be put in their place: ${text}`,
  };
}

import { createRequire } from "node:module";

/** Returns a number from 0, for the same word, to 1, for words with no letter in common. */
function distance(a: string, b: string): number {
  // Only a mistyped name loads the library, so that `status` does not wait for it.
  const { diffChars }: typeof import("diff") = createRequire(import.meta.url)("diff");
  const changes = diffChars(a.toLowerCase(), b.toLowerCase());
  return (
    changes.reduce((sum, change) => sum + (change.added || change.removed ? change.count : 0), 0) /
    (a.length + b.length)
  );
}

/** Returns ` Did you mean "x"?` if one of the known words is close to the typed one, and else an empty text. */
export function suggest(typed: string, known: readonly string[]): string {
  const [best] = known.map((word) => ({ word, cost: distance(typed, word) })).sort((a, b) => a.cost - b.cost);
  return best && best.cost < 0.35 ? ` Did you mean "${best.word}"?` : "";
}

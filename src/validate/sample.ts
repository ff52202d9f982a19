import { digest } from "../core/digest.ts";
import type { Target } from "../plan/targets.ts";

const SHARE = 0.1;
const AT_LEAST = 50;

function sampleSize(cards: number): number {
  return Math.min(cards, Math.max(AT_LEAST, Math.ceil(cards * SHARE)));
}

/** Returns a sample that is taken from the collections in turn. `salt` decides which cards are in it. */
export function sampleOf(cards: readonly Target[], salt: string): Target[] {
  const taken = new Map<string, number>();
  const shuffled = cards
    .map((card) => ({ card, key: digest(salt + card.id) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const turns = shuffled.map(({ card }) => {
    const turn = taken.get(card.unit) ?? 0;
    taken.set(card.unit, turn + 1);
    return { card, turn };
  });
  return turns
    .sort((a, b) => a.turn - b.turn)
    .slice(0, sampleSize(cards.length))
    .map(({ card }) => card);
}

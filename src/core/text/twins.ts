// Finds texts that are equal or nearly so, in time that grows with their number and not with their pairs.
//
// A text is the set of its pairs of neighbouring words. Two are near if they share most of their pairs. To find the few
// that are worth comparing, each text gets a dozen keys (MinHash), of which near texts almost surely share one.

import { digest } from "../digest.ts";

/** Texts are near if they share this part of all their pairs. They then share a key in 9,998 of 10,000 cases. */
const NEAR = 0.8;
const KEYS = 12;
const HASHES_PER_KEY = 3;
/** Cards of one template share keys without being near. So a key leads to this many texts at most. */
const MOST_PER_KEY = 16;

export interface Twin {
  id: string;
  isEqual: boolean;
}

function hashOf(word: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < word.length; at++) hash = Math.imul(hash ^ word.charCodeAt(at), 0x01000193);
  return hash;
}

function mix(value: number, seed: number): number {
  const once = Math.imul(value ^ (value >>> 16) ^ seed, 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

function pairsOf(words: readonly string[]): Int32Array {
  const hashes = words.map(hashOf);
  const pairs = new Int32Array(hashes.map((hash, at) => mix(hash, Math.imul(hashes[at - 1] ?? 0, 31)))).sort();
  return pairs.filter((pair, at) => at === 0 || pair !== pairs[at - 1]);
}

function leastOf(pairs: Int32Array, seed: number): number {
  let least = 0x7fffffff;
  for (let at = 0; at < pairs.length; at++) least = Math.min(least, mix(pairs[at] ?? 0, seed));
  return least;
}

function keysOf(pairs: Int32Array): number[] {
  return Array.from({ length: KEYS }, (_, key) => {
    let combined = key;
    for (let each = 0; each < HASHES_PER_KEY; each++)
      combined = mix(leastOf(pairs, mix(1 + key * HASHES_PER_KEY + each, 0)), combined);
    return combined;
  });
}

function areNear(a: Int32Array, b: Int32Array): boolean {
  if (Math.min(a.length, b.length) < NEAR * Math.max(a.length, b.length)) return false;
  let [inA, inB, shared] = [0, 0, 0];
  while (inA < a.length && inB < b.length) {
    const order = (a[inA] ?? 0) - (b[inB] ?? 0);
    if (order === 0) shared++;
    if (order <= 0) inA++;
    if (order >= 0) inB++;
  }
  return shared >= NEAR * (a.length + b.length - shared);
}

export class Twins {
  readonly #byText = new Map<string, Twin>();
  readonly #byKey = new Map<number, { id: string; pairs: Int32Array }[]>();

  /** Returns an earlier text that this one repeats. A text that repeats none is kept, for later ones to be held against. */
  add(id: string, words: readonly string[]): Twin | undefined {
    const whole = digest(words);
    const known = this.#byText.get(whole);
    if (known) return known;
    const pairs = pairsOf(words);
    const keys = keysOf(pairs);
    const candidates = new Set(keys.flatMap((key) => this.#byKey.get(key) ?? []));
    const near = [...candidates].find((other) => areNear(pairs, other.pairs));
    this.#byText.set(whole, { id: near?.id ?? id, isEqual: !near });
    if (near) return { id: near.id, isEqual: false };
    const text = { id, pairs };
    for (const key of keys) this.#byKey.set(key, [...(this.#byKey.get(key) ?? []), text].slice(-MOST_PER_KEY));
    return undefined;
  }
}

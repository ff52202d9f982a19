import { diffArrays } from "diff";

export type Pair<Left, Right> = [Left, Right] | [Left, undefined] | [undefined, Right];

/** A pass pairs the items that have the same key. An item without a key waits for a later pass. */
export interface Pass<Left, Right> {
  left(item: Left): string | undefined;
  right(item: Right): string | undefined;
}

/** A score says how well two items fit. At 0 they are never paired. */
export type Score<Left, Right> = (left: Left, right: Right) => number;

/** A match has an index on each side. */
type Match = [number, number];

/** Beyond this many changes among siblings a shortest diff takes too long, and hardly saves a request. */
const MOST_CHANGES = 3000;
/** Longer lists are scored this many items at a time. */
const WINDOW = 200;

function byKey<Left, Right>(left: readonly Left[], right: readonly Right[], pass: Pass<Left, Right>): Match[] {
  const [leftKeys, rightKeys] = [left.map(pass.left), right.map(pass.right)];
  const shared = (keys: (string | undefined)[], others: Set<string | undefined>): number[] =>
    keys.flatMap((key, index) => (key !== undefined && others.has(key) ? [index] : []));
  const [leftIndexes, rightIndexes] = [shared(leftKeys, new Set(rightKeys)), shared(rightKeys, new Set(leftKeys))];
  const changes = diffArrays(
    leftIndexes.map((index) => leftKeys[index]),
    rightIndexes.map((index) => rightKeys[index]),
    { maxEditLength: MOST_CHANGES },
  );
  const matches: Match[] = [];
  let [leftAt, rightAt] = [0, 0];
  for (const { added, removed, count } of changes ?? []) {
    for (let step = 0; step < count && !added && !removed; step++)
      matches.push([leftIndexes[leftAt + step] ?? 0, rightIndexes[rightAt + step] ?? 0]);
    if (!added) leftAt += count;
    if (!removed) rightAt += count;
  }
  return matches;
}

/** Returns the matches, in order, whose scores add up to the most. Of equally good ones it takes the earliest. */
function bestMatches<Left, Right>(left: readonly Left[], right: readonly Right[], score: Score<Left, Right>): Match[] {
  const width = right.length + 1;
  const totals = new Float64Array((left.length + 1) * width);
  const best = (l: number, r: number): number => totals[l * width + r] ?? 0;
  const scores = left.map((item) => right.map((other) => score(item, other)));
  const paired = (l: number, r: number): number => (scores[l]?.[r] ? (scores[l][r] ?? 0) + best(l + 1, r + 1) : -1);
  for (let l = left.length - 1; l >= 0; l--) {
    for (let r = right.length - 1; r >= 0; r--)
      totals[l * width + r] = Math.max(paired(l, r), best(l + 1, r), best(l, r + 1));
  }
  const matches: Match[] = [];
  for (let [l, r] = [0, 0]; l < left.length && r < right.length; ) {
    if (paired(l, r) === best(l, r)) matches.push([l++, r++]);
    else if (best(l, r + 1) === best(l, r)) r++;
    else l++;
  }
  return matches;
}

/** Moves a window along both lists. It trusts the matches in the window's first half, and looks at the rest again. */
function byScore<Left, Right>(left: readonly Left[], right: readonly Right[], score: Score<Left, Right>): Match[] {
  const matches: Match[] = [];
  for (let [l, r] = [0, 0]; l < left.length && r < right.length; ) {
    const found = bestMatches(left.slice(l, l + WINDOW), right.slice(r, r + WINDOW), score);
    const isLast = l + WINDOW >= left.length && r + WINDOW >= right.length;
    const trusted = isLast ? found : found.filter(([a, b], index) => index === 0 || Math.max(a, b) < WINDOW / 2);
    for (const [a, b] of trusted) matches.push([l + a, r + b]);
    const [a, b] = trusted.at(-1) ?? (left.length - l > right.length - r ? [WINDOW / 2, -1] : [-1, WINDOW / 2]);
    if (isLast) break;
    [l, r] = [l + a + 1, r + b + 1];
  }
  return matches;
}

/**
 * Pairs two lists in order. Each pass works in the gaps that the one before it left, and the score in those that all
 * have left. In a gap, the right items that have no partner come before the left ones.
 */
export function align<Left extends object, Right extends object>(
  left: readonly Left[],
  right: readonly Right[],
  passes: readonly Pass<Left, Right>[],
  score?: Score<Left, Right>,
): Pair<Left, Right>[] {
  const [pass, ...later] = passes;
  if (left.length === 0 || right.length === 0 || !(pass || score))
    return [
      ...right.map((each): Pair<Left, Right> => [undefined, each]),
      ...left.map((each): Pair<Left, Right> => [each, undefined]),
    ];
  const matches = pass ? byKey(left, right, pass) : score ? byScore(left, right, score) : [];
  let [leftFrom, rightFrom] = [0, 0];
  return [...matches, [left.length, right.length] satisfies Match].flatMap(([l, r]) => {
    const pairs = align(left.slice(leftFrom, l), right.slice(rightFrom, r), later, pass && score);
    const [item, other] = [left[l], right[r]];
    if (item && other) pairs.push([item, other]);
    [leftFrom, rightFrom] = [l + 1, r + 1];
    return pairs;
  });
}

/** As `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}

/** Returns how often each key occurs. */
export function tally(keys: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** As `flatMap`, which takes many times as long in Node 20. That matters for what runs on each block of each card. */
export function concatMap<T, U>(items: readonly T[], change: (item: T) => readonly U[]): U[] {
  const all: U[] = [];
  for (const item of items) for (const each of change(item)) all.push(each);
  return all;
}

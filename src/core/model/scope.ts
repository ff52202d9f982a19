/** The scope says what a command is about. The command decides it once, and hands it to each stage. */
export interface Scope {
  readonly collectionIds: readonly string[];
  /** These cards have a page and do not pass this run's filter, so they stay as they are. */
  readonly skipped: ReadonlySet<string>;
}

export function wholeCollections(collectionIds: readonly string[]): Scope {
  return { collectionIds, skipped: new Set() };
}

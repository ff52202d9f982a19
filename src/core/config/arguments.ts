// Advice repeats what a run was told, so flags have to become a command line again.

import type { Filter } from "./schema.ts";

type Value = string | number | boolean | readonly string[] | undefined;

/** Turns `{ excludeTag: ["a", "b"], comments: false }` into `--exclude-tag a --exclude-tag b --no-comments`. */
export function toArguments(flags: Record<string, Value>): string[] {
  return Object.entries(flags).flatMap(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === "boolean") return value ? [`--${name}`] : name === "comments" ? ["--no-comments"] : [];
    return [value ?? []].flat().flatMap((each) => [`--${name}`, String(each)]);
  });
}

export function filterArguments(filter: Filter): string[] {
  const { tags: tag, excludeTags: excludeTag, folders: folder, excludeFolders: excludeFolder, cards: card } = filter;
  const { verification, modifiedSince, notModifiedSince } = filter;
  return toArguments({ tag, excludeTag, folder, excludeFolder, verification, modifiedSince, notModifiedSince, card });
}

/** Without these flags, a command would mean another migration. */
export function fileArguments({ state, config }: { state?: string; config?: unknown }): string[] {
  return toArguments({ state, config: typeof config === "string" ? config : undefined });
}

import { Stop } from "../core/errors.ts";
import { chooseCollections } from "../core/model/choose-collections.ts";
import { warning } from "../core/model/findings.ts";
import type { Scope } from "../core/model/scope.ts";
import { wholeCollections } from "../core/model/scope.ts";
import type { Run, StateAndOptions } from "../run.ts";

// A command that reads no source takes its scope from the state.

/** Returns the stored collections that `--collection` names, or all of them. */
export function storedScope({ state, options }: StateAndOptions): Scope {
  const { items } = state;
  const known = items.collections().map(({ id, title }) => ({ id, title, slug: items.require(id).details.slug }));
  if (known.length === 0)
    throw new Stop(
      "no-state",
      `${options.state} holds no collections yet. Run "guru-to-notion extract" or "migrate" first.`,
    );
  return wholeCollections(chooseCollections(known, options.collections).map(({ id }) => id));
}

/** Leaves out, with a warning, the collections that were extracted and never loaded, unless the user named them. */
export function migratedScope({ state, options, findings }: Pick<Run, "state" | "options" | "findings">): Scope {
  const stored = storedScope({ state, options });
  const waiting = stored.collectionIds.filter((id) => !state.pages.get(id));
  if (options.collections.length > 0 || waiting.length === stored.collectionIds.length) return stored;
  for (const itemId of waiting) findings.push({ ...warning("not-migrated", "It is not in Notion yet."), itemId });
  return wholeCollections(stored.collectionIds.filter((id) => !waiting.includes(id)));
}

/** Leaves out the collections of which no page was ever begun, unless that is true of them all. */
export function startedScope({ state, options }: StateAndOptions): Scope {
  const stored = storedScope({ state, options });
  const started = stored.collectionIds.filter((id) => state.items.within(id).some((item) => state.pages.get(item.id)));
  return started.length > 0 ? wholeCollections(started) : stored;
}

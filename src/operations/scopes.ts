import { Stop } from "../core/errors.ts";
import { chooseCollections } from "../core/model/choose-collections.ts";
import { type Scope, wholeCollections } from "../core/model/scope.ts";
import { isExcluded, recordChoices } from "../plan/admission.ts";
import { hasMoved } from "../plan/ledger.ts";
import type { Run, StateAndOptions } from "../run.ts";

// A command that reads no source takes its scope from the state.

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

/** Records what the flags and the config decide about the collections, and leaves out those that are excluded or not extracted. */
export function chosenScope(run: Pick<Run, "state" | "options" | "findings">): Scope {
  const { collectionIds } = storedScope(run);
  recordChoices(run);
  const { state } = run;
  return wholeCollections(collectionIds.filter((id) => !isExcluded(state, id) && !state.ledger.get(id)?.isOnlyPlanned));
}

/** Leaves out the collections that were extracted and never loaded, unless the user named them or all are so. */
export function migratedScope(run: Pick<Run, "state" | "options" | "findings">): Scope {
  const chosen = chosenScope(run);
  const loaded = chosen.collectionIds.filter((id) => hasMoved(run.state, id));
  return run.options.collections.length > 0 || loaded.length === 0 ? chosen : wholeCollections(loaded);
}

/** Leaves out the collections of which no page was ever begun, unless that is true of them all. */
export function startedScope({ state, options }: StateAndOptions): Scope {
  const stored = storedScope({ state, options });
  const started = stored.collectionIds.filter((id) => state.items.within(id).some((item) => state.pages.get(item.id)));
  return started.length > 0 ? wholeCollections(started) : stored;
}

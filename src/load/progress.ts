import { conditionOf } from "../plan/condition.ts";
import { includes, type Plan } from "../plan/due.ts";
import type { Target } from "../plan/targets.ts";
import type { State } from "../state/index.ts";

/**
 * A watermark passes a card only once the card, and every card modified before it, is in Notion. Guru tells only a
 * card's last change, so a page that is held back keeps the watermark where it was: it may lack earlier changes too.
 */
function advanceWatermark(state: State, collectionId: string, cards: readonly Target[], { due }: Plan): void {
  const modified = ({ id }: Target): string => state.items.require(id).details.modified ?? "";
  const missing = cards.filter(({ id }) => includes(due.get(id), "create", "write") || conditionOf(state, id).isUnread);
  const [firstMissing] = missing.map(modified).sort();
  const limit = missing.some(({ id }) => state.pages.live(id)?.digest)
    ? (state.items.watermark(collectionId).landed ?? "")
    : undefined;
  const passed = [...cards.map(modified), limit].filter(
    (time) => time && (firstMissing === undefined || time < firstMissing) && (limit === undefined || time <= limit),
  );
  state.items.setWatermark(collectionId, { landed: passed.sort().at(-1) ?? null });
}

/** Records that a run has come to its end in these collections, and up to when each is in step with Guru. */
export function recordProgress(state: State, collectionIds: readonly string[], plan: Plan): void {
  for (const id of collectionIds) {
    const { unfinished, readAt, inStepAt } = state.ledger.get(id) ?? {};
    if (unfinished === "reading") continue;
    const synced = [...plan.targets.values()].filter(({ unit, fate }) => unit === id && fate === "sync");
    const hasFailed = state.findings
      .problemsWithin(id)
      .some(({ source }) => !["structure", "values", "validate"].includes(source));
    const isInStep = synced.length > 0 && !hasFailed && !synced.some((target) => plan.due.has(target.id));
    if (synced.length > 0)
      advanceWatermark(
        state,
        id,
        synced.filter(({ kind }) => kind === "card"),
        plan,
      );
    state.ledger.update(id, { unfinished: undefined, inStepAt: isInStep ? readAt : inStepAt });
  }
}

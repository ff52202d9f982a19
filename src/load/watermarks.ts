import type { Scope } from "../core/model/scope.ts";
import { missingComments } from "../plan/comments.ts";
import { isHandedOver } from "../plan/handover.ts";
import type { Outline } from "../plan/outline.ts";
import type { Run, StageContext } from "../run.ts";

/**
 * A watermark passes a card only once the card, and every card modified before it, is in Notion. Guru tells only a
 * card's last change, so a page that is held back keeps the watermark where it was: it may lack earlier changes too.
 */
export function advanceWatermarks(
  { state, scope, failed }: Pick<StageContext, "state" | "scope" | "failed">,
  outline: Outline,
): void {
  for (const collectionId of scope.collectionIds) {
    const cards = outline.items
      .filter(
        ({ id, kind, ...item }) => kind === "card" && item.collectionId === collectionId && !isHandedOver(state, id),
      )
      .map(({ id }) => {
        const page = state.pages.live(id);
        const isUnread = state.findings.of(id).some(({ kind }) => kind === "card-unreadable");
        const landed = !failed.has(id) && !scope.skipped.has(id) && !isUnread && page?.status === "written";
        return {
          modified: state.items.require(id).details.modified ?? "",
          landed,
          isHeldBack: !landed && !!page?.digest,
        };
      });
    const [firstMissing] = cards.flatMap(({ modified, landed }) => (landed ? [] : [modified])).sort();
    const limit = cards.some(({ isHeldBack }) => isHeldBack)
      ? (state.items.watermark(collectionId).landed ?? "")
      : undefined;
    const passed = [...cards.map(({ modified }) => modified), limit].filter(
      (time) => time && (firstMissing === undefined || time < firstMissing) && (limit === undefined || time <= limit),
    );
    state.items.setWatermark(collectionId, { landed: passed.sort().at(-1) ?? null });
  }
}

/** Records that a run has written all that it could, and for each collection whether that was everything. */
export function recordLoaded({ state }: Pick<Run, "state">, { collectionIds, skipped }: Scope): void {
  for (const id of collectionIds) {
    const { unfinished, readAt, inStepAt } = state.ledger.get(id) ?? {};
    if (unfinished === "reading") continue;
    const lacksSomething =
      state.findings.problemsWithin(id).some(({ stage }) => stage !== "structure" && stage !== "validate") ||
      state.items
        .within(id)
        .some((item) => !item.leftOut && (skipped.has(item.id) || missingComments(state, item.id) > 0));
    state.ledger.update(id, {
      unfinished: undefined,
      inStepAt: lacksSomething || isHandedOver(state, id) ? inStepAt : readAt,
    });
  }
}

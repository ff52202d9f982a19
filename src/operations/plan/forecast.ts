// What the next run would do. It takes that run's first steps on a copy of the state, and reads off what is due.

import { isDeepStrictEqual } from "node:util";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import { attachmentIdOf } from "../../core/model/guru-urls.ts";
import type { Action, Change } from "../../core/model/result.ts";
import { type Scope, wholeCollections } from "../../core/model/scope.ts";
import { SILENT } from "../../core/progress.ts";
import { expectedWrites } from "../../load/index.ts";
import { requestsPerFile } from "../../notion/files/file-store.ts";
import { admitCollections, recordChoices } from "../../plan/admission.ts";
import { commentsBehind } from "../../plan/comments.ts";
import { rowSettingsOf } from "../../plan/database-specs.ts";
import { titleOf } from "../../plan/decided.ts";
import { type Cells, cellsOf } from "../../plan/decision-cells.ts";
import { refuseOtherDestination } from "../../plan/destinations.ts";
import { bodyIsCurrent, type Due, dueFor, includes, isDroppedByUser, type Plan, planOf } from "../../plan/due.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import { hasMoved, ledgerOf } from "../../plan/ledger.ts";
import { moveOf, recordMove } from "../../plan/move.ts";
import { planStartPage } from "../../plan/start-page.ts";
import type { Target } from "../../plan/targets.ts";
import type { Run, StateAndOptions } from "../../run.ts";
import type { ItemDecision, State } from "../../state/index.ts";
import { assignRows, rememberCleanup } from "../../transform/index.ts";
import { skim } from "./skim.ts";

export interface Forecast {
  /** The command that would do it. */
  command: "migrate" | "sync";
  decisions: (Pick<Change, "id" | "kind" | "title"> & { cells: Cells; intoTitle?: string } & Pick<
      ItemDecision,
      "lapse"
    >)[];
  changes: Change[];
  /** This many databases go to another parent, with all their rows. */
  databaseMoves: number;
  estimate: { requests: number; seconds: number };
}

/** About what each takes for a page that exists, with the look before it and the check after it. */
const REQUESTS: Record<Exclude<Due["do"], "create" | "comments">, number> = {
  move: 2,
  write: 6,
  links: 5,
  cut: 4,
  order: 3,
  trash: 5,
};

function actionsOf(state: State, id: string, due: readonly Due[]): Action[] {
  const actions = due.flatMap((each): Action[] => {
    if (each.do === "comments") return ["comment"];
    if (each.do === "links" || each.do === "cut") return ["relink"];
    if (each.do === "order") return ["update"];
    if (each.do !== "write") return [each.do];
    const [record, expected] = [state.pages.live(id), expectedPage(state, id)];
    const isRenamed = !isDeepStrictEqual(record?.properties.title, expected.properties.title);
    return isRenamed
      ? ["rename", ...(record && bodyIsCurrent(record, expected) ? [] : ["update" as const])]
      : ["update"];
  });
  return [...new Set(actions)];
}

function filesOf(state: State, id: string): number {
  if (state.contents.isConverted(id)) return state.files.usesOf(id).length;
  return skim(state, id).addresses.filter(attachmentIdOf).length;
}

function requestsFor({ state, options }: StateAndOptions, id: string, due: readonly Due[]): number {
  // `expectedWrites` has the writes of a new page. Here are its files, and reading it back.
  const ofNew = includes(due, "create") ? 1 + requestsPerFile(options) * filesOf(state, id) : 0;
  const own = due.map((each) => (each.do === "create" || each.do === "comments" ? 0 : REQUESTS[each.do]));
  return own.reduce((sum, count) => sum + count, ofNew + commentsBehind(state, id));
}

async function scopeOf(context: Pick<Run, "state" | "options" | "findings">): Promise<Scope> {
  const { state, options } = context;
  refuseOtherDestination(context);
  recordChoices(context);
  const known = ledgerOf(state).filter(({ id }) => state.items.get(id));
  const chosen = chooseCollections(known, options.collections).filter(({ excluded }) => !excluded);
  const asking = { ...context, progress: SILENT, canAsk: false, confirm: async () => false };
  const scope = wholeCollections(
    await admitCollections(
      asking,
      chosen.map(({ id }) => id),
    ),
  );
  if (options.move && state.pages.hasAny()) recordMove(state, moveOf(context, scope));
  rememberCleanup(context);
  assignRows(context, scope);
  return scope;
}

/** Returns each target with what is due for it. The start page links to each collection's page, and so changes with a new one. */
function withStartPage(context: StateAndOptions, { targets, due }: Plan): [Target, Due[]][] {
  const { state, options } = context;
  const all = [...targets.values()].map((target): [Target, Due[]] => [target, due.get(target.id) ?? []]);
  const parent = rowSettingsOf(context).startPage && (state.settings.get("parent") ?? options.parent);
  if (!parent) return all;
  const start = planStartPage(context, parent);
  const isToChange = all.some(([{ kind }, own]) => kind === "collection" && includes(own, "create"));
  const own = dueFor(state, start);
  return [...all, [start, own.length === 0 && isToChange ? [{ do: "write", cause: "decision" }] : own]];
}

function decisionsIn(state: State): Forecast["decisions"] {
  return state.decisions.all().flatMap((decision) => {
    const { id, kind, title, details } = state.items.require(decision.id);
    const intoTitle = decision.into && titleOf(state, state.items.require(decision.into));
    return details.made ? [] : { id, kind, title, cells: cellsOf(state, decision), intoTitle, lapse: decision.lapse };
  });
}

/** It changes the state, so give it a copy. */
export async function forecast(context: Pick<Run, "state" | "options" | "findings">): Promise<Forecast> {
  const { state, options } = context;
  const scope = await scopeOf(context);
  const plan = planOf(state, [...scope.collectionIds]);
  const [changes, costs]: [Change[], number[]] = [[], []];
  for (const [target, all] of withStartPage(context, plan)) {
    const { id } = target;
    const due = all.filter((each) => each.do !== "trash" || isDroppedByUser(target));
    if (due.length === 0) continue;
    changes.push({ id, kind: target.kind, title: target.title, actions: actionsOf(state, id, due) });
    costs.push(requestsFor(context, id, due));
  }
  const databaseMoves = state.databases.all().filter(({ movesTo }) => movesTo).length;
  const total = costs.reduce((sum, cost) => sum + cost, databaseMoves);
  const requests = total > 0 ? Math.ceil(total + expectedWrites(state, scope)) : 0;
  const isNew = (id: string): boolean => !hasMoved(state, id) && !state.items.isDroppedWhole(id);
  return {
    command: scope.collectionIds.some(isNew) ? "migrate" : "sync",
    decisions: decisionsIn(state),
    changes,
    databaseMoves,
    estimate: { requests, seconds: Math.ceil(requests / options.rate) },
  };
}

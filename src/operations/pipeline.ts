import { Stop } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import type { ItemFinding } from "../core/model/findings.ts";
import { findingKey } from "../core/model/findings.ts";
import type { Scope } from "../core/model/scope.ts";
import { wholeCollections } from "../core/model/scope.ts";
import { allOrAbort } from "../core/net/concurrency.ts";
import type { Extraction } from "../extract/index.ts";
import { downloadAll, extract } from "../extract/index.ts";
import { load, recordLoaded } from "../load/index.ts";
import { prune } from "../load/prune.ts";
import { admitCollections } from "../plan/admission.ts";
import { reportChangesSinceHandover } from "../plan/handover.ts";
import { gapsOf } from "../plan/ledger.ts";
import { outlineOf } from "../plan/outline.ts";
import { relink } from "../relink/index.ts";
import { report } from "../report/index.ts";
import { isOpenGap } from "../report/notices.ts";
import type { Run } from "../run.ts";
import { connectStage } from "../run.ts";
import type { State } from "../state/index.ts";
import { ALL_SOURCES } from "../state/index.ts";
import { convertCards, transform } from "../transform/index.ts";
import { behindProblem, commentWarnings, pagesBehind, type ValidateOptions, validate } from "../validate/index.ts";
import { finishRollback, rollBack } from "./rollback/index.ts";
import { chosenScope, migratedScope, startedScope } from "./scopes.ts";
import type { Command, Done } from "./session.ts";

/** Returns the keys of the warnings that earlier runs have given. Those that leave a gap are never old news. */
function knownWarnings(state: State): Set<string> {
  const stored = state.items.collections().flatMap(({ id }) => state.findings.within(id));
  const all = [...(state.settings.get("notices") ?? []), ...stored];
  return new Set(all.filter((finding) => !isOpenGap(state, finding)).map(findingKey));
}

/** A run that was only called wrongly has not failed. Whatever it read and did not write, validation finds behind. */
function clearFailureOnUsageError(state: State, scope: Scope, error: unknown): never {
  if (error instanceof Stop && hasTrait(error.kind, "calledWrongly"))
    for (const id of scope.collectionIds) state.ledger.update(id, { unfinished: undefined });
  throw error;
}

/**
 * This is the whole pipeline. `snapshot` is the part of `extract` that has to come first: files are fetched during
 * `load`.
 */
export function pipeline(
  snapshot: (run: Run) => Promise<Extraction>,
  { begins = false, onlyChanged = false }: Pick<Command, "begins"> & Pick<ValidateOptions, "onlyChanged"> = {},
): Command {
  async function extractAndTransform(run: Run): Promise<Extraction> {
    const extraction = await snapshot(run);
    await transform(run, extraction.scope);
    await extraction.unpack?.();
    return extraction;
  }
  async function work(run: Run): Promise<Done> {
    const { options, state } = run;
    const known = begins ? undefined : knownWarnings(state);
    // A rollback that was killed is finished first, or its collections would still seem to be in Notion.
    if (state.settings.get("trashing")) await finishRollback(await connectStage(run, wholeCollections([])));
    // Notion is checked meanwhile, so that a wrong token ends the run at once, and a right one costs no wait.
    const [{ scope, downloads }] = await allOrAbort(run, [extractAndTransform(run), run.connect()]);
    await load(run, scope, downloads).catch((error: unknown) => clearFailureOnUsageError(state, scope, error));
    await prune(run, scope);
    await relink(run, scope);
    reportChangesSinceHandover(state, scope);
    recordLoaded(run, scope);
    const validation = options.validate
      ? await validate(run, scope, options.full ? "full" : "written", { afterMerge: true, onlyChanged })
      : undefined;
    state.settings.set("notices", run.findings);
    return { scope, validation, report: await report(run), gaps: gapsOf(state), knownWarnings: known };
  }
  return { begins, reports: ALL_SOURCES, work };
}

async function loadAlone(run: Run): Promise<Done> {
  const chosen = chosenScope(run);
  const unfinished = run.state.settings.get("extracting")?.find((id) => chosen.collectionIds.includes(id));
  if (unfinished)
    throw new Stop(
      "extract-unfinished",
      `The extraction of "${run.state.items.require(unfinished).title}" did not finish. Run "guru-to-notion extract" again.`,
    );
  await finishRollback(await connectStage(run, chosen));
  const scope = wholeCollections(await admitCollections(run, chosen.collectionIds));
  await transform(run, scope);
  await load(run, scope);
  recordLoaded(run, scope);
  return { scope, gaps: gapsOf(run.state) };
}

/** A sample may miss what the state knows to be amiss, so that is added: a run that failed, cards behind, comments. */
async function validateAlone(run: Run): Promise<Done> {
  const { state, options } = run;
  const scope = migratedScope(run);
  await run.connect();
  await transform(run, scope);
  const validation = await validate(run, scope, options.full ? "full" : "sample");
  const outline = outlineOf(state, scope);
  const isBlamed = (id: string): boolean =>
    state.findings.of(id).some(({ severity, kind }) => severity === "problem" || kind === "conflict");
  const behind = [...pagesBehind(state, outline)].flatMap(([id, reason]) =>
    isBlamed(id) ? [] : [behindProblem(id, reason)],
  );
  const ofGuru = gapsOf(state).map(
    (gap): ItemFinding =>
      gap.kind === "run-unfinished" && scope.collectionIds.includes(gap.itemId ?? "")
        ? { ...gap, severity: "problem" }
        : gap,
  );
  return {
    scope,
    validation,
    report: await report(run),
    gaps: [...ofGuru, ...behind, ...commentWarnings(state, outline.items)],
  };
}

export const COMMANDS = {
  migrate: pipeline((run) => extract(run, "migrate"), { begins: true }),
  sync: pipeline((run) => extract(run, "sync")),
  extract: {
    begins: true,
    reports: ["extract"],
    async work(run) {
      const extraction = await extract(run, "extract");
      await convertCards(run, extraction.scope);
      await extraction.unpack?.();
      await downloadAll(run, extraction);
      return { scope: extraction.scope };
    },
  },
  transform: {
    reports: ["transform", "fields"],
    async work(run) {
      const scope = chosenScope(run);
      await transform(run, scope);
      return { scope };
    },
  },
  load: { reports: ["people", "schema", "load", "edits", "arrange", "comments"], work: loadAlone },
  relink: {
    reports: ["load", "edits", "arrange", "handover"],
    async work(run) {
      const scope = migratedScope(run);
      await relink(run, scope);
      return { scope, gaps: gapsOf(run.state) };
    },
  },
  validate: { reports: ALL_SOURCES, work: validateAlone },
} satisfies Record<string, Command>;

export function rollbackCommand(agreed: boolean): Command {
  return {
    reports: ["load", "arrange"],
    async work(run) {
      const scope = startedScope(run);
      await rollBack(await connectStage(run, scope), agreed);
      await relink(run, scope);
      run.state.settings.set("notices", undefined);
      // An earlier mapping.csv would lead to pages in the trash.
      return { scope, report: await report(run) };
    },
  };
}

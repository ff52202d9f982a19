import { Stop } from "../core/errors.ts";
import { wholeCollections } from "../core/model/scope.ts";
import { allOrAbort } from "../core/net/concurrency.ts";
import type { Extraction } from "../extract/index.ts";
import { extract, takeSnapshot } from "../extract/index.ts";
import { load } from "../load/index.ts";
import { prune } from "../load/prune.ts";
import { relink } from "../relink/index.ts";
import { report } from "../report/index.ts";
import type { Run } from "../run.ts";
import { connectStage } from "../run.ts";
import { ALL_SOURCES } from "../state/index.ts";
import { transform } from "../transform/index.ts";
import { validate } from "../validate/index.ts";
import { finishRollback, rollBack } from "./rollback/index.ts";
import { migratedScope, startedScope, storedScope } from "./scopes.ts";
import type { Command, Done } from "./session.ts";

/**
 * This is the whole pipeline. `snapshot` is the part of `extract` that has to come first: files are fetched during
 * `load`.
 */
export function pipeline(snapshot: (run: Run) => Promise<Extraction>, begins = false): Command {
  async function extractAndTransform(run: Run): Promise<Extraction> {
    const extraction = await snapshot(run);
    await transform(run, extraction.scope);
    return extraction;
  }
  async function work(run: Run): Promise<Done> {
    const { options } = run;
    // A rollback that was killed is finished first, or its collections would still seem to be in Notion.
    if (run.state.settings.get("trashing")) await finishRollback(await connectStage(run, wholeCollections([])));
    // Notion is checked meanwhile, so that a wrong token ends the run at once, and a right one costs no wait.
    const [{ scope, downloads }] = await allOrAbort(run, [extractAndTransform(run), run.connect()]);
    await load(run, scope, downloads);
    await prune(run, scope);
    await relink(run, scope);
    const validation = options.validate
      ? await validate(run, scope, options.full ? "full" : "written", { afterMerge: true })
      : undefined;
    run.state.settings.set("notices", run.findings);
    return { scope, validation, report: await report(run) };
  }
  return { begins, reports: ALL_SOURCES, work };
}

async function loadAlone(run: Run): Promise<Done> {
  const scope = storedScope(run);
  const unfinished = run.state.settings.get("extracting")?.find((id) => scope.collectionIds.includes(id));
  if (unfinished)
    throw new Stop(
      "extract-unfinished",
      `The extraction of "${run.state.items.require(unfinished).title}" did not finish. Run "guru-to-notion extract" again.`,
    );
  await finishRollback(await connectStage(run, scope));
  await transform(run, scope);
  await load(run, scope);
  return { scope };
}

export const COMMANDS = {
  migrate: pipeline(takeSnapshot, true),
  sync: pipeline((run) => takeSnapshot(run, { migratedOnly: true })),
  extract: { begins: true, reports: ["extract"], work: async (run) => ({ scope: await extract(run) }) },
  transform: {
    reports: ["transform", "fields"],
    async work(run) {
      const scope = storedScope(run);
      await transform(run, scope);
      return { scope };
    },
  },
  load: { reports: ["people", "schema", "load", "edits", "arrange", "comments"], work: loadAlone },
  relink: {
    reports: ["load", "edits", "arrange"],
    async work(run) {
      const scope = migratedScope(run);
      await relink(run, scope);
      return { scope };
    },
  },
  validate: {
    reports: ALL_SOURCES,
    async work(run) {
      const scope = migratedScope(run);
      await run.connect();
      await transform(run, scope);
      const validation = await validate(run, scope, run.options.full ? "full" : "sample");
      return { scope, validation, report: await report(run) };
    },
  },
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

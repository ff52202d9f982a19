import { Stop } from "../core/errors.ts";
import { chooseCollections } from "../core/model/choose-collections.ts";
import { warning } from "../core/model/findings.ts";
import { type Downloads, extract, takeSnapshot } from "../extract/index.ts";
import { load } from "../load/index.ts";
import { prune } from "../load/prune.ts";
import { relink } from "../relink/index.ts";
import { report } from "../report/index.ts";
import { allOrAbort, type Run } from "../run.ts";
import type { FindingSource } from "../state/index.ts";
import { transform } from "../transform/index.ts";
import { validate } from "../validate/index.ts";
import { finishRollback, rollBack } from "./rollback/index.ts";
import type { Command, Extras } from "./session.ts";

const ALL_SOURCES: readonly FindingSource[] = [
  "extract",
  "transform",
  "fields",
  "people",
  "load",
  "arrange",
  "comments",
  "gone",
  "structure",
  "validate",
];

/** The whole pipeline. `snapshot` is the part of extraction that has to come first: files are fetched during `load`. */
export function pipeline(snapshot: (run: Run) => Promise<Downloads>, begins = false): Command {
  async function work(run: Run): Promise<Extras> {
    const extraction = snapshot(run);
    // Notion is checked meanwhile, so that a wrong token ends the run at once, and a right one costs no wait.
    await allOrAbort(run, [extraction.then(() => transform(run)), run.connect()]);
    await finishRollback(run, await run.connect());
    await load(run, await extraction);
    await prune(run);
    await relink(run);
    const validation = run.options.validate ? await validate(run, run.options.full ? "full" : "written") : undefined;
    run.state.settings.set("notices", run.findings);
    return { validation, report: await report(run) };
  }
  return { begins, reports: ALL_SOURCES, work };
}

/** Sets the scope of a command that reads no source. */
function chooseStored(run: Run): void {
  const { items } = run.state;
  const known = items.collections().map(({ id, title }) => ({ id, title, slug: items.require(id).details.slug }));
  if (known.length === 0)
    throw new Stop(
      "no-state",
      `${run.options.state} holds no collections yet. Run "guru-to-notion extract" or "migrate" first.`,
    );
  run.scope = chooseCollections(known, run.options.collections).map(({ id }) => id);
}

/** A collection that was extracted and never loaded is not what a command about Notion is asked about. */
function chooseMigrated(run: Run): void {
  chooseStored(run);
  const waiting = run.scope.filter((id) => !run.state.pages.get(id));
  if (run.options.collections.length > 0 || waiting.length === run.scope.length) return;
  for (const itemId of waiting) run.findings.push({ ...warning("not-migrated", "It is not in Notion yet."), itemId });
  run.scope = run.scope.filter((id) => !waiting.includes(id));
}

async function loadAlone(run: Run): Promise<void> {
  chooseStored(run);
  const unfinished = run.state.settings.get("extracting")?.find((id) => run.scope.includes(id));
  if (unfinished)
    throw new Stop(
      "extract-unfinished",
      `The extraction of "${run.state.items.require(unfinished).title}" did not finish. Run "guru-to-notion extract" again.`,
    );
  await finishRollback(run, await run.connect());
  await transform(run);
  await load(run);
}

export const COMMANDS = {
  migrate: pipeline(takeSnapshot, true),
  sync: pipeline((run) => takeSnapshot(run, { migratedOnly: true })),
  extract: { begins: true, reports: ["extract"], work: extract },
  transform: {
    reports: ["transform", "fields"],
    async work(run) {
      chooseStored(run);
      await transform(run);
    },
  },
  load: { reports: ["people", "load", "arrange", "comments"], work: loadAlone },
  relink: {
    reports: ["load", "arrange"],
    async work(run) {
      chooseMigrated(run);
      await relink(run);
    },
  },
  validate: {
    reports: ALL_SOURCES,
    async work(run) {
      chooseMigrated(run);
      await run.connect();
      await transform(run);
      return { validation: await validate(run, run.options.full ? "full" : "sample"), report: await report(run) };
    },
  },
} satisfies Record<string, Command>;

export function rollbackCommand(agreed: boolean): Command {
  return {
    reports: ["load", "arrange"],
    async work(run) {
      chooseStored(run);
      const started = run.scope.filter((id) => run.state.items.within(id).some((item) => run.state.pages.get(item.id)));
      if (started.length > 0) run.scope = started;
      await rollBack(run, agreed);
      await relink(run);
      run.state.settings.set("notices", undefined);
      // An earlier mapping.csv would lead to pages in the trash.
      return { report: await report(run) };
    },
  };
}

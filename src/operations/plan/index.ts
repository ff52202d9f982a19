import type { Imported } from "../../core/model/result.ts";
import { type Scope, wholeCollections } from "../../core/model/scope.ts";
import { extract, hasGuruAccount } from "../../extract/index.ts";
import { hasMoved } from "../../plan/ledger.ts";
import type { Run } from "../../run.ts";
import { assignRows, convertCards, rememberCleanup } from "../../transform/index.ts";
import type { Command } from "../session.ts";
import { analyse } from "./analysis.ts";
import { importRows, RefusedSheets } from "./import.ts";
import { readSheet, type SheetRow } from "./sheet-file.ts";
import { readUsage, usageGaps } from "./usage.ts";
import { writeSheets } from "./write-sheet.ts";

export { RefusedSheets };

/**
 * Converts what the plan needs and no more, since that is slow: the collections that are in Notion, and every folder,
 * which may come to hold their cards.
 */
async function convertForPlan(run: Run): Promise<void> {
  const { state } = run;
  const all = state.items.collections().map(({ id }) => id);
  const moved = all.filter((id) => hasMoved(state, id));
  const waiting = state.items.within(...all.filter((id) => !moved.includes(id))).filter(({ kind }) => kind === "card");
  await convertCards(run, { collectionIds: all, skipped: new Set(waiting.map(({ id }) => id)) });
  if (moved.length > 0) assignRows(run, wholeCollections(moved));
}

async function readGuru(run: Run): Promise<Scope> {
  run.progress.stage?.(run.options.from.length > 0 ? "Reading the source" : "Reading Guru");
  return (await extract(run, "plan")).scope;
}

export function sheetCommand(destination: { out: string; isByOwner: boolean }): Command {
  return {
    begins: true,
    reports: [],
    async work(run) {
      const scope = await readGuru(run);
      await convertForPlan(run);
      const usage = await readUsage(run);
      const found = scope.collectionIds.flatMap((id) => run.state.findings.within(id));
      run.findings.push(...found.filter(({ source }) => source === "extract"), ...usageGaps(usage));
      return { scope, sheets: await writeSheets(run, scope, await analyse(run, scope, usage), destination) };
    },
  };
}

/** Guru is read only if the rows name something that the state lacks, as they do after it was lost. */
async function importAll(run: Run, rows: readonly SheetRow[]): Promise<Imported> {
  const { state, options } = run;
  const store = (): Imported =>
    state.transaction(() => {
      // A place goes by the titles that Notion will have, and the rules change those.
      if (state.items.collections().length > 0) rememberCleanup(run);
      return importRows(state, rows);
    });
  try {
    return store();
  } catch (error) {
    const canRead = hasGuruAccount(options) || options.from.length > 0;
    if (!(error instanceof RefusedSheets && error.namesUnknown && canRead)) throw error;
  }
  await readGuru(run);
  await convertForPlan(run);
  return store();
}

export function importCommand(paths: readonly string[]): Command {
  return {
    begins: true,
    reports: [],
    async work(run) {
      const sheets: SheetRow[][] = [];
      for (const path of paths) sheets.push(await readSheet(path, run.signal, run.findings));
      const imported = await importAll(run, sheets.flat());
      await convertForPlan(run);
      return { scope: wholeCollections([]), imported };
    },
  };
}

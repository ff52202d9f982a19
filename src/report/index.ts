import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { setImmediate } from "node:timers/promises";
import { endsRun, messageOf } from "../core/errors.ts";
import { warning } from "../core/model/findings.ts";
import type { ReportFiles } from "../core/model/result.ts";
import { wholeCollections } from "../core/model/scope.ts";
import { ledgerOf } from "../pages/plan/ledger.ts";
import { outlineOf } from "../pages/plan/outline.ts";
import type { Run } from "../run.ts";
import { assemble, reportCard } from "./collect.ts";
import { foldersCsv, mappingCsv } from "./mapping-csv.ts";
import type { Report, ReportCard } from "./model.ts";
import { reportPage } from "./page.ts";
import { Previews } from "./previews.ts";

export type Reporting = Pick<Run, "state" | "cache" | "progress" | "signal"> & { folder: string; dryRun: boolean };

/** Writes the reports on all that the state holds, whichever collections the last command was about. */
export async function writeReport({
  state,
  cache,
  progress,
  signal,
  folder,
  dryRun,
}: Reporting): Promise<{ report: Report; files: ReportFiles }> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const previews = new Previews(state, cache, folder, dryRun);
  const items = state.items
    .collections()
    .flatMap(({ id }) => state.items.within(id))
    .filter(({ kind }) => kind === "card");
  const lines = ledgerOf(state);
  const outline = outlineOf(
    state,
    wholeCollections(lines.flatMap(({ id, standing }) => (standing === "excluded" ? [] : [id]))),
  );
  const collecting = {
    state,
    previews,
    dryRun,
    outline,
    standings: new Map(lines.map(({ id, standing }) => [id, standing])),
  };
  const step = progress.step("Writing the report", items.length);
  const cards: ReportCard[] = [];
  try {
    for (const { id } of items) {
      if (cards.push(reportCard(collecting, state.items.require(id))) % 50 === 0) await setImmediate();
      signal.throwIfAborted();
      step.tick();
    }
  } finally {
    step.done();
  }
  previews.sweep();
  const report = assemble(collecting, cards);
  const files = {
    html: join(folder, "report.html"),
    json: join(folder, "report.json"),
    csv: join(folder, "mapping.csv"),
    foldersCsv: join(folder, "mapping-folders.csv"),
  };
  writeFileSync(files.html, reportPage(report), { mode: 0o600 });
  writeFileSync(files.json, `${JSON.stringify(report, null, 2)}\n`, { mode: 0o600 });
  writeFileSync(files.csv, mappingCsv(report), { mode: 0o600 });
  writeFileSync(files.foldersCsv, foldersCsv(state, dryRun), { mode: 0o600 });
  return { report, files };
}

/** Writes the report as the last step of a run. The migration stands whether or not that works. */
export async function report(run: Run): Promise<ReportFiles | undefined> {
  const { reportFolder: folder, dryRun } = run.options;
  if (!folder) return undefined;
  run.state.settings.set("report", relative(dirname(run.options.state), folder) || ".");
  try {
    return (await writeReport({ ...run, folder, dryRun })).files;
  } catch (error) {
    if (endsRun(error)) throw error;
    run.findings.push(
      warning(
        "report",
        `The report could not be written to ${folder} (${messageOf(error)}). Run "report --out" with another folder.`,
      ),
    );
    return undefined;
  }
}

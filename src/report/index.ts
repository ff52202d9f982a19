import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { endsRun, messageOf } from "../core/errors.ts";
import { groupBy } from "../core/group.ts";
import { isCalledAnyOf } from "../core/model/choose-collections.ts";
import { distinct, warning } from "../core/model/findings.ts";
import type { ReportFiles } from "../core/model/result.ts";
import type { Control } from "../core/net/concurrency.ts";
import { forEachInTurn } from "../core/net/concurrency.ts";
import type { Review } from "../plan/assess.ts";
import { cellsOf } from "../plan/decision-cells.ts";
import { type LedgerLine, ledgerOf } from "../plan/ledger.ts";
import type { Run } from "../run.ts";
import type { State } from "../state/index.ts";
import { assemble, reportCard, reported, unreadCards } from "./collect.ts";
import { finderPage } from "./finder.ts";
import { foldersCsv, mappingCsv } from "./mapping-csv.ts";
import type { Report, ReportCard } from "./model.ts";
import { namesForIds } from "./naming.ts";
import type { Notices } from "./notices.ts";
import { reportPage } from "./page.ts";
import { Previews } from "./previews.ts";

export type Reporting = Control &
  Pick<Run, "state" | "cache"> & { folder: string; dryRun: boolean; notices: Notices; review: Review };

/** A dry run's report is handed to a team, so it has the collections that were asked for and no others. */
function reportedLines(state: State): LedgerLine[] {
  const rehearsed = state.settings.get("rehearsed");
  return ledgerOf(state).filter(({ id }) => rehearsed?.includes(id) ?? true);
}

/** The report is handed around, so it has no titles of what was read for the sheet alone, unless that is dropped whole. */
function isShown({ isOnlyPlanned, standing, restricted }: LedgerLine): boolean {
  return !isOnlyPlanned || (standing === "excluded" && !restricted);
}

/** Writes the reports. Those of a real run are on all that the state holds, whichever collections it was about. */
export async function writeReport(context: Reporting): Promise<{ report: Report; files: ReportFiles }> {
  const { state, cache, folder, dryRun, notices, review } = context;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const previews = new Previews(state, cache, folder, dryRun);
  const lines = reportedLines(state);
  const all = state.items
    .collections()
    .flatMap(({ id }) => (lines.some((line) => line.id === id && isShown(line)) ? state.items.within(id) : []));
  const items = all.filter(({ kind }) => kind === "card");
  const byItem = groupBy(distinct(review.findings), ({ itemId }) => itemId);
  const collecting = { state, previews, dryRun, lines, notices, review, byItem };
  const cards: ReportCard[] = [];
  await forEachInTurn(context, "Writing the report", items, ({ id }) =>
    cards.push(reportCard(collecting, state.items.require(id))),
  );
  previews.sweep();
  const report = assemble(collecting, [...cards, ...lines.flatMap((line) => unreadCards(state, line))]);
  const files = {
    html: join(folder, "report.html"),
    json: join(folder, "report.json"),
    csv: join(folder, "mapping.csv"),
    foldersCsv: join(folder, "mapping-folders.csv"),
    finder: join(folder, "finder.html"),
  };
  const decisions = cards.flatMap(({ id }) => {
    const decision = state.decisions.get(id);
    return decision ? [[id, Object.values(cellsOf(state, decision))] as const] : [];
  });
  // People read names, and a script relies on ids.
  const { obstacles } = notices.assessment(reported(collecting).obstacles, namesForIds(state, notices));
  const assessment = { ...report.assessment, obstacles };
  writeFileSync(files.html, reportPage({ ...report, assessment }, Object.fromEntries(decisions)), { mode: 0o600 });
  writeFileSync(files.finder, finderPage(state, review.plan, lines.filter(isShown), report));
  writeFileSync(files.json, `${JSON.stringify(report, null, 2)}\n`, { mode: 0o600 });
  writeFileSync(files.csv, mappingCsv(report), { mode: 0o600 });
  writeFileSync(files.foldersCsv, foldersCsv(state, all, dryRun), { mode: 0o600 });
  return { report, files };
}

/** Writes the report as the last step of a run. The migration stands whether or not that works. */
export async function report(run: Run, notices: Notices, review: Review): Promise<ReportFiles | undefined> {
  const { reportFolder: folder, dryRun, collections } = run.options;
  if (dryRun && collections.length > 0) {
    const asked = run.state.ledger.all().filter((entry) => isCalledAnyOf(entry, collections));
    run.state.settings.set(
      "rehearsed",
      asked.map(({ id }) => id),
    );
  }
  if (!folder) return undefined;
  run.state.settings.set("report", relative(dirname(run.options.state), folder) || ".");
  try {
    return (await writeReport({ ...run, folder, dryRun, notices, review })).files;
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

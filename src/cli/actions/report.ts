import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileArguments } from "../../core/config/arguments.ts";
import { defaultReportFolder } from "../../core/config/options.ts";
import { codeOf, isDiskError, messageOf, Stop } from "../../core/errors.ts";
import { controlFor } from "../../core/net/control.ts";
import { besideState } from "../../core/paths.ts";
import { review } from "../../plan/assess.ts";
import { writeReport } from "../../report/index.ts";
import { Notices } from "../../report/notices.ts";
import { FileCache } from "../../state/file-cache.ts";
import { explainStorageError, openState, requireStateFile } from "../../state/index.ts";
import { answer, NOTHING } from "../output/finish.ts";
import { nearPath } from "../output/paths.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

export async function showReport(flags: CliFlags): Promise<void> {
  const real = resolve(flags.state ?? "migrations.db");
  const dryRunCopy = besideState(real, "dry-run.db");
  const dryRun = flags.dryRun ?? (!existsSync(real) && existsSync(dryRunCopy));
  if (dryRun && !existsSync(dryRunCopy))
    throw new Stop("no-state", 'There has been no dry run here yet. Run "guru-to-notion migrate --dry-run" first.');
  if (!dryRun) requireStateFile(real);
  const folder = resolve(flags.out ?? defaultReportFolder(real, dryRun));
  const state = openState(dryRun ? dryRunCopy : real, "read");
  try {
    const { report, files } = await writeReport({
      ...controlFor(terminalHooks(flags)),
      state,
      cache: new FileCache(besideState(real, "files")),
      folder,
      dryRun,
      notices: new Notices(state, fileArguments(flags)),
      review: review(state),
    });
    const outcome = { ...NOTHING, dryRun, verdict: report.verdict, assessment: report.assessment, report: files };
    answer(flags, outcome, () => [
      report.verdict.answer,
      `Report: ${nearPath(files.html)}`,
      `For colleagues: ${nearPath(files.finder)}`,
    ]);
  } catch (error) {
    if (isDiskError(error) || !codeOf(error)) throw explainStorageError(error, real);
    throw new Stop(
      "report",
      `The report cannot be written to ${folder} (${messageOf(error)}). Name another folder with --out.`,
    );
  } finally {
    state.close();
  }
}

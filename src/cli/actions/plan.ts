import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileArguments } from "../../core/config/arguments.ts";
import { type Options, resolveOptions } from "../../core/config/options.ts";
import { Stop } from "../../core/errors.ts";
import type { ItemFinding } from "../../core/model/findings.ts";
import { formatCount, plural } from "../../core/text/text.ts";
import { forecast } from "../../operations/plan/forecast.ts";
import { importCommand, RefusedSheets, sheetCommand } from "../../operations/plan/index.ts";
import { inScratchFolder } from "../../operations/scratch.ts";
import { runCommand } from "../../operations/session.ts";
import { Advice } from "../../plan/advice.ts";
import { brief } from "../../report/briefing.ts";
import { Notices } from "../../report/notices.ts";
import { explainStorageError, openState } from "../../state/index.ts";
import { answer, fail } from "../output/finish.ts";
import { forecastLines } from "../output/forecast.ts";
import { noticeLines } from "../output/notice-lines.ts";
import { nearPath } from "../output/paths.ts";
import { typedCommand } from "../output/screen.ts";
import { oneLine, paint } from "../output/terminal.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";
import { obstaclesIn } from "./status.ts";

export type PlanFlags = CliFlags & { import?: string[]; byOwner?: boolean };

function nextLine(command: string): string {
  return paint("bold", `Next: ${oneLine(command)}`);
}

async function writeSheet(flags: PlanFlags, options: Options, out: string): Promise<void> {
  const command = sheetCommand({ out: resolve(out), isByOwner: !!flags.byOwner });
  const { result, error } = await runCommand(options, terminalHooks(flags), command);
  const { sheets } = result;
  if (!sheets) return fail(flags, error, result);
  const sum = (key: "rows" | "suggestions"): number => sheets.reduce((total, sheet) => total + sheet[key], 0);
  const where = nearPath(flags.byOwner ? resolve(out) : (sheets[0]?.path ?? out));
  answer(flags, result, () => [
    ...noticeLines(result, flags.verbose),
    "",
    `Wrote ${plural(sum("rows"), "row")}${flags.byOwner ? ` in ${plural(sheets.length, "sheet")}` : ""} to ${oneLine(where)}, with suggestions for ${plural(sum("suggestions"), "card")}.`,
    ...sheets.flatMap(({ backup }) => (backup ? `The sheet that was there is now ${oneLine(nearPath(backup))}.` : [])),
    "Fill in Action (keep, drop, merge or publish), Merge into, New title, New place or New owner, and save as CSV.",
    nextLine(typedCommand("plan", "--import", where, ...fileArguments(flags))),
  ]);
}

async function importSheets(flags: PlanFlags, options: Options, paths: string[]): Promise<void> {
  const { result, error } = await runCommand(options, terminalHooks(flags), importCommand(paths));
  if (!result.imported)
    return fail(flags, error, { ...result, ...(error instanceof RefusedSheets && { wrongRows: error.wrongRows }) });
  const { rows, changed, takenBack, newFolders } = result.imported;
  answer(flags, result, () => [
    ...noticeLines(result, flags.verbose),
    `${plural(rows, "row")} with a decision: ${formatCount(changed)} new or changed, ${formatCount(takenBack)} taken back. Notion was not contacted.`,
    ...newFolders.map((path) => `New folder: ${oneLine(path)}`),
    nextLine(typedCommand("plan", ...fileArguments(flags))),
  ]);
}

function showForecast(flags: PlanFlags, options: Options): Promise<void> {
  if (!existsSync(options.state))
    throw new Stop(
      "no-state",
      `There is nothing in ${options.state} to plan with yet. Run "guru-to-notion plan --out plan.csv" first.`,
    );
  return inScratchFolder(async (folder) => {
    const state = openState(options.state, "dry-run", join(folder, "plan.db"));
    try {
      const notices = new Notices(state, fileArguments(flags));
      const obstacles = await obstaclesIn(state);
      const [assessment, briefing] = [notices.assessment(obstacles), brief(state, notices, obstacles)];
      const findings: ItemFinding[] = [];
      const { command, ...found } = await forecast({ state, options, findings });
      // The first word that is no flag of the output is the command's own name.
      const [, ...given] = process.argv.slice(2).filter((word) => !/^--(verbose|json|quiet)$/.test(word));
      const from = flags.from ? [] : new Advice(state).reading(command, undefined).flags;
      // The assessment knows the filters and the restricted collections, but not what flags or a new config would change.
      const hasFlags = given.length > fileArguments(flags).length;
      const advised = !hasFlags && assessment.obstacles[0]?.next;
      const mayRun = found.estimate.requests > 0 && (hasFlags || command === "sync");
      const own = mayRun ? [command, ...from, ...given] : ["status", ...fileArguments(flags)];
      const outcome = { ...notices.list(findings), notionRequests: 0, ...found, next: advised || own, assessment };
      answer(flags, outcome, () => [
        ...forecastLines(found, options),
        ...noticeLines(outcome, flags.verbose),
        nextLine((advised && briefing.next) || typedCommand(...own)),
      ]);
    } catch (error) {
      throw explainStorageError(error, options.state);
    } finally {
      state.close();
    }
  });
}

export function runPlan(flags: PlanFlags): Promise<void> {
  if (flags.byOwner && !flags.out)
    throw new Stop("usage", "--by-owner needs a folder for the sheets. Name one with --out.");
  // Here --out is the sheet, and not the report's folder.
  const options = resolveOptions({ ...flags, out: undefined });
  if (flags.out) return writeSheet(flags, options, flags.out);
  return flags.import ? importSheets(flags, options, flags.import) : showForecast(flags, options);
}

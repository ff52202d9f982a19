import { existsSync } from "node:fs";
import { type Options, resolveOptions } from "../../core/config/options.ts";
import { SILENT } from "../../core/progress.ts";
import { type Check, noticesOf } from "../../operations/doctor/check.ts";
import { checkSetup } from "../../operations/doctor/checks.ts";
import { writeTest } from "../../operations/doctor/write-test.ts";
import { openState } from "../../state/index.ts";
import { checkLine } from "../output/checks.ts";
import { answer } from "../output/finish.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

/** Somebody is waiting for the answer, so an outage is not ridden out. */
const PATIENCE_SECONDS = 5;

function withRemembered(options: Options): Options {
  if (!existsSync(options.state)) return options;
  const state = openState(options.state, "read");
  const [parent, layout] = [
    options.parent ?? state.settings.get("parent"),
    options.layout ?? state.settings.get("layout"),
  ];
  state.close();
  return { ...options, parent, layout };
}

export async function showChecks(flags: CliFlags & { writeTest?: boolean }): Promise<void> {
  const options = withRemembered(resolveOptions(flags));
  const { progress, signal } = terminalHooks(flags);
  const setup = await checkSetup({
    options: { ...options, patienceSeconds: Math.min(options.patienceSeconds, PATIENCE_SECONDS) },
    progress,
    signal,
  });
  const canWrite = setup.checks.some(({ name, status }) => name === "Parent page" && status === "ok");
  if (flags.writeTest && canWrite)
    progress.info("Writing a test collection to Notion. This takes a few hundred requests.");
  const test =
    flags.writeTest && canWrite
      ? await writeTest(options, { progress: { ...SILENT, debug: progress.debug }, signal })
      : undefined;
  signal.throwIfAborted();
  const untested = canWrite
    ? 'Notion does not tell whether a token may insert and update content. "doctor --write-test" tries it.'
    : "It needs the token and the parent page.";
  const checks: Check[] = [
    ...setup.checks,
    test?.check ?? { name: "Write test", status: "skipped", message: untested },
  ];
  const outcome = {
    checks,
    writeTest: test && {
      changedInStoring: test.changedInStoring,
      markdown: test.markdown,
      stagingWorks: test.stagingWorks,
      file: test.file,
    },
    problems: noticesOf(checks, "failed"),
    warnings: noticesOf(checks, "warning"),
    notionRequests: setup.notionRequests + (test?.notionRequests ?? 0),
  };
  answer(flags, outcome, () => checks.map(checkLine));
  // What fails here would keep a migration from starting.
  if (setup.checks.some(({ status }) => status === "failed")) process.exitCode = 2;
}

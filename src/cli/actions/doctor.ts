import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Options, resolveOptions } from "../../core/config/options.ts";
import type { Outcome } from "../../core/model/result.ts";
import { SILENT } from "../../core/progress.ts";
import { checkBundlePath, writeBundle } from "../../operations/doctor/bundle.ts";
import { type Check, noticesOf } from "../../operations/doctor/check.ts";
import { checkSetup } from "../../operations/doctor/checks.ts";
import { writeTest } from "../../operations/doctor/write-test.ts";
import { openState } from "../../state/index.ts";
import { checkLine } from "../output/checks.ts";
import { answer } from "../output/finish.ts";
import { nearPath } from "../output/paths.ts";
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

export type DoctorFlags = CliFlags & { writeTest?: boolean; bundle?: string };

interface Examined extends Outcome {
  checks: Check[];
  /** No check has failed that a migration depends on. */
  canStart: boolean;
  writeTest: object | undefined;
}

async function runChecks(flags: DoctorFlags, given: Options): Promise<Examined> {
  const options = withRemembered(given);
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
  return {
    checks,
    canStart: !setup.checks.some(({ status }) => status === "failed"),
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
}

export async function showChecks(flags: DoctorFlags): Promise<void> {
  const [options, bundle] = [resolveOptions(flags), flags.bundle === undefined ? undefined : resolve(flags.bundle)];
  if (bundle) checkBundlePath(bundle);
  const end = (outcome: Partial<Examined>, error?: unknown): void => {
    options.log.end(outcome, error);
    if (bundle) writeBundle(bundle, options, outcome.checks ?? []);
  };
  const { canStart, ...outcome } = await runChecks(flags, options).catch((error: unknown) => {
    // What keeps the checks from their end is most worth a report.
    end({}, error);
    throw error;
  });
  end(outcome);
  const packed = bundle
    ? ["", `For a bug report, attach ${nearPath(bundle)}. It holds no token, title, text, name or address.`]
    : [];
  const answered = { ...outcome, bundle };
  answer(flags, answered, () => [...outcome.checks.map(checkLine), ...packed]);
  if (!canStart) process.exitCode = 2;
}

import { Interrupted, ItemFailure, messageOf, Stop } from "../../core/errors.ts";
import type { Kind } from "../../core/kinds.ts";
import type { Outcome } from "../../core/model/result.ts";
import { type OutputFlags, paint, stripControls } from "./terminal.ts";

export const NOTHING: Outcome = { problems: [], warnings: [], notionRequests: 0 };

/** Ends a command that ran to its end: one JSON object, or the lines for people. */
export function answer(flags: OutputFlags, outcome: Outcome, lines: () => string[]): void {
  process.exitCode = outcome.problems.length > 0 ? 1 : 0;
  if (flags.json) process.stdout.write(`${JSON.stringify(outcome)}\n`);
  else if (!flags.quiet) process.stdout.write(`${lines().join("\n")}\n`);
  else for (const { message } of outcome.problems) process.stderr.write(`${stripControls(message)}\n`);
}

function describe(error: unknown): { kind: Kind; message: string } {
  if (error instanceof Stop || error instanceof ItemFailure) return { kind: error.kind, message: error.message };
  if (error instanceof Interrupted) return { kind: "interrupted", message: error.message };
  const advice = 'Progress is saved. If this stays, report it with the file that "doctor --bundle bundle.json" writes.';
  return { kind: "internal-error", message: `Unexpected error: ${messageOf(error)}. ${advice}` };
}

/** Ends a command that could not start or go on. */
export function fail(flags: OutputFlags, error: unknown, outcome: Outcome = NOTHING): void {
  const notice = describe(error);
  process.exitCode = error instanceof Interrupted ? 130 : 2;
  const label = error instanceof Interrupted ? "" : `${paint("red", "Error:", process.stderr)} `;
  process.stderr.write(`${label}${stripControls(notice.message)}\n`);
  // The trace of a fault in this tool is that of the error that was explained, and not of its explanation.
  const traced = error instanceof Stop && error.kind === "internal-error" ? error.cause : error;
  if (flags.verbose && traced instanceof Error) process.stderr.write(`${stripControls(traced.stack ?? "")}\n`);
  if (flags.json) process.stdout.write(`${JSON.stringify({ ...outcome, problems: [notice, ...outcome.problems] })}\n`);
}

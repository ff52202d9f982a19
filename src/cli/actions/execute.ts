import { setFlagsFromString } from "node:v8";
import { type Flags, resolveOptions } from "../../core/config/options.ts";
import { Interrupted } from "../../core/errors.ts";
import { type Command, type Ending, type Hooks, runCommand } from "../../operations/session.ts";
import { answer, fail } from "../output/finish.ts";
import { terminalProgress } from "../output/progress.ts";
import { screenLines } from "../output/screen.ts";
import { runScreen, type SummaryStyle } from "../output/summary.ts";
import { confirm, hasTerminal, type OutputFlags } from "../output/terminal.ts";

export type CliFlags = Flags & OutputFlags;

/** How long the requests in flight may take to come back after Ctrl-C. Their intents are recorded either way. */
const GRACE_MS = 8000;

/** The first Ctrl-C lets the requests in flight land. A second, or their taking too long, ends the process. */
export function interruption(flags: OutputFlags): AbortSignal {
  const controller = new AbortController();
  const leave = (): void => {
    fail(flags, new Interrupted());
    process.exit(130);
  };
  for (const name of ["SIGINT", "SIGTERM"]) {
    process.on(name, () => {
      if (controller.signal.aborted) return leave();
      controller.abort(new Interrupted());
      setTimeout(leave, GRACE_MS).unref();
    });
  }
  return controller.signal;
}

/** Readies this process for a long job, and returns what ties that job to the terminal. */
export function terminalHooks(flags: OutputFlags): Required<Pick<Hooks, "progress" | "signal" | "confirm" | "canAsk">> {
  // On a machine with much memory, V8 lets the heap grow to four times what is in use before it collects any garbage.
  setFlagsFromString("--heap-growing-percent=30");
  return { progress: terminalProgress(flags), signal: interruption(flags), confirm, canAsk: hasTerminal() };
}

export function conclude(flags: CliFlags, { result, briefing, error }: Ending, style: SummaryStyle): void {
  if (!briefing || error) fail(flags, error, result);
  else answer(flags, result, () => screenLines(runScreen(flags, result, briefing, style)));
}

/** Runs a command of the pipeline, and says how it went. */
export async function execute(
  flags: CliFlags,
  command: Command,
  style: Omit<SummaryStyle, "rate"> = {},
): Promise<void> {
  const options = resolveOptions(flags);
  conclude(flags, await runCommand(options, terminalHooks(flags), command), { ...style, rate: options.rate });
}

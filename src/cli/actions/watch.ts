import { resolveOptions } from "../../core/config/options.ts";
import { readEnvironment } from "../../core/config/read.ts";
import { SILENT } from "../../core/progress.ts";
import { Session } from "../../operations/session.ts";
import { keepInStep } from "../../operations/watch/index.ts";
import { parseAddress, parseInterval, requireSecret } from "../../operations/watch/settings.ts";
import { roundLines } from "../output/summary.ts";
import { stripControls } from "../output/terminal.ts";
import { type CliFlags, conclude, terminalHooks } from "./execute.ts";

export type WatchFlags = CliFlags & { watch?: string; listen?: string };

/** Each round reports on standard error, so that standard output is still one answer, at the end. */
export async function keepSyncing(flags: WatchFlags): Promise<void> {
  const options = resolveOptions(flags);
  const intervalMs = flags.watch === undefined ? undefined : parseInterval(flags.watch);
  const listen =
    flags.listen === undefined
      ? undefined
      : { ...parseAddress(flags.listen), secret: requireSecret(readEnvironment(".env", process.env)) };
  const hooks = terminalHooks(flags);
  const { info } = hooks.progress;
  // Steps show no progress, since rounds come for weeks and most change nothing.
  const session = new Session(
    options,
    { ...hooks, progress: { ...hooks.progress, step: SILENT.step, stage: undefined } },
    false,
  );
  try {
    const ending = await keepInStep(session, {
      intervalMs,
      listen,
      signal: hooks.signal,
      info,
      onRound: (round) => {
        for (const line of roundLines(round, flags.quiet)) process.stderr.write(`${stripControls(line)}\n`);
      },
    });
    conclude(flags, ending, { rate: options.rate });
  } finally {
    session.close();
  }
}

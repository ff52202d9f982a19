import { setMaxListeners } from "node:events";
import { Interrupted } from "../errors.ts";
import { type Progress, SILENT } from "../progress.ts";
import type { Control } from "./concurrency.ts";

/** Returns the control of one run, which the caller's signal interrupts until `release` is called. */
export function controlFor({
  progress = SILENT,
  signal,
}: {
  progress?: Progress;
  signal?: AbortSignal;
}): Control & { release(): void } {
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const interrupt = (): void => stopper.abort(new Interrupted());
  signal?.addEventListener("abort", interrupt);
  if (signal?.aborted) interrupt();
  return {
    progress,
    signal: stopper.signal,
    abort: (reason) => stopper.abort(reason),
    release: () => signal?.removeEventListener("abort", interrupt),
  };
}

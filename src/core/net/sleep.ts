import { setTimeout } from "node:timers/promises";

/** Rejects with the signal's own reason, which says why the run ended. */
export async function sleep(ms: number, signal: AbortSignal): Promise<void> {
  try {
    await setTimeout(Math.min(ms, 2 ** 31 - 1), undefined, { signal });
  } catch {
    throw signal.reason;
  }
}

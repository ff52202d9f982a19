/** Node cuts a longer timer down to one millisecond. */
const LONGEST_MS = 2 ** 31 - 1;

/** Waits that long. An abort ends the wait with the signal's own reason, which says why the run ended. */
export async function sleep(ms: number, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  await new Promise<void>((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    // This is the global timer, and not that of `node:timers/promises`, so that a test's fake clock governs it.
    const timer = setTimeout(end, Math.min(ms, LONGEST_MS));
    signal.addEventListener("abort", end);
  });
  signal.throwIfAborted();
}

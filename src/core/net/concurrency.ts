import { setImmediate } from "node:timers/promises";
import type { Progress } from "../progress.ts";

/** The workers of one run share this: where they report, and how one of them stops the others. */
export interface Control {
  progress: Progress;
  /** This is aborted when the user interrupts, or when one worker meets what ends the run for all. */
  signal: AbortSignal;
  abort(reason: unknown): void;
}

/**
 * Returns the results of all tasks. The first error aborts the others, and is thrown only when they have ended,
 * so that nothing is still writing by then.
 */
export async function allOrAbort<const Tasks extends readonly Promise<unknown>[]>(
  { signal, abort }: Pick<Control, "signal" | "abort">,
  tasks: Tasks,
): Promise<{ -readonly [Index in keyof Tasks]: Awaited<Tasks[Index]> }> {
  await Promise.all(tasks.map((task) => task.catch(abort)));
  signal.throwIfAborted();
  return Promise.all(tasks);
}

/** Works through a list with a number of workers. With a `label` it shows one line of progress. */
export async function forEachConcurrently<T>(
  control: Control,
  { label, workers }: { label?: string; workers: number },
  items: readonly T[],
  work: (item: T) => Promise<unknown>,
): Promise<void> {
  if (items.length === 0) return;
  const step = label ? control.progress.step(label, items.length) : undefined;
  const queue = items.values();
  const worker = async (): Promise<void> => {
    for (const item of queue) {
      control.signal.throwIfAborted();
      await work(item);
      step?.tick();
    }
  };
  await allOrAbort(control, Array.from({ length: workers }, worker)).finally(() => step?.done());
}

/** Works through a list in order, and lets Ctrl-C be heard even where the work waits for nothing. */
export function forEachInTurn<T>(
  control: Control,
  label: string,
  items: readonly T[],
  work: (item: T) => unknown,
): Promise<void> {
  let count = 0;
  return forEachConcurrently(control, { label, workers: 1 }, items, async (item) => {
    await work(item);
    if (++count % 50 === 0) await setImmediate();
  });
}

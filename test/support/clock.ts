// A clock that moves only when a test moves it, so that waiting can be tested without taking time.
import { onTestFinished, vi } from "vitest";

/** Fakes the timers until the test ends. Returns a function that tells the milliseconds since now. */
export function useFakeClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const start = Date.now();
  return () => Date.now() - start;
}

/** Returns how long after each of the times the next one came, or the one `step` places later. */
export const gapsIn = (times, step = 1) => times.slice(step).map((time, index) => time - times[index]);

/** Moves the clock on in small steps until the work has ended, and returns its result. */
export async function toTheEnd(work, stepMs = 10) {
  let ended = false;
  Promise.allSettled([work]).then(() => {
    ended = true;
  });
  while (!ended) await vi.advanceTimersByTimeAsync(stepMs);
  return work;
}

import Bottleneck from "bottleneck";
import { sleep } from "./sleep.ts";

/** A fixed window of a server's counts one request too many if the spacing is exact. */
const MARGIN = 1.01;
const CATCH_UP = 0.15;
const SHORTEST_LULL_MS = 40;
const SLOWEST = 8;

/** One queue for all requests to a service: evenly spaced, paused together, and slower after a 429. */
export class Throttle {
  readonly #limiter: Bottleneck | undefined;
  readonly #interval: number;
  readonly #signal: AbortSignal;
  #turn: Promise<unknown> = Promise.resolve();
  #slowdown = 1;
  #lastStart = Number.NEGATIVE_INFINITY;
  #pausedUntil = 0;
  #waiting = 0;

  /** An infinite rate is for the sandbox, where spacing would only cost time. */
  constructor(rate: number, concurrency: number, signal: AbortSignal) {
    this.#interval = (1000 / rate) * MARGIN;
    this.#signal = signal;
    // Bottleneck keeps the order and the concurrency. Its own spacing bursts after a stall and cannot hold back the
    // jobs that have a slot already, so it is set a little short and `#takeTurn` has the last word.
    if (Number.isFinite(rate))
      this.#limiter = new Bottleneck({ minTime: this.#interval * 0.9, maxConcurrent: concurrency });
    signal.addEventListener("abort", () => void this.#limiter?.updateSettings({ minTime: 0, maxConcurrent: null }));
  }

  async #takeTurn(): Promise<void> {
    const due = (): number => Math.max(this.#pausedUntil, this.#lastStart + this.#interval * this.#slowdown);
    while (due() - performance.now() > 0.5) await sleep(due() - performance.now(), this.#signal);
    this.#signal.throwIfAborted();
    // A timer that fires a little late does not push all later requests back. A stall is not made up for.
    this.#lastStart = Math.max(due(), performance.now() - this.#interval * CATCH_UP);
  }

  /** A lower `priority` goes first. */
  async run<T>(request: () => Promise<T>, priority = 5): Promise<T> {
    this.#signal.throwIfAborted();
    this.#waiting++;
    const job = async (): Promise<T> => {
      const turn = this.#turn.then(() => this.#takeTurn());
      this.#turn = turn.catch(() => {});
      await turn.finally(() => this.#waiting--);
      return request();
    };
    return this.#limiter ? this.#limiter.schedule({ priority }, job) : job();
  }

  /** Holds back every request. The requests that were in flight together count as one reason to slow down. */
  pause(ms: number): void {
    const now = performance.now();
    if (now >= this.#pausedUntil) this.#slowdown = Math.min(SLOWEST, this.#slowdown * 1.4);
    this.#pausedUntil = Math.max(this.#pausedUntil, now + ms);
  }

  /** Called after each success: about 70 of them undo one slowdown. */
  recover(): void {
    this.#slowdown = Math.max(1, this.#slowdown * 0.995);
  }

  /** True if the next request is about due and none is waiting. At a high rate the lull has to last a moment. */
  get isIdle(): boolean {
    const lull = Math.max(SHORTEST_LULL_MS, this.#interval * this.#slowdown * 0.6);
    return this.#waiting === 0 && performance.now() > Math.max(this.#pausedUntil, this.#lastStart + lull);
  }
}

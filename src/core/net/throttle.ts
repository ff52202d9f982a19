import Bottleneck from "bottleneck";
import { sleep } from "./sleep.ts";

/** With exact spacing, a server that counts in fixed windows would see one request too many. */
const MARGIN = 1.01;
/** Each pause stretches the spacing by this factor, up to `SLOWEST` times. Each success takes a little of it back. */
const SLOWER = 1.4;
const SLOWEST = 8;
const FASTER = 0.995;
const SHORTEST_LULL_MS = 40;

/**
 * All requests to one service wait in this queue. They start evenly spaced, pause together, and go slower after a 429.
 *
 * Bottleneck sets the rate, the order and the number in flight. Its job is only a request's turn at the gate, and not
 * the request itself: Bottleneck fixes the start of each job that it admits, so with many admitted at once a pause or
 * an urgent request would come too late. The places for requests in flight are therefore counted in its reservoir.
 */
export class Throttle {
  readonly #gate: Bottleneck | undefined;
  readonly #interval: number;
  readonly #signal: AbortSignal;
  #slowdown = 1;
  #lastStart = Number.NEGATIVE_INFINITY;
  #pausedUntil = 0;
  #waiting = 0;

  /** `rate` is in requests a second. It is infinite for the sandbox, where a queue would only cost time. */
  constructor(rate: number, concurrency: number, signal: AbortSignal) {
    this.#interval = (1000 / rate) * MARGIN;
    this.#signal = signal;
    if (Number.isFinite(rate))
      this.#gate = new Bottleneck({ minTime: this.#interval, maxConcurrent: 1, reservoir: concurrency });
    signal.addEventListener("abort", () => void this.#gate?.stop({ dropWaitingJobs: true }));
  }

  /** Waits until no pause is on. Returns whether there was one. */
  async #sitOutPause(): Promise<boolean> {
    const left = (): number => this.#pausedUntil - performance.now();
    const paused = left() > 0;
    while (left() > 0) await sleep(Math.ceil(left()), this.#signal);
    return paused;
  }

  async #waitForTurn(priority: number): Promise<void> {
    const gate = this.#gate;
    if (!gate) return void (await this.#sitOutPause());
    if (!(await gate.schedule({ priority }, () => this.#sitOutPause()))) return;
    // A turn that fell into a pause is spent. If it were used now, the next would follow with no spacing.
    void gate.incrementReservoir(1);
    return this.#waitForTurn(0);
  }

  /** Sends the request when it is its turn. A lower `priority` goes first. */
  async run<T>(request: () => Promise<T>, priority = 5): Promise<T> {
    this.#signal.throwIfAborted();
    this.#waiting++;
    try {
      await this.#waitForTurn(priority);
    } finally {
      this.#waiting--;
      // The reason why the run ended takes the place of Bottleneck's error for a dropped job.
      this.#signal.throwIfAborted();
    }
    this.#lastStart = performance.now();
    try {
      return await request();
    } finally {
      void this.#gate?.incrementReservoir(1);
    }
  }

  #setSlowdown(slowdown: number): void {
    if (slowdown === this.#slowdown) return;
    this.#slowdown = slowdown;
    void this.#gate?.updateSettings({ minTime: this.#interval * slowdown });
  }

  /** Holds back every request. The requests that were in flight together count as one reason to slow down. */
  pause(ms: number): void {
    const now = performance.now();
    if (now >= this.#pausedUntil) this.#setSlowdown(Math.min(SLOWEST, this.#slowdown * SLOWER));
    this.#pausedUntil = Math.max(this.#pausedUntil, now + ms);
  }

  /** The caller reports each success here. About 70 of them undo one slowdown. */
  recover(): void {
    this.#setSlowdown(Math.max(1, this.#slowdown * FASTER));
  }

  /** Tells whether the next request is about due and none is waiting. At a high rate the lull has to last a moment. */
  get isIdle(): boolean {
    const lull = Math.max(SHORTEST_LULL_MS, this.#interval * this.#slowdown * 0.6);
    return this.#waiting === 0 && performance.now() > Math.max(this.#pausedUntil, this.#lastStart + lull);
  }
}

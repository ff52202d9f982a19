import { endsRun, ItemFailure, messageOf, Stop } from "../errors.ts";
import { formatDuration } from "../text/text.ts";
import { sleep } from "./sleep.ts";

/** However long the waits were, an outage is not declared on fewer failures in a row than this. */
const LEAST_FAILURES = 6;
const TRIES_BEFORE_PROBE = 6;
const TRIES_AFTER_PROBE = 3;

/** Returns the wait that a `Retry-After` header asks for. The header holds seconds or a date. */
export function retryAfterMs(value: string | null | undefined): number | undefined {
  if (!value) return undefined;
  const ms = /^\s*[\d.]+\s*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isFinite(ms) ? Math.max(0, ms) : undefined;
}

/** Each try of a piece of work is told this. */
export interface Try<Fault> {
  /** This fault ended the try before. The first try has none. */
  after: Fault | undefined;
  /** Starts the count of failures anew, so that long work that gets on may meet many faults. */
  progressed(): void;
}

/** A policy says which errors are worth another try, and how many. */
export interface Policy<Fault> {
  /** Tells whether the error may be over by the next try. Any other is thrown at once. */
  isPassing(error: unknown): error is Fault;
  /** The work is tried this many times in a row at most. Without a limit, only an outage ends the tries. */
  tries?: number;
  /** Returns the error to throw when the tries are used up, in place of the last fault. */
  giveUp?(fault: Fault, failures: number): Error;
  /** Takes the place of the usual wait between two tries. */
  wait?(fault: Fault, failures: number): void;
}

/** Tells whether an error is a broken connection or the like, and not one of the verdicts of this package. */
export function isUnexplained(error: unknown): error is Error {
  return !(error instanceof ItemFailure || endsRun(error));
}

/** Every retry goes through this. It backs off from a service's passing faults, and ends the run in an outage. */
export class Backoff {
  readonly #service: string;
  readonly #patienceMs: number;
  readonly #signal: AbortSignal;
  readonly #onRetry: ((failures: number) => void) | undefined;
  #failingSince: number | undefined;

  constructor(service: string, patienceSeconds: number, signal: AbortSignal, onRetry?: (failures: number) => void) {
    this.#onRetry = onRetry;
    this.#service = service;
    this.#patienceMs = patienceSeconds * 1000;
    this.#signal = signal;
  }

  /** The caller reports each request that worked here, since that shows that the service is up. */
  succeeded(): void {
    this.#failingSince = undefined;
  }

  /** Returns a wait that doubles with each failure: from a quarter of a second to half a minute, by default. */
  delayMs(failures: number): number {
    const longest = Math.min(30_000, this.#patienceMs / 4);
    return Math.min(longest, (longest / 120) * 2 ** (failures - 1)) * (0.75 + Math.random() / 2);
  }

  #outage(lastedMs: number, fault: unknown): Stop {
    return new Stop(
      "outage",
      `${this.#service} has been failing for ${formatDuration(lastedMs / 1000)} (${messageOf(fault)}). Check the ` +
        "connection and the service's status, then run the same command again: it resumes where it stopped.",
      { cause: fault },
    );
  }

  /**
   * Repeats a read of one thing, which may fail for good while the service is up. When it keeps failing, `probe` asks
   * the service for something else, and so sits out an outage. If the read fails after that too, it is given up.
   */
  async retryUnlessStubborn<T, Fault>(
    work: () => Promise<T>,
    {
      probe,
      giveUp,
      isPassing,
    }: Pick<Policy<Fault>, "isPassing"> & { probe(): Promise<unknown>; giveUp(fault: Fault): Error },
  ): Promise<T> {
    try {
      return await this.retry(work, { isPassing, tries: TRIES_BEFORE_PROBE });
    } catch (error) {
      if (!isPassing(error)) throw error;
    }
    await probe();
    return this.retry(work, { isPassing, tries: TRIES_AFTER_PROBE, giveUp });
  }

  /** Repeats the work until it succeeds, its tries are used up, or nothing has worked for longer than the patience. */
  async retry<T, Fault>(work: (attempt: Try<Fault>) => Promise<T>, policy: Policy<Fault>): Promise<T> {
    const { isPassing, tries = Number.POSITIVE_INFINITY, giveUp, wait } = policy;
    let after: Fault | undefined;
    let failures = 0;
    const progressed = (): void => {
      failures = 0;
    };
    for (;;) {
      try {
        return await work({ after, progressed });
      } catch (error) {
        if (!isPassing(error)) throw error;
        after = error;
        failures++;
        this.#failingSince ??= performance.now();
        const lastedMs = performance.now() - this.#failingSince;
        // Work with only a few tries, such as one download, proves no outage: the fault may be that one file's.
        if (tries > LEAST_FAILURES && failures >= LEAST_FAILURES && lastedMs >= this.#patienceMs)
          throw this.#outage(lastedMs, error);
        if (failures >= tries) throw giveUp?.(error, failures) ?? error;
        this.#onRetry?.(failures);
        if (wait) wait(error, failures);
        else await sleep(this.delayMs(failures), this.#signal);
      }
    }
  }
}

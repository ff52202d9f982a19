import { messageOf, Stop } from "../errors.ts";
import { formatDuration } from "../text/text.ts";
import { sleep } from "./sleep.ts";

/** However long the waits were, an outage is not declared on fewer failures in a row than this. */
const LEAST_FAILURES = 6;

/** `Retry-After`, which holds seconds or a date. */
export function retryAfterMs(value: string | null | undefined): number | undefined {
  if (!value) return undefined;
  const ms = /^\s*[\d.]+\s*$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isFinite(ms) ? Math.max(0, ms) : undefined;
}

/** Backs off from passing faults of a service, and ends the run when nothing has worked for too long. */
export class Backoff {
  readonly #service: string;
  readonly #limitMs: number;
  readonly #signal: AbortSignal;
  #failingSince: number | undefined;

  constructor(service: string, limitSeconds: number, signal: AbortSignal) {
    this.#service = service;
    this.#limitMs = limitSeconds * 1000;
    this.#signal = signal;
  }

  succeeded(): void {
    this.#failingSince = undefined;
  }

  /** `failures` counts those of one request in a row. */
  failed(failures: number, error: unknown): void {
    this.#failingSince ??= performance.now();
    const lasted = performance.now() - this.#failingSince;
    if (lasted < this.#limitMs || failures < LEAST_FAILURES) return;
    throw new Stop(
      "outage",
      `${this.#service} has been failing for ${formatDuration(lasted / 1000)} (${messageOf(error)}). Check the ` +
        "connection and the service's status, then run the same command again: it resumes where it stopped.",
      { cause: error },
    );
  }

  /** Doubles with each failure, from a quarter of a second to half a minute at the default patience. */
  delayMs(failures: number): number {
    const longest = Math.min(30_000, this.#limitMs / 4);
    return Math.min(longest, (longest / 120) * 2 ** (failures - 1)) * (0.75 + Math.random() / 2);
  }

  backOff(failures: number): Promise<void> {
    return sleep(this.delayMs(failures), this.#signal);
  }
}

import { Client } from "@notionhq/client";
import { ItemFailure } from "../core/errors.ts";
import { Backoff } from "../core/net/retry.ts";
import { Throttle } from "../core/net/throttle.ts";
import { redact } from "../core/text/text.ts";
import { blockedConnection, classify, RateLimited, RejectedError, UnknownOutcomeError } from "./errors.ts";

export const NOTION_VERSION = "2026-03-11";

/** How often one card's write may fail in a row, while other requests work, before the card is given up. */
const MOST_FAILURES = 9;

export type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

export interface NotionOptions {
  token: string;
  baseUrl?: string;
  /** Requests a second. */
  rate: number;
  timeoutSeconds: number;
  patienceSeconds: number;
  signal: AbortSignal;
  fetch?: Fetch;
  debug?: (line: string) => void;
  onRateLimit?: (waitMs: number) => void;
}

type Call<T> = (client: Client) => Promise<T>;

/** The one way to Notion. */
export class Notion {
  /** Every request that was sent, also those that failed. */
  requests = 0;
  fileRequests = 0;
  readonly throttle: Throttle;
  /** How many pages to keep in flight so that the budget is spent even when a request takes two seconds. */
  readonly workers: number;
  readonly #client: Client;
  readonly #options: NotionOptions;
  readonly #reads: Backoff;
  readonly #writes: Backoff;

  constructor(options: NotionOptions) {
    this.#options = options;
    this.workers = Math.min(32, Math.max(8, Math.ceil(options.rate * 2.5)));
    this.throttle = new Throttle(options.rate, this.workers, options.signal);
    this.#reads = new Backoff("Notion", options.patienceSeconds, options.signal);
    this.#writes = new Backoff("Writing to Notion", options.patienceSeconds, options.signal);
    this.#client = new Client({
      auth: options.token,
      baseUrl: options.baseUrl,
      notionVersion: NOTION_VERSION,
      // The SDK's retries would bypass the queue, and its time-out neither aborts a request nor covers its body.
      retry: false,
      timeoutMs: 2 ** 31 - 1,
      logger: () => {},
      fetch: (url, init) => this.#fetch(url, { method: init?.method, headers: init?.headers, body: init?.body }),
    });
  }

  async #fetch(url: string, init: RequestInit): Promise<Response> {
    this.requests++;
    if (url.includes("/file_uploads")) this.fileRequests++;
    const seconds = this.#options.timeoutSeconds * (init.body instanceof FormData ? 10 : 1);
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(new Error("Notion did not answer in time")), seconds * 1000);
    try {
      const response = await (this.#options.fetch ?? fetch)(url, {
        ...init,
        signal: timeout.signal,
        redirect: "manual",
      });
      this.#options.debug?.(`Notion ${init.method} ${new URL(url).pathname} ${response.status}`);
      const text = await response.text();
      return new Response((response.ok ? text : redact(text, [this.#options.token])) || null, {
        status: response.status,
        headers: response.headers,
      });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Sends until the answer is no rate limit. */
  async #send<T>(call: Call<T>, backoff: Backoff, priority?: number): Promise<T> {
    const attempt = (): Promise<T> => call(this.#client).catch((error: unknown) => Promise.reject(classify(error)));
    for (let failures = 1; ; failures++) {
      try {
        const result = await this.throttle.run(attempt, failures > 1 ? 1 : priority);
        this.throttle.recover();
        backoff.succeeded();
        return result;
      } catch (error) {
        if (!(error instanceof RateLimited)) throw error;
        backoff.failed(failures, error);
        const waitMs = error.waitMs ?? backoff.delayMs(failures + 2);
        this.throttle.pause(waitMs);
        this.#options.onRateLimit?.(waitMs);
      }
    }
  }

  /** Rides out passing faults. */
  async read<T>(call: Call<T>): Promise<T> {
    for (let failures = 1; ; failures++) {
      try {
        return await this.#send(call, this.#reads);
      } catch (error) {
        // A read has no content that a firewall could object to.
        if (error instanceof RejectedError && error.byFirewall) throw blockedConnection(error.message);
        if (!(error instanceof UnknownOutcomeError)) throw error;
        this.#reads.failed(failures, error);
        await this.#reads.backOff(failures);
      }
    }
  }

  /** Throws `UnknownOutcomeError` where the write may have been saved. Only `retryAfterChecking` may then try again. */
  write<T>(call: Call<T>, priority?: number): Promise<T> {
    return this.#send(call, this.#writes, priority);
  }

  /**
   * Repeats work after each unclear write. The work gets that write's error, and has to look before it writes again.
   * It calls `progressed` after each write that landed, so that long work may meet many faults.
   */
  async retryAfterChecking<T>(
    work: (after: UnknownOutcomeError | undefined, progressed: () => void) => Promise<T>,
  ): Promise<T> {
    let after: UnknownOutcomeError | undefined;
    let failures = 0;
    const progressed = (): void => {
      failures = 0;
    };
    for (;;) {
      try {
        return await work(after, progressed);
      } catch (error) {
        if (!(error instanceof UnknownOutcomeError)) throw error;
        after = error;
        this.#writes.failed(++failures, error);
        if (failures >= MOST_FAILURES) {
          throw new ItemFailure(
            "notion-error",
            `Notion failed ${failures} times in a row (${error.message}). The next run tries again.`,
          );
        }
        await this.#writes.backOff(failures);
      }
    }
  }

  /** For a write that does no harm when it is saved twice. */
  writeIdempotent<T>(call: Call<T>): Promise<T> {
    return this.retryAfterChecking(() => this.write(call));
  }
}

import { Client } from "@notionhq/client";
import { ItemFailure } from "../core/errors.ts";
import type { Log } from "../core/log.ts";
import { Backoff } from "../core/net/retry.ts";
import { Throttle } from "../core/net/throttle.ts";
import { redact } from "../core/text/text.ts";
import { Authors } from "./authors.ts";
import {
  blockedConnection,
  classify,
  factsOfReply,
  RateLimited,
  RejectedError,
  UnknownOutcomeError,
  UnreadableError,
} from "./errors.ts";
import { SilentWrites } from "./silent-writes.ts";
import { Wikis } from "./wikis.ts";

export const NOTION_VERSION = "2026-03-11";

/** How often one card's write may fail in a row, while other requests work, before the card is given up. */
const MOST_FAILURES = 9;

/** A request that met a rate limit has waited once already, so it goes before the others. */
const REPEAT_PRIORITY = 1;

export type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

export interface NotionOptions {
  token: string;
  baseUrl?: string;
  rate: number;
  timeoutSeconds: number;
  patienceSeconds: number;
  signal: AbortSignal;
  fetch?: Fetch;
  debug?: (line: string) => void;
  log?: Log | undefined;
  onRateLimit?: (waitMs: number) => void;
  /** This is called once, if Notion does not let writes be silent. */
  onSilenceRefused?: () => void;
}

type Call<T> = (client: Client) => Promise<T>;

function hasUnknownOutcome(error: unknown): error is UnknownOutcomeError {
  return error instanceof UnknownOutcomeError;
}

/** Every request to Notion goes through this client, with its queue and its retries. */
export class Notion {
  /** This counts every request that was sent, also those that failed. */
  requests = 0;
  /** This page is known to be readable. Asking for it tells an outage from one thing that cannot be read. */
  probePageId: string | undefined;
  readonly authors = new Authors();
  readonly wikis = new Wikis();
  readonly silently = new SilentWrites(this, () => this.#options.onSilenceRefused?.());
  readonly throttle: Throttle;
  /** This many pages are kept in flight, so that the rate is used even when a request takes two seconds. */
  readonly workers: number;
  readonly #client: Client;
  readonly #options: NotionOptions;
  readonly #reads: Backoff;
  readonly #writes: Backoff;

  constructor(options: NotionOptions) {
    this.#options = options;
    this.workers = Math.min(32, Math.max(8, Math.ceil(options.rate * 2.5)));
    this.throttle = new Throttle(options.rate, this.workers, options.signal);
    this.#reads = this.#newBackoff("Notion");
    this.#writes = this.#newBackoff("Writing to Notion");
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

  #newBackoff(service: string): Backoff {
    const { patienceSeconds, signal, log } = this.#options;
    return new Backoff(service, patienceSeconds, signal, (failures) => log?.retry("Notion", failures));
  }

  async #fetch(url: string, init: RequestInit): Promise<Response> {
    this.requests++;
    const seconds = this.#options.timeoutSeconds * (init.body instanceof FormData ? 10 : 1);
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(new Error("Notion did not answer in time")), seconds * 1000);
    const sent = { method: init.method ?? "GET", url, sentAt: performance.now() };
    try {
      const response = await (this.#options.fetch ?? fetch)(url, {
        ...init,
        signal: timeout.signal,
        redirect: "manual",
      });
      this.#options.debug?.(`Notion ${init.method} ${new URL(url).pathname} ${response.status}`);
      const text = await response.text();
      const { status, headers } = response;
      this.#options.log?.request("Notion", { ...sent, status, ...factsOfReply(response, text) });
      return new Response((response.ok ? text : redact(text, [this.#options.token])) || null, {
        status,
        headers,
      });
    } catch (fault) {
      this.#options.log?.request("Notion", { ...sent, fault });
      throw fault;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Sends a request until its answer is no rate limit. */
  #send<T>(call: Call<T>, backoff: Backoff, priority?: number, tries?: number): Promise<T> {
    const request = (): Promise<T> => call(this.#client).catch((error: unknown) => Promise.reject(classify(error)));
    return backoff.retry(
      async ({ after }) => {
        const result = await this.throttle.run(request, after ? REPEAT_PRIORITY : priority);
        this.throttle.recover();
        backoff.succeeded();
        return result;
      },
      {
        isPassing: (error) => error instanceof RateLimited,
        tries,
        // The queue does the waiting, so that all requests wait together.
        wait: (limited: RateLimited, failures) => {
          const waitMs = limited.waitMs ?? backoff.delayMs(failures + 2);
          this.throttle.pause(waitMs);
          this.#options.onRateLimit?.(waitMs);
        },
      },
    );
  }

  #readPatiently<T>(call: Call<T>): Promise<T> {
    return this.#reads.retry(() => this.#send(call, this.#reads), { isPassing: hasUnknownOutcome });
  }

  /** Resolves if Notion is up and lets this token read. Else it throws what ends the run. */
  async probe(): Promise<void> {
    const id = this.probePageId;
    if (id && this.wikis.sourceOf(id))
      await this.#readPatiently((client) => client.databases.retrieve({ database_id: id }));
    else if (id) await this.#readPatiently((client) => client.pages.retrieve({ page_id: id }));
  }

  /** Sends a request that changes nothing, and repeats it after a passing fault. */
  async read<T>(call: Call<T>): Promise<T> {
    try {
      if (!this.probePageId) return await this.#readPatiently(call);
      return await this.#reads.retryUnlessStubborn(() => this.#send(call, this.#reads), {
        isPassing: hasUnknownOutcome,
        probe: () => this.probe(),
        giveUp: ({ message }) => new UnreadableError(message),
      });
    } catch (error) {
      // A read has no content that a firewall could object to.
      throw error instanceof RejectedError && error.byFirewall ? blockedConnection(error.message) : error;
    }
  }

  /** Sends a read that the caller can do without. So it is repeated only after a rate limit, and only twice. */
  readOnce<T>(call: Call<T>): Promise<T> {
    return this.#send(call, this.#newBackoff("Notion"), undefined, 3);
  }

  /** Throws `UnknownOutcomeError` where the write may have been saved. Only `retryAfterChecking` may then try again. */
  write<T>(call: Call<T>, priority?: number): Promise<T> {
    return this.#send(call, this.#writes, priority);
  }

  /**
   * Repeats work after each unclear write. The work gets that write's error, and has to look before it writes again.
   * It calls `progressed` after each write that landed, so that long work may meet many faults.
   */
  retryAfterChecking<T>(
    work: (after: UnknownOutcomeError | undefined, progressed: () => void) => Promise<T>,
  ): Promise<T> {
    return this.#writes.retry<T, UnknownOutcomeError>(({ after, progressed }) => work(after, progressed), {
      isPassing: hasUnknownOutcome,
      tries: MOST_FAILURES,
      giveUp: ({ message }, failures) =>
        new ItemFailure(
          "notion-error",
          `Notion failed ${failures} times in a row (${message}). The next run tries again.`,
        ),
    });
  }

  /** Sends a write that does no harm when it is saved twice, and so repeats it without looking. */
  writeIdempotent<T>(call: Call<T>): Promise<T> {
    return this.retryAfterChecking(() => this.write(call));
  }
}

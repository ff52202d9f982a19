import { text } from "node:stream/consumers";
import { z } from "zod";
import type { Options } from "../../core/config/options.ts";
import { ItemFailure, messageOf, Stop } from "../../core/errors.ts";
import { isLoopbackHost, isPublicIp } from "../../core/net/addresses.ts";
import { type Get, get, type Reply } from "../../core/net/get.ts";
import { Backoff, isUnexplained, retryAfterMs } from "../../core/net/retry.ts";
import { Throttle } from "../../core/net/throttle.ts";
import { redact, shorten } from "../../core/text/text.ts";
import type { Run } from "../../run.ts";
import { whoamiShape } from "./schemas.ts";

/** Guru answered with an HTTP status that another try would not change, such as 403 or 404. */
export class GuruHttpError extends ItemFailure {
  readonly status: number;

  constructor(status: number, message: string) {
    super("guru", message);
    this.status = status;
  }
}

/** This says how often one file may fail before Guru is asked whether it is up at all. */
const FILE_TRIES = 6;

type Reader<T> = (response: Reply) => Promise<T>;

async function errorText(response: Reply): Promise<string> {
  const body = await text(response).catch(() => "");
  const said = /"(?:description|message|error|detail)"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(body)?.[1];
  return `HTTP ${response.statusCode}${said ? `, ${shorten(said, 200)}` : ""}`;
}

function nextPage(response: Reply): string | undefined {
  return /<\s*([^>]*?)\s*>\s*;[^,<]*rel="?next(?:-page)?\b/i.exec(String(response.headers.link))?.[1];
}

export function hasGuruAccount({ guru }: Options): boolean {
  return guru.user !== undefined && guru.token !== undefined;
}

/** Reads from Guru, and only reads. */
export class GuruClient {
  requests = 0;
  readonly #options: Options;
  readonly #signal: AbortSignal;
  readonly #debug: (line: string) => void;
  readonly #transport: Get;
  readonly #throttle: Throttle;
  readonly #backoff: Backoff;
  readonly #origins: string[];

  constructor({
    options,
    signal,
    progress,
    guruTransport = get,
  }: Pick<Run, "options" | "signal" | "progress" | "guruTransport">) {
    if (!hasGuruAccount(options)) {
      throw new Stop(
        "guru-token",
        "Set GURU_USER and GURU_TOKEN in the environment or in .env, or give an export with --from. An admin makes " +
          "a token in Guru under Manage → Apps and Integrations → API Access.",
      );
    }
    this.#options = options;
    this.#signal = signal;
    this.#debug = progress.debug;
    this.#transport = guruTransport;
    this.#throttle = new Throttle(options.guruRate, 16, signal);
    this.#backoff = new Backoff("Guru", options.patienceSeconds, signal);
    this.#origins = [options.guru.apiUrl, options.guru.contentUrl].map((url) => new URL(url).origin);
  }

  #get(url: string): Promise<Reply> {
    const { guru, timeoutSeconds } = this.#options;
    const authorization = `Basic ${Buffer.from(`${guru.user}:${guru.token}`).toString("base64")}`;
    const isOwn = (hop: URL): boolean => this.#origins.includes(hop.origin);
    const onLoopback = isLoopbackHost(new URL(url).hostname);
    this.requests++;
    return this.#transport(url, {
      headersFor: (hop): Record<string, string> => (isOwn(hop) ? { authorization } : {}),
      mayConnect: (hop, ip) => isOwn(hop) || isPublicIp(ip) || (onLoopback && isLoopbackHost(hop.hostname)),
      timeoutMs: timeoutSeconds * 1000,
      signal: this.#signal,
    });
  }

  /** Rides out rate limits, server errors and broken connections, also while the body is being read. */
  #request<T>(url: string, read: Reader<T>, tries?: number): Promise<T> {
    let sent = 0;
    const request = async (): Promise<T> => {
      sent++;
      const response = await this.#throttle.run(() => this.#get(url));
      const status = response.statusCode ?? 0;
      this.#debug(`Guru GET ${new URL(url).pathname} ${status}`);
      if (status >= 300) {
        if (status === 429)
          this.#throttle.pause(retryAfterMs(response.headers["retry-after"]) ?? this.#backoff.delayMs(sent + 1));
        const said = redact(await errorText(response), [this.#options.guru.token]);
        throw status >= 500 || status === 429 || status === 408 ? new Error(said) : new GuruHttpError(status, said);
      }
      const result = await read(response);
      this.#throttle.recover();
      this.#backoff.succeeded();
      return result;
    };
    return this.#backoff.retry(request, {
      isPassing: isUnexplained,
      tries,
      giveUp: (fault) => new ItemFailure("guru", messageOf(fault), { cause: fault }),
    });
  }

  async #json<T>(url: string, shape: z.ZodType<T>, empty?: unknown): Promise<{ value: T; next: string | undefined }> {
    const { body, next } = await this.#request(url, async (response) => {
      const raw = await text(response);
      const parsed: unknown = response.statusCode === 204 ? empty : JSON.parse(raw);
      return { body: parsed, next: nextPage(response) };
    });
    const result = shape.safeParse(body);
    if (result.success) return { value: result.data, next };
    const fault = z.prettifyError(result.error).replace(/\s+/g, " ");
    throw new Stop(
      "guru",
      `Guru's answer to ${new URL(url).pathname} has an unexpected form (${shorten(fault, 200)}). Check GURU_API_URL.`,
    );
  }

  async one<T>(path: string, shape: z.ZodType<T>): Promise<T> {
    return (await this.#json(this.#options.guru.apiUrl + path, shape)).value;
  }

  /** Yields a list, page by page. */
  async *pages<T>(path: string, shape: z.ZodType<T>): AsyncGenerator<T[]> {
    const seen = new Set<string>();
    const listShape = z.array(shape);
    let url = new URL(this.#options.guru.apiUrl + path);
    for (;;) {
      const { value, next } = await this.#json(url.href, listShape, []);
      yield value;
      if (!next) return;
      url = new URL(next, url);
      if (!this.#origins.includes(url.origin))
        throw new Stop("guru", `Guru's listing goes on at another host, ${url.host}, which is not given the token.`);
      if (seen.has(url.href))
        throw new Stop("guru", `Guru's listing of ${url.pathname} goes round in a circle. Try again later.`);
      seen.add(url.href);
    }
  }

  async all<T>(path: string, shape: z.ZodType<T>): Promise<T[]> {
    const all: T[] = [];
    for await (const page of this.pages(path, shape)) all.push(...page);
    return all;
  }

  async whoami(): Promise<z.output<typeof whoamiShape>> {
    try {
      return await this.one("/whoami", whoamiShape);
    } catch (error) {
      if (!(error instanceof GuruHttpError)) throw error;
      throw new Stop(
        "guru-token",
        `Guru does not accept GURU_USER and GURU_TOKEN (${error.message}). A user token goes with that user's e-mail ` +
          "address, and a collection token with the collection's id. An admin makes either in Guru under Manage → " +
          "Apps and Integrations → API Access.",
      );
    }
  }

  async file<T>(form: "view" | "gt", id: string, read: Reader<T>): Promise<T> {
    try {
      return await this.#request(`${this.#options.guru.contentUrl}/files/${form}/${id}`, read, FILE_TRIES);
    } catch (error) {
      // An outage or a revoked token ends the run here, instead of costing every file that is left.
      if (error instanceof ItemFailure && (!(error instanceof GuruHttpError) || error.status === 401))
        await this.whoami();
      throw error;
    }
  }
}

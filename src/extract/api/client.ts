import { text } from "node:stream/consumers";
import { z } from "zod";
import type { Options } from "../../core/config/options.ts";
import { ItemFailure, messageOf, on, Stop } from "../../core/errors.ts";
import { isLoopbackHost, isPublicIp } from "../../core/net/addresses.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { type Get, get, type Reply } from "../../core/net/get.ts";
import { Backoff, isUnexplained, retryAfterMs } from "../../core/net/retry.ts";
import { Throttle } from "../../core/net/throttle.ts";
import { parseJson, redact, shorten } from "../../core/text/text.ts";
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

/**
 * A run cannot do without some answers, and waits for those as it does in an outage. Any other may fail for good while
 * Guru is up, and is then given up.
 */
export type Need = "essential" | "dispensable";

/** A rate limit says nothing about the thing that was asked for. */
class RateLimited extends Error {}

type Reader<T> = (response: Reply) => Promise<T>;

async function errorText(response: Reply): Promise<string> {
  const body = await text(response).catch(() => "");
  const said = /"(?:description|message|error|detail)"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(body)?.[1];
  return `HTTP ${response.statusCode}${said ? `, ${shorten(said, 200)}` : ""}`;
}

function nextPage(response: Reply): string | undefined {
  return /<\s*([^>]*?)\s*>\s*;[^,<]*rel="?next(?:-page)?\b/i.exec(String(response.headers.link))?.[1];
}

/** For a template literal: gives a path with each id in it encoded. */
export function at(parts: TemplateStringsArray, ...ids: string[]): string {
  return String.raw(parts, ...ids.map(encodeURIComponent));
}

export function hasGuruAccount({ guru }: Options): boolean {
  return guru.user !== undefined && guru.token !== undefined;
}

/** Reads from Guru, and only reads. */
export class GuruClient {
  requests = 0;
  readonly #options: Options;
  readonly #signal: AbortSignal;
  readonly #progress: Run["progress"];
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
        "Set GURU_USER and GURU_TOKEN in the environment or in .env. An admin makes a token in Guru under " +
          "Manage → Apps and Integrations → API Access. A command that has --from can take an export instead.",
      );
    }
    this.#options = options;
    this.#signal = signal;
    this.#progress = progress;
    this.#transport = guruTransport;
    this.#throttle = new Throttle(options.guruRate, 16, signal);
    this.#backoff = new Backoff("Guru", options.patienceSeconds, signal, (failures) =>
      options.log.retry("Guru", failures),
    );
    this.#origins = [options.guru.apiUrl, options.guru.contentUrl].map((url) => new URL(url).origin);
  }

  /** A Guru on this machine, as in a test, may send its files from another port. */
  readonly #mayConnect = (hop: URL, ip: string): boolean =>
    this.#origins.includes(hop.origin) ||
    isPublicIp(ip) ||
    [hop.origin, ...this.#origins].every((origin) => isLoopbackHost(new URL(origin).hostname));

  async #get(url: string, search?: string): Promise<Reply> {
    const { guru, timeoutSeconds, log } = this.#options;
    const authorization = `Basic ${Buffer.from(`${guru.user}:${guru.token}`).toString("base64")}`;
    const sent = { method: search ? "POST" : "GET", url, sentAt: performance.now() };
    this.requests++;
    const response = await this.#transport(url, {
      headersFor: (hop): Record<string, string> => (this.#origins.includes(hop.origin) ? { authorization } : {}),
      mayConnect: this.#mayConnect,
      // Guru sends files on to hosts of its choice, which only the proxy may be able to resolve.
      mayTrustProxy: (hop) => hop.protocol === "https:" && hop.hostname.includes("."),
      ownOrigins: this.#origins,
      proxies: this.#options.proxies,
      search,
      timeoutMs: timeoutSeconds * 1000,
      signal: this.#signal,
    }).catch((fault: unknown) => {
      log.request("Guru", { ...sent, fault });
      throw blockedPath(fault, "Guru") ?? fault;
    });
    log.request("Guru", { ...sent, status: response.statusCode });
    this.#progress.debug(`Guru ${sent.method} ${new URL(url).pathname} ${response.statusCode}`);
    return response;
  }

  /** Notes in the log a reply that is not as this tool assumes. */
  noteSurprise(what: string, url: string, reply?: unknown): void {
    this.#options.log.surprise("Guru", what, { url, reply });
  }

  /** Rides out rate limits, server errors and broken connections, also while the body is being read. */
  #request<T>(url: string, read: Reader<T>, need: Need, search?: string): Promise<T> {
    let sent = 0;
    const request = async (): Promise<T> => {
      sent++;
      const response = await this.#throttle.run(() => this.#get(url, search));
      const status = response.statusCode ?? 0;
      if (status >= 300) {
        if (status === 429)
          this.#throttle.pause(retryAfterMs(response.headers["retry-after"]) ?? this.#backoff.delayMs(sent + 1));
        const said = redact(await errorText(response), [this.#options.guru.token]);
        if (status === 429) throw new RateLimited(said);
        throw status >= 500 || status === 408 ? new Error(said) : new GuruHttpError(status, said);
      }
      const result = await read(response);
      this.#throttle.recover();
      this.#backoff.succeeded();
      return result;
    };
    if (need === "essential") return this.#backoff.retry(request, { isPassing: isUnexplained });
    const patiently = (): Promise<T> =>
      this.#backoff.retry(request, { isPassing: (error) => error instanceof RateLimited });
    return this.#backoff
      .retryUnlessStubborn(patiently, {
        isPassing: isUnexplained,
        probe: () => this.whoami(),
        giveUp: (fault) => new ItemFailure("guru", messageOf(fault), { cause: fault }),
      })
      .catch(async (error: unknown) => {
        // A revoked token ends the run here, instead of costing every card and file that is left.
        if (error instanceof GuruHttpError && error.status === 401) await this.whoami();
        throw error;
      });
  }

  async #json<T>(
    url: string,
    shape: z.ZodType<T>,
    need: Need,
    empty?: unknown,
    search?: string,
  ): Promise<{ value: T; next: string | undefined }> {
    const { body, next } = await this.#request(
      url,
      async (response) => {
        const raw = await text(response);
        const parsed = response.statusCode === 204 ? empty : parseJson(raw);
        if (parsed === undefined && response.statusCode !== 204) {
          this.noteSurprise("a reply that is no JSON", url);
          throw new Error("the answer is no JSON");
        }
        return { body: parsed, next: nextPage(response) };
      },
      need,
      search,
    );
    const result = shape.safeParse(body);
    if (result.success) return { value: result.data, next };
    this.noteSurprise("a reply of an unexpected form", url, body);
    const fault = z.prettifyError(result.error).replace(/\s+/g, " ");
    const message = `Guru's answer to ${new URL(url).pathname} has an unexpected form (${shorten(fault, 200)})`;
    throw need === "essential" ? new Stop("guru", `${message}. Check GURU_API_URL.`) : new ItemFailure("guru", message);
  }

  async one<T>(path: string, shape: z.ZodType<T>, need: Need = "dispensable"): Promise<T> {
    return (await this.#json(this.#options.guru.apiUrl + path, shape, need)).value;
  }

  /** Yields a list, page by page. With a `search`, each page is asked for by a POST of that. */
  async *pages<T>(path: string, shape: z.ZodType<T>, need: Need, search?: object): AsyncGenerator<T[]> {
    const seen = new Set<string>();
    const listShape = z.array(shape);
    let url = new URL(this.#options.guru.apiUrl + path);
    for (;;) {
      const { value, next } = await this.#json(url.href, listShape, need, [], search && JSON.stringify(search));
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

  async all<T>(path: string, shape: z.ZodType<T>, need: Need = "dispensable"): Promise<T[]> {
    const all: T[] = [];
    for await (const page of this.pages(path, shape, need)) all.push(...page);
    return all;
  }

  whoami(): Promise<z.output<typeof whoamiShape>> {
    const refuse = ({ message }: GuruHttpError): never => {
      throw new Stop(
        "guru-token",
        `Guru does not accept GURU_USER and GURU_TOKEN (${message}). A user token goes with that user's e-mail ` +
          "address, and a collection token with the collection's id. An admin makes either in Guru under Manage → " +
          "Apps and Integrations → API Access.",
      );
    };
    return this.one("/whoami", whoamiShape, "essential").catch(on(GuruHttpError, refuse));
  }

  file<T>(form: "view" | "gt", id: string, read: Reader<T>): Promise<T> {
    return this.#request(`${this.#options.guru.contentUrl}/files/${form}/${id}`, read, "dispensable");
  }
}

/** Tells whether Guru has said that the token may not have this, or that there is no such thing. */
export function isDenial(answer: unknown): answer is GuruHttpError {
  return answer instanceof GuruHttpError;
}

/** Guru may answer 404 for all that belongs to an archived card. No token and no later run would get more. */
export function isHiddenByArchiving(answer: unknown, isArchived: boolean): boolean {
  return isArchived && isDenial(answer) && answer.status === 404;
}

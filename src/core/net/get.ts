import { lookup, promises } from "node:dns";
import type { IncomingMessage } from "node:http";
import { isIP, type LookupFunction } from "node:net";
import type { Readable } from "node:stream";
import { Agent, Pool, request } from "undici";
import { ItemFailure } from "../errors.ts";
import { withHost } from "./blocked-path.ts";
import { type Proxies, viaProxy } from "./proxy.ts";

export interface GetOptions {
  /** This is asked again at every redirect, so that credentials stay with the origin they are for. */
  headersFor(url: URL): Record<string, string>;
  /** Is asked about the very IP address that a connection will use. Requests with the same function share connections. */
  mayConnect(url: URL, ip: string): boolean;
  proxies: Proxies;
  /** A proxy gets the names of these origins unchecked, since any IP address will do for them. */
  ownOrigins?: readonly string[];
  /** This is asked about a name that only the proxy can resolve, so that its IP address is not known. */
  mayTrustProxy(url: URL): boolean;
  /** With this JSON, the request is a POST. Guru has searches that it offers in no other way. */
  search?: string;
  /** How long the connection may be silent. */
  timeoutMs: number;
  signal: AbortSignal;
}

/** A reply is the part of an HTTP response that this tool uses. */
export type Reply = Readable & Pick<IncomingMessage, "statusCode" | "headers">;

export type Get = (address: string, options: GetOptions) => Promise<Reply>;

const MOST_REDIRECTS = 8;

function refusal(url: URL): ItemFailure {
  return new ItemFailure("private-address", `${url.host} is a private address, which is never fetched`);
}

function guardedLookup(url: URL, mayConnect: GetOptions["mayConnect"]): LookupFunction {
  return (hostname, settings, done) => {
    lookup(hostname, { ...settings, all: true }, (error, found) => {
      const [first] = found ?? [];
      if (error || !first) done(error, "");
      else if (!found.every(({ address }) => mayConnect(url, address))) done(refusal(url), "");
      else if (settings.all) done(null, found);
      else done(null, first.address, first.family);
    });
  };
}

const agents = new WeakMap<GetOptions["mayConnect"], Agent>();

function guardedAgent({ mayConnect }: GetOptions): Agent {
  const factory = (origin: string | URL): Pool =>
    new Pool(origin, { connect: { lookup: guardedLookup(new URL(origin), mayConnect) } });
  const agent = agents.get(mayConnect) ?? new Agent({ factory });
  agents.set(mayConnect, agent);
  return agent;
}

/** A proxy resolves the name itself, so the guard asks this machine's resolver before it hands the name over. */
async function checkName(url: URL, options: GetOptions): Promise<void> {
  const found = await promises.lookup(url.hostname, { all: true }).catch(() => []);
  if (!found.every(({ address }) => options.mayConnect(url, address))) throw refusal(url);
  if (found.length === 0 && !options.mayTrustProxy(url))
    throw new ItemFailure("private-address", `${url.host} cannot be resolved here, and so may be a private address`);
}

async function getOnce(url: URL, options: GetOptions): Promise<Reply> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (!/^https?:$/.test(url.protocol)) throw new ItemFailure("bad-address", `${url.protocol} is not a web address`);
  if (isIP(host) && !options.mayConnect(url, host)) throw refusal(url);
  const proxy = await viaProxy(options.proxies, url);
  if (proxy && !isIP(host) && !options.ownOrigins?.includes(url.origin)) await checkName(url, options);
  const { search, signal, timeoutMs } = options;
  const headers = { "user-agent": "guru-to-notion", accept: "*/*", ...options.headersFor(url) };
  const reply = await request(url, {
    ...(search
      ? { method: "POST", body: search, headers: { ...headers, "content-type": "application/json" } }
      : { headers }),
    dispatcher: proxy ?? guardedAgent(options),
    signal,
    headersTimeout: timeoutMs,
    bodyTimeout: timeoutMs,
  }).catch((error: unknown) => Promise.reject(withHost(error, url.host)));
  // The reader of the body gets the error; one that comes before anybody reads must not end the process.
  return Object.assign(
    reply.body.on("error", () => {}),
    { statusCode: reply.statusCode, headers: reply.headers },
  );
}

/**
 * Sends a GET or a search, and follows redirects itself, since `fetch` can check neither each hop nor the IP address of
 * a name.
 */
export async function get(address: string, options: GetOptions): Promise<Reply> {
  let url = new URL(address);
  for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
    const response = await getOnce(url, options);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0)) return response;
    response.destroy();
    if (!URL.canParse(location, url.href)) throw new ItemFailure("bad-address", `${url.host} redirects to nowhere`);
    url = new URL(location, url);
  }
  throw new ItemFailure("bad-address", `${url.host} redirects more than ${MOST_REDIRECTS} times`);
}

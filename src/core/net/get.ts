import { lookup, promises } from "node:dns";
import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import type { Readable } from "node:stream";
import { ItemFailure } from "../errors.ts";
import { tunnelRefusal } from "./blocked-path.ts";
import type { Proxies } from "./proxy.ts";
import { agentFor } from "./proxy.ts";

export interface GetOptions {
  /** This is asked again at every redirect, so that credentials stay with the origin they are for. */
  headersFor(url: URL): Record<string, string>;
  /** This is asked about the very IP address that the connection will use. */
  mayConnect(url: URL, ip: string): boolean;
  proxies: Proxies;
  /** A proxy gets the names of these origins unchecked, since any IP address will do for them. */
  ownOrigins?: readonly string[];
  /** This is asked about a name that only the proxy can resolve, so that its IP address is not known. */
  mayTrustProxy(url: URL): boolean;
  /** With this JSON, the request is a POST. Guru has searches that it offers in no other way. */
  search?: string;
  /** This says how long the connection may be silent. */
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

function guardedLookup(url: URL, options: GetOptions): LookupFunction {
  return (hostname, settings, done) => {
    lookup(hostname, { ...settings, all: true }, (error, found) => {
      const [first] = found ?? [];
      if (error || !first) done(error, "");
      else if (!found.every(({ address }) => options.mayConnect(url, address))) done(refusal(url), "");
      else if (settings.all) done(null, found);
      else done(null, first.address, first.family);
    });
  };
}

/** A proxy resolves the name itself, so the guard asks this machine's resolver before it hands the name over. */
async function checkName(url: URL, options: GetOptions): Promise<void> {
  const found = await promises.lookup(url.hostname, { all: true }).catch(() => []);
  if (!found.every(({ address }) => options.mayConnect(url, address))) throw refusal(url);
  if (found.length === 0 && !options.mayTrustProxy(url))
    throw new ItemFailure("private-address", `${url.host} cannot be resolved here, and so may be a private address`);
}

async function getOnce(url: URL, options: GetOptions): Promise<IncomingMessage> {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (!/^https?:$/.test(url.protocol)) throw new ItemFailure("bad-address", `${url.protocol} is not a web address`);
  if (isIP(host) && !options.mayConnect(url, host)) throw refusal(url);
  const agent = await agentFor(options.proxies, url);
  if (agent && !isIP(host) && !options.ownOrigins?.includes(url.origin)) await checkName(url, options);
  return new Promise((resolve, reject) => {
    const { search } = options;
    const headers = { "user-agent": "guru-to-notion", accept: "*/*", ...options.headersFor(url) };
    const settings = {
      ...(search ? { method: "POST", headers: { ...headers, "content-type": "application/json" } } : { headers }),
      ...(agent ? { agent } : { lookup: guardedLookup(url, options) }),
      signal: options.signal,
      timeout: options.timeoutMs,
    };
    const request = (url.protocol === "https:" ? secureRequest : plainRequest)(url, settings, (response) => {
      // The reader of the body gets the error; one that comes before anybody reads must not end the process.
      resolve(response.on("error", () => {}));
    });
    request.on("timeout", () => request.destroy(new Error(`${url.host} did not answer in time`)));
    request.on("error", reject);
    // Without this, the proxy's refusal would pass for the answer of the server behind it.
    request.on(
      "proxyConnect",
      ({ statusCode }: { statusCode: number }) => statusCode !== 200 && reject(tunnelRefusal(statusCode, url.host)),
    );
    request.end(search);
  });
}

/**
 * Sends a GET or a search, and follows redirects itself, since `fetch` can check neither each hop nor the IP address of
 * a name.
 */
export async function get(address: string, options: GetOptions): Promise<IncomingMessage> {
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

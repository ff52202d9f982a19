import type { Dispatcher } from "undici";
import { Stop } from "../errors.ts";
import { isInRange, isLoopbackHost } from "./addresses.ts";

/** Which requests go through a proxy. They come from the usual variables, in either case. */
export interface Proxies {
  https?: string;
  http?: string;
  /** The entries of `NO_PROXY`. */
  except: string[];
}

export function proxiesFrom(environment: Record<string, string | undefined>): Proxies {
  const read = (name: string): string | undefined => environment[name.toLowerCase()] ?? environment[name];
  const address = (name: string): string | undefined => read(name)?.replace(/^(?!\w+:\/\/)/, "http://");
  const except =
    read("NO_PROXY")
      ?.toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean) ?? [];
  return { https: address("HTTPS_PROXY"), http: address("HTTP_PROXY"), except };
}

/** An entry is `*`, a host with all that is under it, or a range of IP addresses. A host may have a port. */
function covers(entry: string, url: URL): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  if (entry === "*" || entry === host) return true;
  if (entry.includes("/")) return isInRange(host, entry);
  const [, name = "", port] = /^\*?\.?\[?(.*?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  const portFits = !port || port === (url.port || (url.protocol === "https:" ? "443" : "80"));
  return portFits && (host === name || host.endsWith(`.${name}`));
}

/** Returns the proxy for an address, or undefined if the request goes there directly. */
export function proxyFor({ https, http, except }: Proxies, url: URL): string | undefined {
  if (except.some((entry) => covers(entry, url))) return undefined;
  // A token may go unencrypted to this machine, and must not leave it so.
  const proxy = url.protocol === "https:" ? https : isLoopbackHost(url.hostname) ? undefined : http;
  if (proxy === undefined || (/^https?:/i.test(proxy) && URL.canParse(proxy))) return proxy;
  // The value is not repeated, since it may hold a password.
  const name = url.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  throw new Stop(
    "proxy",
    `${name} must be the address of an HTTP proxy, such as http://proxy.example:3128. To connect directly, set NO_PROXY=*.`,
  );
}

const dispatchers = new Map<string, Promise<Dispatcher>>();

/** Returns the way to an address through its proxy, or undefined if it has none. Only a proxy loads the library. */
export function viaProxy(proxies: Proxies, url: URL): Promise<Dispatcher> | undefined {
  const proxy = proxyFor(proxies, url);
  if (proxy && !dispatchers.has(proxy))
    dispatchers.set(
      proxy,
      import("undici").then(({ ProxyAgent }) => new ProxyAgent(proxy)),
    );
  return proxy ? dispatchers.get(proxy) : undefined;
}

/** Returns a `fetch` that heeds the proxies, as Node's own does not. */
export function fetchThrough(proxies: Proxies): (url: string, init?: RequestInit) => Promise<Response> {
  return async (url, init) => {
    const dispatcher: unknown = await viaProxy(proxies, new URL(url));
    // The cast is needed because Node's types name the older copy of undici that is built into it.
    return fetch(url, dispatcher ? { ...init, dispatcher: dispatcher as RequestInit["dispatcher"] } : init);
  };
}

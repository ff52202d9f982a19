import { codeOf, Stop } from "../errors.ts";

const CERTIFICATE = /^(CERT_|UNABLE_TO_(GET_ISSUER|VERIFY)|.*SELF_SIGNED_CERT|INVALID_CA|ERR_TLS_CERT_ALTNAME_INVALID)/;

/** A proxy would not open a tunnel. It is worded as undici words it, so that one pattern knows both. */
export function tunnelRefusal(status: number, host?: string): Error {
  return new Error(`Proxy response (${status})${host ? ` for ${host}` : ""}`);
}

/** Returns the stop for a fault on the way to a service that no retry can cure, or undefined for any other error. */
export function blockedPath(error: unknown, service: string): Stop | undefined {
  if (error instanceof Stop) return error;
  if (!(error instanceof Error)) return undefined;
  if (CERTIFICATE.test(codeOf(error)))
    return new Stop(
      "certificate",
      `The certificate of ${service} is not trusted (${error.message}). If your network inspects HTTPS, set ` +
        "NODE_EXTRA_CA_CERTS to the path of its root certificate, a PEM file. Node reads that from the environment, " +
        "and not from .env.",
    );
  const [, status, host] = /^Proxy response \((40[37])\)(?: for (\S+))?/.exec(error.message) ?? [];
  if (!status) return blockedPath(error.cause, service);
  const advice =
    status === "407"
      ? "Give a user and password in HTTPS_PROXY, as in http://user:password@proxy.example:3128."
      : "Have it allow the hosts that docs/network.md lists.";
  return new Stop(
    "proxy",
    `The proxy refuses to connect to ${service}${host ? ` at ${host}` : ""} (HTTP ${status}). ${advice}`,
  );
}

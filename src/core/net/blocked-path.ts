import { codeOf, Stop } from "../errors.ts";

/** undici tells the status of a refused tunnel in its words alone. */
const PROXY_REFUSAL = /^Proxy response \((40[37])\)/;
const CERTIFICATE = /^(CERT_|UNABLE_TO_(GET_ISSUER|VERIFY)|.*SELF_SIGNED_CERT|INVALID_CA|ERR_TLS_CERT_ALTNAME_INVALID)/;

/** Says which host a proxy has refused, since undici does not, and a redirect may have led anywhere. */
export function withHost(error: unknown, host: string): unknown {
  return error instanceof Error && PROXY_REFUSAL.test(error.message) ? Object.assign(error, { host }) : error;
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
  const [, status] = PROXY_REFUSAL.exec(error.message) ?? [];
  if (!status) return blockedPath(error.cause, service);
  const advice =
    status === "407"
      ? "Give a user and password in HTTPS_PROXY, as in http://user:password@proxy.example:3128."
      : "Have it allow the hosts that docs/network.md lists.";
  return new Stop(
    "proxy",
    `The proxy refuses to connect to ${service}${"host" in error ? ` at ${error.host}` : ""} (HTTP ${status}). ${advice}`,
  );
}

import type { Environment } from "../../core/config/read.ts";
import { Stop } from "../../core/errors.ts";
import { quote } from "../../core/text/text.ts";

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const SHORTEST_SECRET = 16;

/** Returns the milliseconds of an interval such as `90s`, `15m`, `2h` or `1d`. A bare number is seconds. */
export function parseInterval(text: string): number {
  const [, amount, unit = "s"] =
    /^(\d+(?:\.\d+)?)\s*(?:(s)(?:ec(?:ond)?s?)?|(m)(?:in(?:ute)?s?)?|(h)(?:ours?)?|(d)(?:ays?)?)?$/i
      .exec(text.trim())
      ?.filter(Boolean) ?? [];
  const ms = Number(amount) * (UNITS[unit.toLowerCase()] ?? 0);
  if (ms >= 1000 && ms < 2 ** 31) return ms;
  throw new Stop(
    "usage",
    `--watch needs an interval between a second and 24 days, such as 90s, 15m or 2h, not ${quote(text)}.`,
  );
}

export function parseAddress(text: string): { host: string; port: number } {
  const [, host = "127.0.0.1", port] = /^(?:\[?(.+?)\]?:)?(\d{1,5})$/.exec(text.trim()) ?? [];
  if (port !== undefined && Number(port) < 65_536) return { host, port: Number(port) };
  throw new Stop("usage", `--listen needs a port, or a host and a port such as 0.0.0.0:8080, not ${quote(text)}.`);
}

export function requireSecret(environment: Environment): string {
  const secret = environment.GURU_WEBHOOK_SECRET;
  if (secret && secret.length >= SHORTEST_SECRET) return secret;
  throw new Stop(
    "usage",
    `--listen needs a secret of at least ${SHORTEST_SECRET} characters in GURU_WEBHOOK_SECRET, in the environment or in .env. ` +
      "Give Guru the address https://<your host>/webhook?secret=<the secret>.",
  );
}

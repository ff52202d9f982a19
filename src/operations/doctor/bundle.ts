// A bundle goes to strangers. It is made of what is known to be harmless, and not by taking the rest out.

import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { arch, release } from "node:os";
import type { Options } from "../../core/config/options.ts";
import { codeOf, messageOf, Stop } from "../../core/errors.ts";
import { tally } from "../../core/group.ts";
import { parseJson } from "../../core/text/text.ts";
import { VERSION } from "../../core/version.ts";
import { NOTION_VERSION } from "../../notion/client.ts";
import { ledgerOf } from "../../plan/ledger.ts";
import { openState, type State } from "../../state/index.ts";
import type { Check } from "./check.ts";

/** The values of these options are this tool's own words. */
const OWN_WORDS = new Set(["layout", "restricted", "comments", "dateOrder", "decimalMark", "store"]);
const IDS = /(?<!"requestId":")\b[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\b/gi;

/** Keeps numbers and switches. Of anything else it tells only that it is set, or how many it holds. */
function harmless(settings: object): Record<string, unknown> {
  const told = (key: string, value: unknown): unknown => {
    if (typeof value === "string") return OWN_WORDS.has(key) ? value : "set";
    return typeof value === "object" && value ? `${Object.keys(value).length} entries` : value;
  };
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, told(key, value)]));
}

function settingsOf({ log: _, rowSettings, s3, guru, notion, proxies, ...options }: Options): object {
  return {
    ...harmless(options),
    rows: harmless(rowSettings),
    s3: s3 && { ...harmless(s3), hasSessionToken: !!s3.credentials?.sessionToken },
    hasOwnGuruHost: !/\.getguru\.com$/.test(new URL(guru.apiUrl).hostname),
    hasOwnNotionHost: new URL(notion.url).hostname !== "api.notion.com",
    proxies: harmless(proxies),
  };
}

function countBy<T>(all: readonly T[], nameOf: (each: T) => string): Record<string, number> {
  return Object.fromEntries(tally(all.map(nameOf)));
}

function countsIn(state: State): object {
  const lines = ledgerOf(state);
  const items = state.items.within(...lines.map(({ id }) => id));
  const findings = lines.flatMap(({ id }) => state.findings.within(id));
  return {
    layout: state.settings.get("layout"),
    collections: countBy(lines, ({ standing, source }) => `${standing}, from ${source}`),
    items: countBy(items, ({ kind, leftOut }) => (leftOut ? `${kind}, ${leftOut}` : kind)),
    pages: countBy(
      items.flatMap(({ id }) => state.pages.get(id) ?? []),
      ({ status, checked }) => `${status}, ${checked}`,
    ),
    databases: state.databases.all().length,
    decisions: state.decisions.all().length,
    findings: countBy(findings, ({ severity, kind }) => `${severity} ${kind}`),
  };
}

/** A state that cannot be opened may be the very thing to report. */
function countsOf(path: string): object | undefined {
  if (!existsSync(path)) return undefined;
  try {
    const state = openState(path, "read");
    try {
      return countsIn(state);
    } finally {
      state.close();
    }
  } catch (error) {
    return { unreadable: error instanceof Stop ? error.kind : codeOf(error) };
  }
}

/** An id leads to a page or a file, so each gets a number in its place. Notion's support needs those of requests. */
function entriesOf(lines: readonly string[]): object[] {
  const numbers = new Map<string, string>();
  const numbered = (id: string): string => {
    const key = id.replaceAll("-", "").toLowerCase();
    if (!numbers.has(key)) numbers.set(key, `#${numbers.size + 1}`);
    return numbers.get(key) ?? "";
  };
  return lines.flatMap((line) => {
    const entry = parseJson(line.replace(IDS, numbered));
    return typeof entry === "object" && entry && "event" in entry ? entry : [];
  });
}

export function writeBundle(path: string, options: Options, checks: readonly Check[]): void {
  const log = entriesOf(options.log.lines());
  const isSurprise = (entry: object): boolean => "event" in entry && entry.event === "surprise";
  const head = {
    versions: {
      tool: VERSION,
      node: process.version,
      system: `${process.platform} ${release().split("-")[0]} ${arch()}`,
      notion: NOTION_VERSION,
    },
    settings: settingsOf(options),
    checks: checks.map(({ name, status, kind }) => ({ name, status, kind })),
    counts: countsOf(options.state),
    surprises: log.filter(isSurprise),
  };
  // Each entry of the log gets one line.
  const entries = log.map((entry) => `  ${JSON.stringify(entry)}`).join(",\n");
  try {
    writeFileSync(path, `${JSON.stringify(head, null, 1).slice(0, -2)},\n "log": [\n${entries}\n ]\n}\n`, {
      mode: 0o600,
    });
  } catch (error) {
    throw new Stop(
      "usage",
      `The bundle cannot be written to ${path} (${messageOf(error)}). Give --bundle another file.`,
    );
  }
}

/** A slip of the hand must not put a bundle in the place of the state, the config or anything else. */
export function checkBundlePath(path: string): void {
  const isBundle = (): boolean =>
    statSync(path).isFile() && (statSync(path).size === 0 || readFileSync(path).subarray(0, 40).includes('"versions"'));
  if (existsSync(path) && !isBundle())
    throw new Stop("usage", `${path} exists, and is no bundle. Give --bundle another file.`);
}

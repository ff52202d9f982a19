import { basename, dirname, join, resolve } from "node:path";
import type { CleanupRule } from "../blocks/cleanup.ts";
import { Stop } from "../errors.ts";
import { Log } from "../log.ts";
import { isLoopbackHost } from "../net/addresses.ts";
import { type Proxies, proxiesFrom } from "../net/proxy.ts";
import { besideState } from "../paths.ts";
import { quote } from "../text/text.ts";
import { fileArguments, toArguments } from "./arguments.ts";
import { type FilterFlags, type Filters, resolveFilters } from "./filter.ts";
import { checkConfig, type Environment, readConfig, readEnvironment } from "./read.ts";
import type { Config, ConfigInput, Layout, RowSettings } from "./schema.ts";

/** The command line, or a program that imports this package, asks for these. They win over environment and config. */
export interface Flags extends FilterFlags {
  /** The name of the command, for the log. */
  command?: string;
  /** The folder that relative paths, `.env` and the default files are in. */
  cwd?: string;
  /** This takes the place of `process.env`. */
  env?: Environment;
  /** The path of a config file, or the config itself. */
  config?: string | ConfigInput;
  state?: string;
  out?: string;
  report?: boolean;
  parent?: string;
  layout?: Layout;
  /** The pages that are in Notion go to the parents and layouts that this run names. */
  move?: boolean;
  collection?: string[];
  excludeCollection?: string[];
  from?: string[];
  includePrivate?: boolean;
  includeArchived?: boolean;
  includeTemplates?: boolean;
  copyOutsidePictures?: boolean;
  dateOrder?: "day-first" | "month-first";
  comments?: boolean;
  includeResolvedComments?: boolean;
  rate?: number | string;
  guruRate?: number | string;
  dryRun?: boolean;
  validate?: boolean;
  full?: boolean;
  adopt?: boolean;
  /** True gives up people's work that was reported. A list gives up all of it, on the cards that it names. */
  force?: boolean | string[];
  /** The pages of these cards are accepted as people left them. True accepts every page of the run's collections. */
  keep?: boolean | string[];
  prune?: boolean;
  /** A run that would prune more pages than this prunes none. */
  maxPrune?: number | string;
}

/** `init` writes this as `maxPrune`. Without that key, a terminal asks before it prunes more pages. */
export const USUAL_MAX_PRUNE = 20;

const READING_FLAGS = [
  "includePrivate",
  "includeArchived",
  "includeTemplates",
  "copyOutsidePictures",
  "dateOrder",
  "comments",
  "includeResolvedComments",
  "adopt",
] as const;

export type S3Settings = NonNullable<Config["s3"]> & {
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
};

export interface Options extends Filters {
  state: string;
  log: Log;
  parent: string | undefined;
  /** These are page ids, each by the name or id of the collection that goes under it. */
  parents: Record<string, string>;
  restricted: Config["restricted"];
  layout: Layout | undefined;
  layouts: Record<string, Layout>;
  move: boolean;
  /** A flag has named `parent`, and not the environment or the config. */
  isParentFlagged: boolean;
  /** The environment or the config names these, whatever the flags say. The parent is as it was typed. */
  configured: { parent: string | undefined; layout: Layout | undefined };
  cleanup: CleanupRule[] | undefined;
  /** Undefined if no report is to be written. */
  reportFolder: string | undefined;
  collections: string[];
  /** The `collections` if a flag has named them. Those of the config do not end an exclusion. */
  namedCollections: string[];
  configCollections: string[];
  excludedCollections: string[];
  /** The flags that advice has to repeat: those for the state and config, for what is read, and for where it goes. */
  given: Record<"files" | "reading" | "destination", string[]>;
  from: string[];
  includePrivate: boolean;
  includeArchived: boolean;
  includeTemplates: boolean;
  copyOutsidePictures: boolean;
  rowSettings: RowSettings;
  rate: number;
  guruRate: number;
  timeoutSeconds: number;
  patienceSeconds: number;
  dryRun: boolean;
  validate: boolean;
  full: boolean;
  adopt: boolean;
  force: boolean | string[];
  keep: string[];
  keepsAll: boolean;
  prune: boolean;
  maxPrune: number | undefined;
  s3: S3Settings | undefined;
  proxies: Proxies;
  guru: { user: string | undefined; token: string | undefined; apiUrl: string; contentUrl: string };
  notion: { token: string | undefined; url: string };
}

/** Returns the page id in a pasted address or id, dashed as Notion writes it. */
export function parseParent(text: string, setting = "as --parent"): string {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  // A page that was opened in a side panel has its id in `p`.
  const candidate =
    url?.searchParams.get("p") ??
    text
      .trim()
      .replace(/[?#].*/s, "")
      .replace(/\/+$/, "");
  const [, ...parts] =
    /(?:^|[^0-9a-f])([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})$/i.exec(candidate) ?? [];
  if (parts.length > 0) return parts.join("-").toLowerCase();
  const shown = /^(ntn|secret)_/.test(text) ? "A token" : quote(text, 100);
  throw new Stop(
    "usage",
    `${shown} is not the address of a Notion page. Open the page, choose Share → Copy link, and give that ${setting}.`,
  );
}

function rateOf(value: number | string | undefined, source: string): number | undefined {
  if (value === undefined || (Number(value) > 0 && Number.isFinite(Number(value))))
    return value === undefined ? undefined : Number(value);
  throw new Stop("usage", `${source} must be a number of requests a second above 0, not ${quote(String(value))}.`);
}

function pageCountOf(value: number | string | undefined, source: string): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d+$/.test(String(value))) return Number(value);
  throw new Stop("usage", `${source} must be a whole number of pages, 0 or more, not ${quote(String(value))}.`);
}

/** Credentials are sent to these addresses, so they must not be readable on the way. */
export function secureUrl(value: string, name: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined;
  if (url && (url.protocol === "https:" || (url.protocol === "http:" && isLoopbackHost(url.hostname))))
    return url.href.replace(/\/+$/, "");
  throw new Stop("usage", `${name} must be an https:// address, or an http:// one on this machine.`);
}

export class MalformedToken extends Stop {
  readonly variable: string;

  constructor(variable: string) {
    super(
      "usage",
      `${variable} holds a space or another character that no token has. Copy it again, without quotes around it.`,
    );
    this.variable = variable;
  }
}

function credential(environment: Environment, name: string): string | undefined {
  const value = environment[name];
  if (value === undefined || /^[!-~]+$/.test(value)) return value;
  throw new MalformedToken(name);
}

function s3Settings(s3: Config["s3"], environment: Environment): S3Settings | undefined {
  if (!s3) return undefined;
  const {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: sessionToken,
  } = environment;
  return {
    ...s3,
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined,
  };
}

export function defaultReportFolder(state: string, dryRun: boolean): string {
  const name = basename(state).replace(/\.(db|sqlite3?)$/i, "");
  return join(dirname(state), `${name === "migrations" ? "" : `${name}-`}report${dryRun ? "-dry-run" : ""}`);
}

function flagNames({ command: _, ...flags }: Flags): string[] {
  return Object.entries(flags).flatMap(([name, value]) =>
    value === undefined || (Array.isArray(value) && value.length === 0) ? [] : value === false ? `no ${name}` : name,
  );
}

export function resolveOptions(flags: Flags): Options {
  const path = (name: string): string => resolve(flags.cwd ?? ".", name);
  const environment = readEnvironment(path(".env"), flags.env ?? process.env);
  const config =
    typeof flags.config === "object"
      ? checkConfig(flags.config, "The config")
      : readConfig(path(flags.config ?? "config.json"), flags.config !== undefined);
  const url = (name: string, usual: string): string => secureUrl(environment[name] ?? usual, name);
  const state = path(flags.state ?? "migrations.db");
  const usualParent = environment.NOTION_PARENT ?? (config.parent || undefined);
  const parent = flags.parent ?? usualParent;
  return {
    state,
    log: new Log(besideState(state, "log"), flags.command, flagNames(flags)),
    parent: parent === undefined ? undefined : parseParent(parent),
    parents: Object.fromEntries(
      Object.entries(config.parents ?? {}).map(([name, page]) => [
        name,
        parseParent(page, `for ${quote(name)} under "parents"`),
      ]),
    ),
    restricted: config.restricted,
    layout: flags.layout ?? config.layout,
    layouts: config.layouts ?? {},
    move: flags.move ?? false,
    isParentFlagged: flags.parent !== undefined,
    configured: { parent: usualParent, layout: config.layout },
    cleanup: config.cleanup,
    collections: flags.collection ?? config.collections ?? [],
    namedCollections: flags.collection ?? [],
    excludedCollections: flags.excludeCollection ?? [],
    configCollections: config.collections ?? [],
    ...resolveFilters(flags, config, path),
    given: {
      files: fileArguments(flags),
      reading: toArguments(Object.fromEntries(READING_FLAGS.map((key) => [key, flags[key]]))),
      destination: toArguments({ parent: flags.parent, layout: flags.layout }),
    },
    reportFolder:
      flags.report === false ? undefined : path(flags.out ?? defaultReportFolder(state, flags.dryRun ?? false)),
    from: (flags.from ?? []).map(path),
    includePrivate: flags.includePrivate ?? config.includePrivate ?? false,
    includeArchived: flags.includeArchived ?? config.includeArchived ?? false,
    includeTemplates: flags.includeTemplates ?? config.includeTemplates ?? false,
    copyOutsidePictures: flags.copyOutsidePictures ?? config.copyOutsidePictures ?? false,
    rowSettings: {
      comments:
        flags.comments === false
          ? "none"
          : flags.includeResolvedComments
            ? "all"
            : flags.comments
              ? "open"
              : config.comments,
      additions: config.additions,
      notionVerification: config.notionVerification,
      startPage: config.startPage,
      database: config.database,
      people: config.people,
      records: config.records,
      dateOrder: flags.dateOrder ?? config.dateOrder,
      decimalMark: config.decimalMark,
    },
    rate: rateOf(flags.rate, "--rate") ?? rateOf(environment.NOTION_RATE, "NOTION_RATE") ?? config.rate ?? 3,
    guruRate:
      rateOf(flags.guruRate, "--guru-rate") ?? rateOf(environment.GURU_RATE, "GURU_RATE") ?? config.guruRate ?? 4,
    // Notion gives a write about 55 seconds, and its answer after that says whether the write was saved.
    timeoutSeconds: config.timeoutSeconds ?? 65,
    patienceSeconds: config.patienceSeconds ?? 120,
    dryRun: flags.dryRun ?? false,
    validate: flags.validate ?? true,
    full: flags.full ?? false,
    adopt: flags.adopt ?? false,
    force: flags.force ?? false,
    keep: Array.isArray(flags.keep) ? flags.keep : [],
    keepsAll: flags.keep === true,
    prune: flags.prune ?? false,
    maxPrune: pageCountOf(flags.maxPrune, "--max-prune") ?? config.maxPrune,
    s3: s3Settings(config.s3, environment),
    proxies: proxiesFrom(environment),
    guru: {
      user: environment.GURU_USER,
      token: credential(environment, "GURU_TOKEN"),
      apiUrl: url("GURU_API_URL", "https://api.getguru.com/api/v1"),
      contentUrl: url("GURU_CONTENT_URL", "https://content.api.getguru.com"),
    },
    notion: { token: credential(environment, "NOTION_TOKEN"), url: url("NOTION_API_URL", "https://api.notion.com") },
  };
}

import { Stop } from "../errors.ts";
import { type DateOrder, dateFault, parseDate } from "../text/dates.ts";
import { quote } from "../text/text.ts";
import { readText } from "./read.ts";
import type { Config, Filter } from "./schema.ts";

export interface FilterFlags {
  tag?: string[];
  excludeTag?: string[];
  folder?: string[];
  excludeFolder?: string[];
  verification?: string[];
  modifiedSince?: string;
  notModifiedSince?: string;
  card?: string[];
  /** This is the path of a text file with one card a line. */
  cardsFile?: string;
  dateOrder?: DateOrder;
}

/** A filter may name a verification state by this tool's word for it, or by Guru's. */
const STATES = new Map([
  ...["verified", "trusted"].map((name) => [name, "Verified"] as const),
  ...["needs-review", "needs-verification", "unverified", "stale"].map((name) => [name, "Needs Review"] as const),
  ...["not-tracked", "none"].map((name) => [name, "Not Tracked"] as const),
]);

function stateOf(name: string): string {
  const state = STATES.get(name.trim().toLowerCase().replace(/[ _]/g, "-"));
  if (state) return state;
  throw new Stop("usage", `${quote(name)} is no verification state. There are: verified, needs-review, not-tracked.`);
}

function dateOf(text: string | undefined, order: DateOrder | undefined): string | undefined {
  if (text === undefined) return undefined;
  const date = parseDate(text, order);
  if ("iso" in date) return date.iso;
  throw new Stop(
    "usage",
    `In the filter, ${dateFault(text, date.fault)}. A date such as 2025-06-30 is always understood.`,
  );
}

function cardsIn(path: string): string[] {
  const lines = readText(path)
    ?.split("\n")
    .map((line) =>
      line
        .trim()
        .replace(/[,;\t]+$/, "")
        .replace(/^"(.*)"$/, "$1"),
    )
    .filter(Boolean);
  if (lines?.length) return lines;
  throw new Stop(
    "usage",
    `${path} is ${lines ? "empty" : "missing"}. --cards-file needs a text file with one card id, address or title a line.`,
  );
}

/** Returns the filter, in which each part from the flags wins over the config's. It is undefined if neither has one. */
export function resolveFilter(
  flags: FilterFlags,
  { filter = {}, dateOrder }: Config,
  path: (name: string) => string,
): Filter | undefined {
  const listed = flags.cardsFile === undefined ? undefined : [...(flags.card ?? []), ...cardsIn(path(flags.cardsFile))];
  const parts = Object.entries({
    tags: flags.tag ?? filter.tags,
    excludeTags: flags.excludeTag ?? filter.excludeTags,
    folders: flags.folder ?? filter.folders,
    excludeFolders: flags.excludeFolder ?? filter.excludeFolders,
    verification: (flags.verification ?? filter.verification)?.map(stateOf),
    modifiedSince: dateOf(flags.modifiedSince ?? filter.modifiedSince, flags.dateOrder ?? dateOrder),
    notModifiedSince: dateOf(flags.notModifiedSince ?? filter.notModifiedSince, flags.dateOrder ?? dateOrder),
    cards: listed ?? flags.card ?? filter.cards,
  } satisfies Filter).filter(([, value]) => value?.length);
  return parts.length > 0 ? Object.fromEntries(parts) : undefined;
}

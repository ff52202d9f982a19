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

function withoutEmptyParts(filter: Filter): Filter | undefined {
  const parts = Object.entries(filter).filter(([, value]) => value?.length);
  return parts.length > 0 ? Object.fromEntries(parts) : undefined;
}

/** Each part from the flags wins over the config's, and a card that is named passes the config's filter. */
export function overlayFilter(ofConfig: Filter | undefined, ofFlags: Filter | undefined): Filter | undefined {
  return ofFlags?.cards ? ofFlags : withoutEmptyParts({ ...ofConfig, ...ofFlags });
}

export interface Filters {
  filter: Filter | undefined;
  configFilter: Filter | undefined;
  flagFilter: Filter | undefined;
}

export function resolveFilters(flags: FilterFlags, config: Config, path: (name: string) => string): Filters {
  const order = flags.dateOrder ?? config.dateOrder;
  const checked = (filter: Filter): Filter | undefined =>
    withoutEmptyParts({
      ...filter,
      verification: filter.verification?.map(stateOf),
      modifiedSince: dateOf(filter.modifiedSince, order),
      notModifiedSince: dateOf(filter.notModifiedSince, order),
    });
  const { tag: tags, excludeTag: excludeTags, folder: folders, excludeFolder: excludeFolders, card = [] } = flags;
  const { verification, modifiedSince, notModifiedSince, cardsFile } = flags;
  const cards = cardsFile === undefined ? card : [...card, ...cardsIn(path(cardsFile))];
  const flagFilter = checked({
    tags,
    excludeTags,
    folders,
    excludeFolders,
    verification,
    modifiedSince,
    notModifiedSince,
    cards,
  });
  const configFilter = checked(config.filter ?? {});
  return { filter: overlayFilter(configFilter, flagFilter), configFilter, flagFilter };
}

import type { Value } from "../../core/blocks/properties.ts";
import {
  DEFAULT_DATABASE_TITLE,
  type RecordRule,
  type RowSettings,
  STANDARD_NAMES,
  type StandardKey,
} from "../../core/config/schema.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import type { StateAndOptions } from "../../run.ts";

/** In the database layout, every card that is no structured record goes into the database with this key. */
export const CARDS = "cards";

export interface FieldSpec {
  /** The key stays the same when the property is renamed. */
  key: string;
  name: string;
  type: Value["type"];
  /** A structured record's own field has its value under this label in the card. */
  label?: string;
  /** A relation leads to the database with this key. */
  to?: string;
  backlink?: string;
  format?: string;
  options?: string[];
  board?: boolean;
}

export interface DatabaseSpec {
  key: string;
  title: string;
  fields: FieldSpec[];
  match?: RecordRule["match"];
}

const STANDARD_TYPES: [StandardKey, Value["type"]][] = [
  ["title", "title"],
  ["verification", "status"],
  ["owner", "people"],
  ["tags", "multi_select"],
  ["collection", "select"],
  ["folder", "rich_text"],
  ["verifier", "people"],
  ["lastVerified", "date"],
  ["nextVerification", "date"],
  ["created", "date"],
  ["modified", "date"],
  ["notes", "rich_text"],
  ["url", "url"],
  ["id", "rich_text"],
];

export const VERIFICATION_OPTIONS = ["Needs Review", "Verified", "Not Tracked"];

/** The layout of a migration is fixed by its first page. */
export function layoutOf({ state, options }: StateAndOptions): "pages" | "database" {
  return options.layout ?? state.settings.get("layout") ?? "pages";
}

/**
 * Returns the row settings of earlier runs, with this run's on top. A sync without the config must not undo the
 * databases.
 */
export function rowSettingsOf({ state, options }: StateAndOptions): RowSettings {
  const given = Object.entries(options.rowSettings).filter(([, value]) => value !== undefined);
  return { ...state.settings.get("mapping"), ...Object.fromEntries(given) };
}

function recordKey(title: string): string {
  return `record ${foldName(title)}`;
}

function recordFields({ properties }: RecordRule): FieldSpec[] {
  return Object.entries(properties).map(([name, { type: given, from = name, to, ...settings }]) => {
    const type = given === "text" ? "rich_text" : given === "phone" ? "phone_number" : given;
    return { ...settings, key: `${type} ${foldName(from)}`, name, type, label: from, to: to && recordKey(to) };
  });
}

/** Returns every database that a card can go to: those for structured records in their order, then the main one. */
export function databaseSpecs(rowSettings: RowSettings): DatabaseSpec[] {
  const standard = STANDARD_TYPES.map(([key, type]): FieldSpec => {
    const name = rowSettings.database?.properties?.[key] ?? STANDARD_NAMES[key];
    return key === "verification" ? { key, name, type, options: VERIFICATION_OPTIONS } : { key, name, type };
  });
  const records = (rowSettings.records ?? []).map((rule) => ({
    key: recordKey(rule.title),
    title: rule.title,
    match: rule.match,
    fields: [...standard.slice(0, 1), ...recordFields(rule), ...standard.slice(1)],
  }));
  const fields = standard.map((field) => (field.key === "verification" ? { ...field, board: true } : field));
  return [...records, { key: CARDS, title: rowSettings.database?.title ?? DEFAULT_DATABASE_TITLE, fields }];
}

import type { Value } from "../core/blocks/properties.ts";
import {
  DEFAULT_DATABASE_TITLE,
  type RecordRule,
  type RowSettings,
  STANDARD_NAMES,
  type StandardKey,
  YIELDING_NAMES,
} from "../core/config/schema.ts";
import { foldName } from "../core/model/choose-collections.ts";
import type { StateAndOptions } from "../run.ts";
import type { State } from "../state/index.ts";
import { ownParents } from "./parents.ts";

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
  /** The key of the same database under the common parent. */
  baseKey: string;
  /** The database stands under this parent of some collections' own. Without it, it stands under the common one. */
  parentId?: string;
  title: string;
  fields: FieldSpec[];
  /** The formulas get these names. They are no fields, since nothing is ever written to them. */
  formulaNames: Record<"nextReview" | "reviewStatus", string>;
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
  ["interval", "number"],
  ["created", "date"],
  ["modified", "date"],
  ["notes", "rich_text"],
  ["url", "url"],
  ["id", "rich_text"],
];

export const VERIFICATION_OPTIONS = ["Needs Review", "Verified", "Not Tracked"];

/** The row settings of earlier runs, with this run's on top. A sync without the config must not undo the databases. */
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

function standardName({ database, records = [] }: RowSettings, key: StandardKey): string {
  const given = database?.properties ?? {};
  const usual = { ...STANDARD_NAMES, ...YIELDING_NAMES }[key];
  const taken = [...Object.values(given), ...records.flatMap(({ properties }) => Object.keys(properties))];
  const yields = key in YIELDING_NAMES && taken.some((name) => foldName(name) === foldName(usual));
  return given[key] ?? (yields ? `${usual} (Guru)` : usual);
}

/** Returns every database that a card can go to under one parent: those for structured records in their order, then the main one. */
export function databaseSpecs(rowSettings: RowSettings): DatabaseSpec[] {
  const standard = STANDARD_TYPES.map(([key, type]): FieldSpec => {
    const name = standardName(rowSettings, key);
    return key === "verification" ? { key, name, type, options: VERIFICATION_OPTIONS } : { key, name, type };
  });
  const formulaNames = {
    nextReview: standardName(rowSettings, "nextReview"),
    reviewStatus: standardName(rowSettings, "reviewStatus"),
  };
  const records = (rowSettings.records ?? []).map((rule) => ({
    key: recordKey(rule.title),
    baseKey: recordKey(rule.title),
    title: rule.title,
    match: rule.match,
    formulaNames,
    fields: [...standard.slice(0, 1), ...recordFields(rule), ...standard.slice(1)],
  }));
  const fields = standard.map((field) => (field.key === "verification" ? { ...field, board: true } : field));
  return [
    ...records,
    { key: CARDS, baseKey: CARDS, title: rowSettings.database?.title ?? DEFAULT_DATABASE_TITLE, fields, formulaNames },
  ];
}

export function keyUnder(baseKey: string, parentId: string | undefined): string {
  return parentId ? `${baseKey} under ${parentId}` : baseKey;
}

/**
 * A relation can lead to one database alone. It keeps the one that it has. Else it takes the one under its own parent,
 * or, if that has no cards, the first that has. Its other side would name this parent's rows there, and is left out.
 */
function aimRelation(state: State, spec: Pick<DatabaseSpec, "key" | "parentId">, field: FieldSpec): FieldSpec {
  const { to } = field;
  if (!to) return field;
  const near = keyUnder(to, spec.parentId);
  const keys = [near, ...[undefined, ...ownParents(state)].map((parentId) => keyUnder(to, parentId))];
  const current = state.databases.bySource(state.databases.get(spec.key)?.fields[field.key]?.target ?? "")?.key;
  const key = keys.find((each) => each === current) ?? keys.find((each) => state.rows.hasAny(each)) ?? near;
  return { ...field, to: key, backlink: key === near ? field.backlink : undefined };
}

/** Returns the databases of every parent. Each parent has its own, since a row is shared with whoever sees its database. */
export function allDatabaseSpecs(context: StateAndOptions): DatabaseSpec[] {
  const { state } = context;
  return [undefined, ...ownParents(state)].flatMap((parentId) =>
    databaseSpecs(rowSettingsOf(context)).map((spec) => {
      const placed = { key: keyUnder(spec.baseKey, parentId), parentId };
      return { ...spec, ...placed, fields: spec.fields.map((field) => aimRelation(state, placed, field)) };
    }),
  );
}

/** Returns the parent that a database was made under, if that is not the common one. */
export function ownParentOfDatabase(key: string): string | undefined {
  return /.* under ([0-9a-f-]{36})$/s.exec(key)?.[1];
}

export function baseKeyOf(key: string): string {
  return key.replace(/ under [0-9a-f-]{36}$/, "");
}

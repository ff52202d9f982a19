import { LIMITS } from "../core/blocks/limits.ts";
import type { Properties } from "../core/blocks/properties.ts";
import type { StandardKey } from "../core/config/schema.ts";
import { digest } from "../core/digest.ts";
import type { WarningKind } from "../core/kinds.ts";
import { foldName } from "../core/model/choose-collections.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { describePerson, EDITION, type Item, type Person } from "../core/model/items.ts";
import { head, printable, quote, shorten } from "../core/text/text.ts";
import type { CardRow, Field, FieldValue, State } from "../state/index.ts";
import { asDecided, folderPathsOf, rootOf, titleOf } from "./decided.ts";
import { usualUrl, verificationOf } from "./header.ts";

const MOST_VALUES = 100;
const LONGEST_OPTION = 100;
/** A property's text is cut here, to leave room in the request for the others. The page's text has all of it. */
const LONGEST_TEXT = 10 * LIMITS.textLength;

/** Notion allows an option no comma and 100 characters. Two long names that begin alike stay apart. */
export function optionName(name: string): string {
  const plain = printable(name).replaceAll(",", ";").replace(/\s+/g, " ").trim() || "(blank)";
  return plain.length <= LONGEST_OPTION
    ? plain
    : `${head(plain, LONGEST_OPTION - 6)}… ${digest(plain.toLowerCase()).slice(0, 4)}`;
}

export function isOptionFor(option: { name: string } | null, name: string): boolean {
  return foldName(option?.name ?? "") === foldName(optionName(name));
}

/** The brackets let a view's filter tell one folder from another whose path holds its path. */
export function folderText(path: string): string {
  return `[${path}]`;
}

/**
 * Returns a person's user id in Notion. It is found by e-mail address where Guru has one, and else by a name that only
 * one user has.
 */
export function userIdOf(state: State, { email, name, group }: Person): string | undefined {
  const known = group ? name : (email ?? name);
  return known === undefined ? undefined : state.databases.person(`${group ? "group " : ""}${foldName(known)}`);
}

/** Returns what the card's other properties cannot hold. */
function notesOf(state: State, { details }: Item): string {
  const { owner, verifiers = [], tags = [] } = details;
  const unmatched = (role: string, people: Person[]): string[] =>
    people.filter((each) => !userIdOf(state, each)).map((each) => `${role}: ${describePerson(each)}`);
  const altered = tags.filter(
    (tag, index) => index >= MOST_VALUES || optionName(tag) !== tag.replace(/\s+/g, " ").trim(),
  );
  return printable(
    [
      ...(details.private ? ["Private in Guru"] : []),
      ...(details.archived ? ["Archived in Guru"] : []),
      ...unmatched("Owner", owner ? [owner] : []),
      ...unmatched("Verifier", verifiers),
      ...(altered.length > 0 ? [`Tags as in Guru: ${altered.join(" · ")}`] : []),
    ].join("\n"),
  );
}

/** Returns the values that every row has. People are user ids here. */
export function standardValues(state: State, inGuru: Item): Partial<Record<StandardKey, FieldValue>> {
  const item = asDecided(state, inGuru);
  const { owner, verifiers = [], tags = [], created, modified, lastVerified, nextVerification } = item.details;
  const people = (persons: Person[]): FieldValue => ({
    type: "people",
    value: persons.flatMap((person) => userIdOf(state, person) ?? []),
  });
  const date = (value: string | undefined): FieldValue => ({ type: "date", value: value ?? null });
  return {
    id: { type: "rich_text", value: item.id },
    collection: { type: "select", value: titleOf(state, state.items.require(rootOf(state, item))) },
    folder: { type: "rich_text", value: folderPathsOf(state, item).map(folderText).sort().join("\n") },
    tags: { type: "multi_select", value: tags },
    verification: { type: "status", value: verificationOf(item) },
    owner: people(owner ? [owner] : []),
    verifier: people(verifiers),
    created: date(created),
    modified: date(modified),
    lastVerified: date(lastVerified),
    nextVerification: date(nextVerification),
    ...(item.details.form === EDITION && {
      interval: { type: "number", value: item.details.verificationInterval ?? null },
    }),
    url: { type: "url", value: usualUrl(item) },
    notes: { type: "rich_text", value: notesOf(state, item) },
  };
}

/** Returns the options that a value uses, in the form that Notion allows. */
export function optionsIn({ type, value }: FieldValue): string[] {
  if (type === "multi_select") return value.map(optionName);
  return (type === "select" || type === "status") && value ? [optionName(value)] : [];
}

/**
 * Returns a value as Notion takes it: options in their one spelling, people and relations as ids, and within the
 * limits.
 */
function toStored(
  state: State,
  databaseKey: string,
  key: string,
  field: Field,
  given: FieldValue,
  warn: (kind: WarningKind, text: string) => void,
): FieldValue {
  const capped = (values: string[]): string[] => {
    const distinct = [...new Set(values)];
    if (distinct.length > MOST_VALUES)
      warn("too-many-values", `holds the first ${MOST_VALUES} of ${distinct.length} values, which is Notion's limit`);
    return distinct.slice(0, MOST_VALUES);
  };
  const options = optionsIn(given).map((name) => state.databases.option(databaseKey, key, name));
  const { type, value } = given;
  if (type === "select" || type === "status") return { type, value: options[0] ?? null };
  if (type === "multi_select") return { type, value: capped(options) };
  if (type === "rich_text") {
    if (value.length > LONGEST_TEXT) warn("long-value", `holds the first ${LONGEST_TEXT} characters of its text`);
    return { type, value: shorten(value, LONGEST_TEXT) };
  }
  if (type === "relation") {
    const rows = value.flatMap((id) => state.pages.live(id) ?? []).filter(({ parentId }) => parentId === field.target);
    return { type, value: capped(rows.map(({ pageId }) => pageId)) };
  }
  return type === "people" ? { type, value: capped(value) } : given;
}

function withUserIds(state: State, value: FieldValue, warn: (kind: WarningKind, text: string) => void): FieldValue {
  if (value.type !== "people") return value;
  const ids = value.value.flatMap((text) => {
    const id = userIdOf(state, { email: /[^\s<>()]+@[^\s<>()]+/.exec(text)?.[0], name: text.replace(/^@/, "") });
    if (!id) warn("field-unparsed", `lacks ${quote(text)}, who is not a known user of the Notion workspace`);
    return id ?? [];
  });
  return { type: "people", value: ids };
}

/** Returns a row's properties by their id in Notion. There are none until its database exists. */
export function rowProperties(state: State, item: Item, row: CardRow, findings: Finding[]): Properties {
  const fields = state.databases.get(row.databaseKey)?.fields ?? {};
  const properties: Properties = {};
  for (const [key, given] of Object.entries({ ...standardValues(state, item), ...row.fields })) {
    const field = fields[key];
    if (!field) continue;
    const warn = (kind: WarningKind, text: string): void =>
      void findings.push(warning(kind, `The property "${field.name}" ${text}.`));
    const value = key in row.fields ? withUserIds(state, given, warn) : given;
    properties[field.id] = { ...toStored(state, row.databaseKey, key, field, value, warn), name: field.name };
  }
  return properties;
}

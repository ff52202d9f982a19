import { z } from "zod";
import { percentDecode } from "../../core/text/text.ts";
import { check, invalid } from "./refusal.ts";
import {
  checkLinks,
  contentOf,
  idShape,
  type RichText,
  readBackText,
  richTextShape,
  textOfAtMost,
} from "./rich-text.ts";
import type { Node, Property, Store } from "./store.ts";

/** A page's values by property id. Options are kept by name, people and relations by id. */
export type Values = Record<string, unknown>;

const TITLE_ONLY: Property[] = [{ id: "title", name: "title", type: "title", options: [] }];

export const optionNameShape = textOfAtMost(100).refine(Boolean);
const optionShape = z.strictObject({ name: optionNameShape }).transform(({ name }) => name);
const idsShape = z.array(z.strictObject({ id: idShape }).transform(({ id }) => id)).max(100);
const shortText = textOfAtMost(100).refine(Boolean).nullable();
const dateShape = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

export const VALUE_SHAPES: Record<string, z.ZodType> = {
  title: richTextShape,
  rich_text: richTextShape,
  number: z.number().nullable(),
  checkbox: z.boolean(),
  url: textOfAtMost(2000).refine(Boolean).nullable(),
  email: shortText,
  phone_number: shortText,
  select: optionShape.nullable(),
  status: optionShape.nullable(),
  multi_select: z.array(optionShape).max(100),
  date: z
    .strictObject({ start: dateShape })
    .transform(({ start }) => start)
    .nullable(),
  people: idsShape,
  relation: idsShape,
};

const timeShape = z.iso.datetime({ offset: true });
const verificationShape = z.strictObject({
  state: z.enum(["verified", "unverified"]),
  date: z.strictObject({ start: timeShape, end: timeShape }).optional(),
  by: z.string().optional(),
});

function verificationView(value: unknown): object {
  const { state = "unverified", date = null, by } = verificationShape.optional().parse(value) ?? {};
  const hasExpired = date && Date.parse(date.end) < Date.now();
  return { state: hasExpired ? "expired" : state, date, verified_by: by ? { object: "user", id: by } : null };
}

export function schemaOf(store: Store, parent: Node | undefined): Property[] {
  let top = parent;
  while (top?.type === "child_page") top = top.parent;
  const source = store.sourceIn(top);
  return source && (top === parent || source.isWiki) ? source.properties : TITLE_ONLY;
}

export function checkOptionName(name: string, known: readonly string[]): void {
  if (name.includes(",")) throw invalid(`Invalid select option, commas not allowed: ${name}`);
  if (known.some((each) => each !== name && each.toLowerCase() === name.toLowerCase()))
    throw invalid(`The option "${name}" differs from another in case only.`);
}

function strings(value: unknown): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}

/** Checks all the values, and only then adds the options that are new. */
export function checkValues(store: Store, parent: Node | undefined, given: Record<string, unknown>): Values {
  const added: [Property, string][] = [];
  const entries = Object.entries(given).map(([key, wrapped]) => {
    const property = schemaOf(store, parent).find(({ id, name }) => name === key || id === key);
    if (!property) throw invalid(`${key} is not a property that exists.`);
    const { type, options } = property;
    if (type === "verification") {
      if (Object.keys(given).length > 1) throw invalid("Verification cannot be set together with the owner.");
      const { verification } = check(
        z.strictObject({ verification: verificationShape }),
        wrapped,
        `body.properties.${key}`,
      );
      return [property.id, { ...verification, by: verification.state === "verified" ? store.actor : undefined }];
    }
    const value = check(z.strictObject({ [type]: VALUE_SHAPES[type] ?? z.never() }), wrapped, `body.properties.${key}`)[
      type
    ];
    if (type === "title" || type === "rich_text") checkLinks(richTextShape.parse(value));
    for (const name of /select|status/.test(type) ? strings(value).filter((each) => !options.includes(each)) : []) {
      if (type === "status") throw invalid(`Invalid status option. Status option "${name}" does not exist.`);
      checkOptionName(name, [...options, ...strings(value)]);
      added.push([property, name]);
    }
    for (const id of type === "people" ? strings(value) : [])
      if (!store.users.some((user) => user.id === id)) throw invalid(`Could not find user with ID: ${id}.`);
    for (const id of type === "relation" ? strings(value) : []) {
      if (!property.target || store.sourceIn(store.page(id).parent) !== store.source(property.target))
        throw invalid(`${id} is not a row of the related data source.`);
    }
    return [property.id, value];
  });
  for (const [{ options }, name] of added) if (!options.includes(name)) options.push(name);
  return Object.fromEntries(entries);
}

function textIn(value: unknown): RichText {
  return Array.isArray(value) ? value : [];
}

/** Returns the whole value. A page shows only the first 25 relations and people of it. */
export function valueView({ type }: Property, value: unknown): unknown {
  if (type === "title" || type === "rich_text") return readBackText(textIn(value));
  if (type === "verification") return verificationView(value);
  if (type === "multi_select") return strings(value).map((name) => ({ name }));
  if (type === "people" || type === "relation") return strings(value).map((id) => ({ id }));
  if (typeof value !== "string") return value ?? (type === "checkbox" ? false : null);
  if (type === "date")
    return {
      start: value.length > 10 ? `${new Date(value).toISOString().slice(0, 16)}:00.000+00:00` : value,
      end: null,
      time_zone: null,
    };
  return type === "select" || type === "status" ? { name: value } : value;
}

interface Filter {
  and?: Filter[];
  or?: Filter[];
  property?: string;
  rich_text?: { equals?: string; contains?: string };
  select?: { equals: string };
  status?: { equals: string };
  formula?: { string: { equals: string } };
}

/** The filters that this tool uses. */
export const filterShape: z.ZodType<Filter> = z.lazy(() =>
  z.strictObject({
    and: z.array(filterShape).max(100).optional(),
    or: z.array(filterShape).max(100).optional(),
    property: z.string().optional(),
    rich_text: z.strictObject({ equals: z.string().optional(), contains: z.string().optional() }).optional(),
    select: z.strictObject({ equals: z.string() }).optional(),
    status: z.strictObject({ equals: z.string() }).optional(),
    formula: z.strictObject({ string: z.strictObject({ equals: z.string() }) }).optional(),
  }),
);

/** Checks a filter against a schema, and returns the test that it stands for. */
export function compileFilter(schema: readonly Property[], filter: Filter | undefined): (values: Values) => boolean {
  if (!filter) return () => true;
  const parts = (filter.and ?? filter.or)?.map((part) => compileFilter(schema, part));
  const asked = schema.find(({ name }) => filter.or?.every((part) => part.property === name && part.rich_text?.equals));
  if (asked) {
    // A hundred ids against every row, as validation asks, would take a large dry run minutes.
    const texts = new Set(filter.or?.map((part) => part.rich_text?.equals));
    return (values) => texts.has(contentOf(textIn(values[asked.id])));
  }
  if (parts) return (values) => (filter.and ? parts.every((test) => test(values)) : parts.some((test) => test(values)));
  const property = schema.find(({ id, name }) => [name, id, percentDecode(id)].includes(filter.property ?? ""));
  if (!property || !(property.type in filter))
    throw invalid(`Could not find a property of that type with name or id: ${filter.property}`);
  const option = (filter.select ?? filter.status)?.equals;
  if (option !== undefined && !property.options.includes(option))
    throw invalid(`The option "${option}" was not found for the property "${property.name}".`);
  if (option !== undefined) return (values) => values[property.id] === option;
  const { equals, contains = "" } = filter.rich_text ?? {};
  return (values) => {
    const text = contentOf(textIn(values[property.id]));
    return equals === undefined ? text.includes(contains) : text === equals;
  };
}

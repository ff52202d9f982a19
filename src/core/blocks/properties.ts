import type { CreatePageParameters, PageObjectResponse } from "@notionhq/client";
import { plural, quote } from "../text/text.ts";
import { comparableUrl, plainLook } from "./likeness.ts";
import { bareId, canonicalUrl } from "./links.ts";
import { canonicalText } from "./signature.ts";
import { toRichText } from "./to-notion.ts";

export type Plain =
  | { type: "title" | "rich_text"; value: string }
  | { type: "select" | "status" | "date" | "url" | "email" | "phone_number"; value: string | null }
  | { type: "multi_select" | "people" | "relation"; value: string[] }
  | { type: "number"; value: number | null }
  | { type: "checkbox"; value: boolean };

/** `name` is the property's name in Notion, which requests and messages use. */
export type Value = Plain & { name?: string };

/** A page's values by property id. The title's id is always `title`. */
export type Properties = Record<string, Value>;

type RequestProperties = NonNullable<CreatePageParameters["properties"]>;

function toRequest({ type, value }: Value): RequestProperties[string] {
  switch (type) {
    case "title":
      return { title: toRichText([{ text: value }]) };
    case "rich_text":
      return { rich_text: value ? toRichText([{ text: value }]) : [] };
    case "select":
      return { select: value ? { name: value } : null };
    case "status":
      return { status: value ? { name: value } : null };
    case "date":
      return { date: value ? { start: value } : null };
    case "url":
      return { url: value };
    case "email":
      return { email: value };
    case "phone_number":
      return { phone_number: value };
    case "multi_select":
      return { multi_select: value.map((name) => ({ name })) };
    case "people":
      return { people: value.map((id) => ({ id })) };
    case "relation":
      return { relation: value.map((id) => ({ id })) };
    case "number":
      return { number: value };
    case "checkbox":
      return { checkbox: value };
  }
}

export function toRequestProperties(properties: Properties): RequestProperties {
  return Object.fromEntries(Object.entries(properties).map(([id, value]) => [value.name ?? id, toRequest(value)]));
}

export function fromResponseProperty(property: PageObjectResponse["properties"][string]): Value | undefined {
  const { type } = property;
  switch (type) {
    case "title":
      return { type, value: property.title.map((item) => item.plain_text).join("") };
    case "rich_text":
      return { type, value: property.rich_text.map((item) => item.plain_text).join("") };
    case "select":
      return { type, value: property.select?.name ?? null };
    case "status":
      return { type, value: property.status?.name ?? null };
    case "date":
      return { type, value: property.date?.start ?? null };
    case "url":
      return { type, value: property.url };
    case "email":
      return { type, value: property.email };
    case "phone_number":
      return { type, value: property.phone_number };
    case "multi_select":
      return { type, value: property.multi_select.map((option) => option.name) };
    case "people":
      return { type, value: property.people.map((person) => person.id) };
    case "relation":
      return { type, value: property.relation.map((page) => page.id) };
    case "number":
      return { type, value: property.number };
    case "checkbox":
      return { type, value: property.checkbox };
    default:
      return undefined;
  }
}

function canonicalValue({ type, value }: Value): unknown {
  if (type === "people" || type === "relation") return value.map(bareId).sort();
  if (type === "multi_select") return value.map((name) => name.toLowerCase()).sort();
  if (typeof value !== "string") return value;
  // Notion keeps a time to the minute.
  if (type === "date") return value.length > 10 ? Math.floor(Date.parse(value) / 60_000) : value;
  if (type === "select") return value.toLowerCase();
  return type === "url" ? canonicalUrl(value) : canonicalText(value).replace(/\s+/g, " ").trim();
}

/** Returns a text that is the same for a value as it was sent and as Notion hands it back. */
export function valueSignature(value: Value | undefined): string {
  return value ? JSON.stringify(canonicalValue(value)) : "";
}

export function changedProperties(actual: Properties, expected: Properties): Properties {
  return Object.fromEntries(
    Object.entries(expected).filter(([id, value]) => valueSignature(actual[id]) !== valueSignature(value)),
  );
}

/** Tells whether every expected value is among the actual ones, which may hold others too. */
export function hasValues(actual: Properties, expected: Properties): boolean {
  return Object.keys(changedProperties(actual, expected)).length === 0;
}

export function sameValue(a: Value, b: Value): boolean {
  if (valueSignature(a) === valueSignature(b)) return true;
  return (
    a.type === "url" && !!a.value && typeof b.value === "string" && comparableUrl(a.value) === comparableUrl(b.value)
  );
}

/** Tells whether two values differ at most in what Notion may change when it stores a text. */
export function looksAlike(a: Value, b: Value): boolean {
  if (a.type !== "title" && a.type !== "rich_text") return sameValue(a, b);
  return sameValue(a, b) || (typeof b.value === "string" && plainLook(a.value) === plainLook(b.value));
}

export function isEmptyValue({ value }: Value): boolean {
  return value === null || value === false || value === "" || (Array.isArray(value) && value.length === 0);
}

export function showValue(value: Value | undefined): string {
  if (value?.type === "relation" || value?.type === "people") return plural(value.value.length, "entry", "entries");
  const text = String(value?.value ?? "");
  return text === "" ? "nothing" : quote(text);
}

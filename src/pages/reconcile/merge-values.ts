import { isFullPage, type UpdatePageResponse } from "@notionhq/client";
import type { Properties, Value } from "../../core/blocks/properties.ts";
import {
  fromResponseProperty,
  isEmptyValue,
  looksAlike,
  sameValue,
  showValue,
  valueSignature,
} from "../../core/blocks/properties.ts";
import type { LastEdit } from "../../notion/authors.ts";
import { valueKey } from "../../plan/refused-content.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, State } from "../../state/index.ts";
import type { MergeRules } from "./merge.ts";
import type { Work } from "./work.ts";

/** A title or property, with what the page has, what it should have, and who made the difference. */
export interface TracedValue {
  id: string;
  written: Value | undefined;
  actual: Value;
  expected: Value;
  /** `stored` is Notion's own doing. Without a change, the page has what was written or what is expected. */
  change?: "stored" | "edited";
  work: Work;
}

function nameOfValue(id: string, { name }: Value): string {
  return id === "title" ? "title" : `property "${name}"`;
}

export function valueWork(id: string, value: Value): Work {
  return {
    key: valueKey(`value ${id}`, value),
    description: `the ${nameOfValue(id, value)}, set to ${showValue(value)}`,
  };
}

/** Notion may show a status that has no value as its first option. */
function isBlankStatus(state: State, itemId: string, id: string, sent: Value | undefined, actual: Value): boolean {
  if (sent?.type !== "status" || sent.value !== null) return false;
  const database = state.databases.get(state.rows.databaseOf(itemId) ?? "");
  return Object.values(database?.fields ?? {}).some((field) => field.id === id && field.firstOption === actual.value);
}

/** Tells whether a row has the date of an earlier version of its card, which this tool will have put there. */
function isEarlierDate(actual: Value, expected: Value): boolean {
  return (
    actual.type === "date" &&
    expected.type === "date" &&
    !!actual.value &&
    !!expected.value &&
    Date.parse(actual.value) < Date.parse(expected.value)
  );
}

export interface ShownValues {
  actual: Properties;
  page: LastEdit;
}

/** Holds a page's values against those last written. */
export function traceValues(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  { itemId, properties, status, digest }: LivePage,
  { actual: all, page }: ShownValues,
  expectedValues: Properties,
): TracedValue[] {
  const stored = state.facts.get(itemId, "storedValues") ?? {};
  const sent = new Set(state.pages.sentFingerprints(itemId));
  const fields = state.databases.get(state.rows.databaseOf(itemId) ?? "")?.fields;
  const known = new Set([...state.facts.work(itemId, "merged"), ...state.facts.work(itemId, "kept")]);
  return Object.entries(expectedValues).flatMap(([id, expected]): TracedValue[] => {
    const [written, shown] = [properties[id], all[id]];
    if (!shown) return [];
    const blank = [written, expected].find((each) => isBlankStatus(state, itemId, id, each, shown));
    const actual = blank && !sameValue(shown, expected) ? blank : shown;
    const traced = { id, written, actual, expected, work: valueWork(id, actual) };
    if (sameValue(actual, expected) || sent.has(valueKey(id, actual))) return [traced];
    const seemsOurs = notion.authors.wroteAlone(page) && !known.has(traced.work.key);
    if (!written) {
      // The rows of an earlier version never had an interval, so an empty one is no sign of an edit.
      const wasNeverSet = isEmptyValue(actual) && (status !== "adopted" || id === fields?.interval?.id);
      const isOutdated = id === fields?.modified?.id && isEarlierDate(actual, expected);
      return [seemsOurs || wasNeverSet || isOutdated ? traced : { ...traced, change: "edited" }];
    }
    if (sameValue(actual, written)) return [traced];
    const isAsStored =
      stored[id] === valueSignature(actual) || looksAlike(actual, written) || (seemsOurs && digest === null);
    if (isAsStored) return [{ ...traced, change: "stored" }];
    // The write of the expected value may have landed without a reply, in a form of Notion's own.
    const hasLanded = sent.has(valueKey(id, expected)) && (seemsOurs || looksAlike(actual, expected));
    return [hasLanded ? traced : { ...traced, change: "edited" }];
  });
}

export interface ValueMerge {
  /** These values are to be sent, under the names that their properties have now. */
  changes: Properties;
  conflicts: TracedValue[];
  standing: Work[];
}

export function mergeValues(
  values: readonly TracedValue[],
  { cardChanged, keepsNotion }: MergeRules,
  isGivenUp: (key: string) => boolean,
): ValueMerge {
  const merge: ValueMerge = { changes: {}, conflicts: [], standing: [] };
  for (const value of values) {
    const { id, written, actual, expected, change, work } = value;
    if (sameValue(actual, expected)) continue;
    const changedInGuru = !written || !sameValue(written, expected);
    if (!change || isGivenUp(work.key) || (change === "stored" && changedInGuru)) {
      merge.changes[id] = { ...expected, name: id === "title" ? undefined : actual.name };
    } else if (change === "edited") {
      merge.standing.push(work);
      if (changedInGuru && (cardChanged || !written) && !keepsNotion) merge.conflicts.push(value);
    }
  }
  return merge;
}

/** Notes the values that Notion's reply to a write shows in another form than they were sent. */
export function noteStoredValues(state: State, itemId: string, sent: Properties, reply: UpdatePageResponse): void {
  if (!isFullPage(reply)) return;
  const before = state.facts.get(itemId, "storedValues");
  const stored = { ...before };
  for (const property of Object.values(reply.properties)) {
    const [value, shown] = [sent[property.id], fromResponseProperty(property)];
    if (value && shown && !Array.isArray(shown.value) && !sameValue(value, shown))
      stored[property.id] = valueSignature(shown);
    else if (value) delete stored[property.id];
  }
  if (before || Object.keys(stored).length > 0) state.facts.set(itemId, "storedValues", stored);
}

/** Notes the values that were found to be in a form of Notion's own, since the evidence for that does not last. */
export function noteValuesAsStored(state: State, itemId: string, values: readonly TracedValue[]): void {
  const found = values
    .filter(({ change }) => change === "stored")
    .map(({ id, actual }) => [id, valueSignature(actual)]);
  if (found.length > 0)
    state.facts.set(itemId, "storedValues", {
      ...state.facts.get(itemId, "storedValues"),
      ...Object.fromEntries(found),
    });
}

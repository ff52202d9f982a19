import type { PageObjectResponse } from "@notionhq/client";
import type { Properties, Value } from "../../core/blocks/properties.ts";
import { changedProperties, isEmptyValue, sameValue } from "../../core/blocks/properties.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage, State } from "../../state/index.ts";
import { pageFromCard } from "../plan/expected-page.ts";
import type { GuruTies } from "../plan/guru-ties.ts";
import { cardDigest } from "../plan/handover.ts";
import { readProperties } from "./read-properties.ts";
import { writeValues } from "./write-values.ts";

function cutValues(ties: GuruTies, values: Properties): Properties {
  return Object.fromEntries(
    Object.entries(values).map(([id, value]) => [
      id,
      value.type === "url" && value.value ? { ...value, value: ties.value(value.value) } : value,
    ]),
  );
}

/** Returns the relations that a row has gained by their targets' arrival. Those of a card that has changed stay. */
function newRelations(state: State, { itemId, properties }: LivePage): Properties {
  const relations = Object.values(state.rows.get(itemId)?.fields ?? {}).some(({ type }) => type === "relation");
  if (!relations || state.merges.get(itemId, "handover")?.cardDigest !== cardDigest(state, itemId)) return {};
  const changed = changedProperties(properties, pageFromCard(state, itemId, []).properties);
  return Object.fromEntries(Object.entries(changed).filter(([, { type }]) => type === "relation"));
}

/** Cuts the ties in a row's values, and returns the values to record. A relation that people have set stays theirs. */
export async function cutProperties(
  context: PageContext,
  record: LivePage,
  page: PageObjectResponse,
  ties: GuruTies,
): Promise<Properties> {
  const { state, notion } = context;
  const relations = newRelations(state, record);
  const actual = await readProperties(notion, page, {
    ...pageFromCard(state, record.itemId, []).properties,
    ...record.properties,
  });
  const isUntouched = ([id]: [string, Value]): boolean => {
    const [shown, written] = [actual[id], record.properties[id]];
    return !!shown && (written ? sameValue(shown, written) : isEmptyValue(shown));
  };
  const gained = Object.fromEntries(Object.entries(relations).filter(isUntouched));
  await writeValues(context, record, changedProperties(actual, { ...cutValues(ties, actual), ...gained }));
  return { ...cutValues(ties, { ...actual, ...record.properties }), ...relations };
}

/** Tells, without a request, whether a row has a value to cut or a relation to gain. */
export function hasValuesToCut(state: State, record: LivePage, ties: GuruTies): boolean {
  const values = { ...cutValues(ties, record.properties), ...newRelations(state, record) };
  return Object.keys(changedProperties(record.properties, values)).length > 0;
}

import { changedProperties, hasValues, type Properties } from "../core/blocks/properties.ts";
import type { LivePage, State } from "../state/index.ts";
import { pageFromCard } from "./expected-page.ts";
import { GuruTies } from "./guru-ties.ts";
import { cardDigest } from "./handover.ts";

/** Tells, without a request, whether a page that was handed over has links to cut or mend. */
export function hasTiesToCut(state: State, itemId: string): boolean {
  const [record, { openLinks } = {}] = [state.pages.live(itemId), state.facts.get(itemId, "handover")];
  if (!record) return false;
  if (!openLinks || record.status !== "written") return true;
  const ties = new GuruTies(state, itemId);

  return openLinks.some((url) => ties.address(url) !== url) || hasValuesToCut(state, record, ties);
}

export function cutValues(ties: GuruTies, values: Properties): Properties {
  return Object.fromEntries(
    Object.entries(values).map(([id, value]) => [
      id,
      value.type === "url" && value.value ? { ...value, value: ties.value(value.value) } : value,
    ]),
  );
}

/** Returns the relations that a row has gained by their targets' arrival. Those of a card that has changed stay. */
export function newRelations(state: State, { itemId, properties }: LivePage): Properties {
  if (!state.rows.hasRelation(itemId) || state.facts.get(itemId, "handover")?.cardDigest !== cardDigest(state, itemId))
    return {};
  const changed = changedProperties(properties, pageFromCard(state, itemId, []).properties);
  return Object.fromEntries(Object.entries(changed).filter(([, { type }]) => type === "relation"));
}

/** Tells, without a request, whether a row has a value to cut or a relation to gain. */
function hasValuesToCut(state: State, record: LivePage, ties: GuruTies): boolean {
  const values = { ...cutValues(ties, record.properties), ...newRelations(state, record) };
  return !hasValues(record.properties, values);
}

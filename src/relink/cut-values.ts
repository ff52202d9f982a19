import type { PageObjectResponse } from "@notionhq/client";
import { notionUrl } from "../core/blocks/links.ts";
import { changedProperties, isEmptyValue, type Properties, sameValue } from "../core/blocks/properties.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { parentIdOf } from "../notion/calls.ts";
import { readProperties } from "../pages/reconcile/read-properties.ts";
import { writeValues } from "../pages/reconcile/write-values.ts";
import { pageFromCard } from "../plan/expected-page.ts";
import type { GuruTies } from "../plan/guru-ties.ts";
import { emptyValue } from "../plan/refused-content.ts";
import { cutValues, newRelations } from "../plan/ties-to-cut.ts";
import type { PageContext } from "../run.ts";
import type { LivePage, State } from "../state/index.ts";

/** Returns an empty value for each address that the row's database has of ours, also if the state has no card for the row. */
function addressFields({ databases }: State, page: PageObjectResponse): Properties {
  const fields = Object.values(databases.bySource(parentIdOf(page) ?? "")?.fields ?? {});
  return Object.fromEntries(fields.filter(({ type }) => type === "url").map(({ id }) => [id, emptyValue("url")]));
}

/** Cuts the ties in a row's values, and returns the values to record. What people have set is not emptied or replaced. */
export async function cutProperties(
  context: PageContext,
  record: LivePage,
  page: PageObjectResponse,
  ties: GuruTies,
): Promise<{ properties: Properties; findings: Finding[] }> {
  const { state, notion } = context;
  const relations = newRelations(state, record);
  const known = {
    ...pageFromCard(state, record.itemId, []).properties,
    ...addressFields(state, page),
    ...record.properties,
  };
  const actual = await readProperties(notion, page, known);
  const isEdited = (id: string): boolean => {
    const [shown, written] = [actual[id], record.properties[id]];
    // After a rename and a lost state, the row's own address is not the recorded one, and is still nobody's work.
    if (shown?.type === "url" && ties.leadsToOwnCard(shown.value ?? "")) return false;
    return !!shown && !!written && !sameValue(shown, written);
  };
  const changes = Object.entries(changedProperties(actual, { ...cutValues(ties, actual), ...relations })).filter(
    ([id]) => actual[id],
  );
  // An address that somebody has set may lead to the page of its card, since nothing is lost by that.
  const spared = changes.filter(([id, value]) => isEdited(id) && (value.type !== "url" || isEmptyValue(value)));
  await writeValues(context, record, Object.fromEntries(changes.filter((change) => !spared.includes(change))));
  const findings = spared
    .filter(([, { type }]) => type === "url")
    .map(([, { name }]) =>
      warning(
        "guru-link",
        `Somebody set its property "${name}" to an address in Guru, so that stays: ${notionUrl(page.id)}`,
      ),
    );
  return { properties: { ...cutValues(ties, { ...actual, ...record.properties }), ...relations }, findings };
}

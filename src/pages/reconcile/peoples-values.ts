import type { PageObjectResponse } from "@notionhq/client";
import { fromResponseProperty, isEmptyValue, type Value } from "../../core/blocks/properties.ts";
import { percentDecode } from "../../core/text/text.ts";
import { readSchema } from "../../notion/query-rows.ts";
import { OWNER_ID, UNVERIFIED_MARK, verificationOn } from "../../notion/verification.ts";
import { databaseSpecs, rowSettingsOf } from "../../plan/database-specs.ts";
import { wantedVerification } from "../../plan/verification.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { traceValues, valueWork } from "./merge-values.ts";
import { readProperties } from "./read-properties.ts";
import type { Work } from "./work.ts";

type Property = PageObjectResponse["properties"][string];

/** Returns what a person can have put into a property. What Notion computes is nobody's work. */
export function enteredValue(property: Property): Value | undefined {
  if (property.type === "files") return { type: "multi_select", value: property.files.map(({ name }) => name) };
  if (property.type === "place")
    return { type: "rich_text", value: property.place ? JSON.stringify(property.place) : "" };
  return fromResponseProperty(property);
}

/** Returns the values in the columns that people added to a row's database. */
async function inAddedColumns(context: PageContext, page: PageObjectResponse): Promise<Work[]> {
  if (page.parent.type !== "data_source_id") return [];
  const sourceId = page.parent.data_source_id;
  const fields = Object.values(context.state.databases.bySource(sourceId)?.fields ?? {});
  const relations = context.state.databases
    .all()
    .flatMap((each) => Object.values(each.fields))
    .filter(({ target }) => target === sourceId);
  const otherSides = relations.flatMap(({ otherSide }) => (otherSide ? percentDecode(otherSide.id) : []));
  // A released version did not note the id of a relation's other side.
  const names = relations.some(({ otherSide }) => !otherSide)
    ? databaseSpecs(rowSettingsOf(context)).flatMap((spec) => spec.fields.map(({ backlink }) => backlink))
    : [];
  const filled = Object.entries(page.properties).flatMap(([name, property]) => {
    const { id, type } = property;
    const isOurs =
      type === "title" ||
      id === OWNER_ID ||
      fields.some((each) => each.id === id && each.type === type) ||
      (type === "relation" && (otherSides.includes(percentDecode(id)) || names.includes(name)));
    const value = isOurs ? undefined : enteredValue(property);
    return value && !isEmptyValue(value) ? [{ id, value: { ...value, name } }] : [];
  });
  // Notion shows the first option of a status on every row, whether or not anybody chose it.
  const schema = filled.some(({ value }) => value.type === "status") ? await readSchema(context.notion, sourceId) : [];
  const isDefault = (id: string, value: Value): boolean =>
    !!schema?.some((each) => each.id === id && each.type === "status" && each.status.options[0]?.name === value.value);
  return filled.filter(({ id, value }) => !isDefault(id, value)).map(({ id, value }) => valueWork(id, value));
}

/** Returns what people have set of Notion's own owner and verification. A new page is owned by whoever made it. */
export function peoplesVerification(
  { state, notion }: Pick<PageContext, "state" | "notion">,
  itemId: string,
  page: PageObjectResponse,
): { owner?: Work; verification?: Work } {
  const [shown, given] = [verificationOn(page), state.facts.get(itemId, "verification")];
  if (!shown) return {};
  const { owners = [], mark, verifiedBy = "" } = shown;
  const wanted = wantedVerification(state, itemId).ownerId;
  const isOurOwner =
    owners.join() === wanted ||
    (given?.owners ? owners.join() === given.owners.join() : owners.every((id) => id === page.created_by.id));
  const isOurMark =
    mark === (given?.mark ?? UNVERIFIED_MARK) || (mark !== UNVERIFIED_MARK && notion.authors.isToolAlone(verifiedBy));
  return {
    owner: isOurOwner ? undefined : { key: `owner ${owners}`, description: "an owner that was set in Notion" },
    verification: isOurMark ? undefined : { key: mark, description: "a verification that was set in Notion" },
  };
}

/** Returns the values that people have set on a page: its title, our properties, and those of their own. */
export async function peoplesValues(context: PageContext, record: LivePage, page: PageObjectResponse): Promise<Work[]> {
  const { notion } = context;
  const shown = { actual: await readProperties(notion, page, record.properties), page };
  const edited = traceValues(context, record, shown, record.properties).filter(({ change }) => change === "edited");
  // Nothing is known of an adopted page's values, so anything that was done to it later may have been a person's.
  const isUnknown = record.status === "adopted" && !notion.authors.wroteAlone(page);
  const unknown = { key: `edited ${page.last_edited_time}`, description: "what somebody last changed on it" };
  const ofWiki = Object.values(peoplesVerification(context, record.itemId, page)).flatMap((work) => work ?? []);
  return [
    ...edited.map(({ work }) => work),
    ...ofWiki,
    ...(await inAddedColumns(context, page)),
    ...(isUnknown ? [unknown] : []),
  ];
}

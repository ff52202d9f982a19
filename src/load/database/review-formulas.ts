// Guru's verification stops changing with Guru. Two formulas carry it on: whoever reviews a card sets its Last Verified.

import { warning } from "../../core/model/findings.ts";
import { RejectedError } from "../../notion/errors.ts";
import { readSchema } from "../../notion/query-rows.ts";
import type { DatabaseSpec } from "../../plan/database-specs.ts";
import type { StageContext } from "../../run.ts";
import type { Database } from "../../state/index.ts";

type Context = Pick<StageContext, "state" | "notion" | "findings">;

export const NEEDS_REVIEW_VIEW = "Needs review";

function prop({ fields }: Database, key: string): string | undefined {
  return fields[key] && `prop(${JSON.stringify(fields[key].name)})`;
}

/** Without an interval, Guru's date counts. */
function nextReview(database: Database): string | undefined {
  const [last, interval, next] = ["lastVerified", "interval", "nextVerification"].map((key) => prop(database, key));
  return (
    last &&
    interval &&
    next &&
    `if(empty(${last}) or empty(${interval}), ${next}, dateAdd(${last}, ${interval}, "days"))`
  );
}

/**
 * Guru's word holds until the card is reviewed: on or after the day that this formula is made, and after its last change.
 * So a card that was unverified in Guru ahead of its date does not turn green by itself.
 */
function reviewStatus(database: Database): string | undefined {
  const [last, inGuru, changed] = ["lastVerified", "verification", "modified"].map((key) => prop(database, key));
  const due = nextReview(database);
  if (!due || !inGuru || !changed) return undefined;
  // A day earlier covers every time zone.
  const since = `parseDate("${new Date(Date.now() - 86_400_000).toISOString().slice(0, 10)}")`;
  const isUnreviewed = `(empty(${last}) or ${last} < ${since} or ${last} < dateAdd(${changed}, -1, "days"))`;
  const isOverdue = `not empty(${due}) and ${due} < now() and (empty(${last}) or ${last} < ${due})`;
  return (
    `if(${inGuru} == "Not Tracked" and ${isUnreviewed}, "Not Tracked", if(${isOverdue}, "Overdue", ` +
    `if(${inGuru} == "Needs Review" and ${isUnreviewed}, "Needs Review", "Verified")))`
  );
}

/** Returns the formula's id, or null if it cannot be made. */
async function addFormula(
  { notion, findings }: Context,
  { sourceId, title }: Database,
  wanted: string,
  expression: string,
): Promise<string | null> {
  const make = async (): Promise<string | null> => {
    const schema = (await readSchema(notion, sourceId)) ?? [];
    // A column of people's own may have the name, and must not be turned into a formula.
    const isTaken = schema.some(({ name, type }) => name === wanted && type !== "formula");
    const name = isTaken ? `${wanted} (Guru)` : wanted;
    const there = schema.find((each) => each.name === name);
    if (there) return there.type === "formula" ? there.id : null;
    const properties = { [name]: { formula: { expression } } };
    const made = await notion.write((client) => client.dataSources.update({ data_source_id: sourceId, properties }));
    return made.properties?.[name]?.id ?? null;
  };
  return notion.retryAfterChecking(make).catch((error: unknown) => {
    if (!(error instanceof RejectedError)) throw error;
    const message = `Notion refused the formula "${wanted}" in "${title}" (${error.message}). Add it by hand: ${expression}`;
    findings.push(warning("addition-refused", message));
    return null;
  });
}

/** Gives a database its formulas for the next review and the live status, once. People may then change or delete them. */
export async function addReviewFormulas(context: Context, { key, formulaNames }: DatabaseSpec): Promise<void> {
  const { databases } = context.state;
  let database = databases.require(key);
  const [next, status] = [nextReview(database), reviewStatus(database)];
  if (next && database.formulaId === undefined) {
    database = { ...database, formulaId: await addFormula(context, database, formulaNames.nextReview, next) };
    databases.put(database);
  }
  if (!status || database.statusId !== undefined) return;
  const statusId = await addFormula(context, database, formulaNames.reviewStatus, status);
  // A view that was made without the formula is looked at again.
  databases.put({
    ...database,
    statusId,
    views: database.views.filter((name) => !statusId || name !== NEEDS_REVIEW_VIEW),
  });
}

import { warning } from "../../core/model/findings.ts";
import { RejectedError } from "../../notion/errors.ts";
import { readSchema } from "../../notion/query-rows.ts";
import type { DatabaseSpec } from "../../plan/database-specs.ts";
import type { StageContext } from "../../run.ts";
import type { Database } from "../../state/index.ts";

/** Whoever reviews a card sets its date of verification, and the formula moves on. Without an interval, Guru's date counts. */
function expressionFor({ fields }: Database): string | undefined {
  const [last, interval, next] = [fields.lastVerified, fields.interval, fields.nextVerification].map(
    (field) => field && `prop(${JSON.stringify(field.name)})`,
  );
  return (
    last &&
    interval &&
    next &&
    `if(empty(${last}) or empty(${interval}), ${next}, dateAdd(${last}, ${interval}, "days"))`
  );
}

/** Gives a database its formula for the next review, once. People may then change or delete it. */
export async function addReviewFormula(
  { state, notion, findings }: Pick<StageContext, "state" | "notion" | "findings">,
  spec: DatabaseSpec,
): Promise<void> {
  const database = state.databases.require(spec.key);
  const expression = expressionFor(database);
  if (!expression || database.formulaId !== undefined) return;
  const make = async (): Promise<string | null> => {
    const schema = (await readSchema(notion, database.sourceId)) ?? [];
    // A column of people's own may have the name, and must not be turned into a formula.
    const isTaken = schema.some(({ name, type }) => name === spec.formulaName && type !== "formula");
    const name = isTaken ? `${spec.formulaName} (Guru)` : spec.formulaName;
    const there = schema.find((each) => each.name === name);
    if (there) return there.type === "formula" ? there.id : null;
    const properties = { [name]: { formula: { expression } } };
    const made = await notion.write((client) =>
      client.dataSources.update({ data_source_id: database.sourceId, properties }),
    );
    return made.properties?.[name]?.id ?? null;
  };
  const formulaId = await notion.retryAfterChecking(make).catch((error: unknown) => {
    if (!(error instanceof RejectedError)) throw error;
    findings.push(
      warning(
        "addition-refused",
        `Notion refused the formula for the next review in "${spec.title}" (${error.message}). Add it by hand: ${expression}`,
      ),
    );
    return null;
  });
  state.databases.put({ ...database, formulaId });
}

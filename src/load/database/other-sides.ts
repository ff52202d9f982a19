import { on } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import { percentDecode } from "../../core/text/text.ts";
import { RejectedError } from "../../notion/errors.ts";
import { readSchema } from "../../notion/query-rows.ts";
import type { DatabaseSpec } from "../../plan/database-specs.ts";
import type { StageContext } from "../../run.ts";

/**
 * Gives the other side of each relation the name that the config has for it. Notion may ignore that name when it makes
 * the relation, and choose `Related to Deals (Company)`. A name that people gave it stays, until the config has a new one.
 */
export async function nameOtherSides(
  { state, notion, findings }: Pick<StageContext, "state" | "notion" | "findings">,
  { key, fields }: DatabaseSpec,
): Promise<void> {
  for (const { key: fieldKey, backlink: name } of fields) {
    const database = state.databases.require(key);
    const field = database.fields[fieldKey];
    const { target: data_source_id, otherSide } = field ?? {};
    if (!field || !name || !data_source_id || !otherSide || otherSide.configured === name) continue;
    const actual = (await readSchema(notion, data_source_id))?.find(
      ({ id }) => percentDecode(id) === percentDecode(otherSide.id),
    );
    const isOurs = actual && (otherSide.configured !== undefined || actual.name.startsWith("Related to "));
    const warn = ({ message }: Error): void =>
      void findings.push(
        warning(
          "addition-refused",
          `Notion refused the name "${name}" for the other side of "${field.name}" (${message}).`,
        ),
      );
    if (isOurs && actual.name !== name)
      await notion
        .writeIdempotent((client) =>
          client.dataSources.update({ data_source_id, properties: { [actual.id]: { name } } }),
        )
        .catch(on(RejectedError, warn));
    const named = { ...field, otherSide: { ...otherSide, configured: name } };
    state.databases.put({ ...database, fields: { ...database.fields, [fieldKey]: named } });
  }
}

import type { CreateViewParameters, UpdateViewParameters } from "@notionhq/client";
import { STANDARD_NAMES, YIELDING_NAMES } from "../../core/config/schema.ts";
import { on } from "../../core/errors.ts";
import { warning } from "../../core/model/findings.ts";
import { percentDecode } from "../../core/text/text.ts";
import { RejectedError } from "../../notion/errors.ts";
import { wantsAdditions } from "../../plan/additions.ts";
import type { StageContext } from "../../run.ts";
import type { Database, State } from "../../state/index.ts";
import type { FoundView } from "./view-finder.ts";

/** An arrangement is the order of a table view's rows, and the columns that it shows. */
export type Arrangement = Pick<CreateViewParameters, "sorts" | "configuration"> &
  Pick<UpdateViewParameters, "sorts" | "configuration">;

/** A reader looks for these. The ids, addresses and other dates are for the migration, and show on the row's page. */
const USEFUL = ["verification", "owner", "tags", "modified"];

/** `more` names further standard properties to show. A record's own properties are always shown. */
export function arrangementOf(
  state: State,
  { fields, formulaId, statusId }: Database,
  by: "title" | "review",
  more: readonly string[] = [],
): Arrangement {
  if (!wantsAdditions(state)) return {};
  const own = Object.keys(fields).filter((key) => !(key in STANDARD_NAMES || key in YIELDING_NAMES));
  // The live status takes the place of Guru's last word.
  const idOf = (key: string): string | undefined => (key === "verification" && statusId) || fields[key]?.id;
  const shown = [...["title", ...own, ...more, ...USEFUL].map(idOf), formulaId].flatMap((id) => id ?? []);
  const properties = [...new Set([...shown, ...Object.values(fields).map(({ id }) => id)])].map((id) => ({
    property_id: id,
    visible: shown.includes(id),
  }));
  const property = (by === "review" && (formulaId ?? fields.nextVerification?.id)) || "title";
  const arrangement: object = {
    sorts: [{ property, direction: "ascending" }],
    configuration: { type: "table", properties },
  };
  // The SDK types a view's order as empty objects.
  return arrangement as Arrangement;
}

/** Returns those parts of an arrangement that nobody has set on a view yet. */
export function stillUnset({ sorts, configuration }: Arrangement, view: FoundView): Arrangement {
  return { ...(sorts && !view.isSorted && { sorts }), ...(configuration && !view.hasColumns && { configuration }) };
}

/** A data source gives the ids of its properties percent-encoded. Views seem to want them plain, so that is tried first. */
export async function withPlainIds<Settings extends object, T>(
  settings: Settings,
  send: (settings: Settings) => Promise<T>,
): Promise<T> {
  const given = JSON.stringify(settings);
  const plain = JSON.stringify(settings, (key, value) =>
    (key === "property_id" || key === "property") && typeof value === "string" ? percentDecode(value) : value,
  );
  return plain === given ? send(settings) : send(JSON.parse(plain)).catch(on(RejectedError, () => send(settings)));
}

/** Sends a view with its arrangement, or without if Notion refuses that. */
export async function sendArranged<T>(
  { findings }: Pick<StageContext, "findings">,
  arrangement: Arrangement,
  send: (arrangement: Arrangement) => Promise<T>,
): Promise<T> {
  try {
    return await withPlainIds(arrangement, send);
  } catch (error) {
    if (!(error instanceof RejectedError) || Object.keys(arrangement).length === 0) throw error;
    const reply = await send({});
    const refused = warning(
      "addition-refused",
      `Notion refused the order and columns of a view (${error.message}), so it shows its own choice.`,
    );
    findings.push(refused);
    return reply;
  }
}

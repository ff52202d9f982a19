import type { Control } from "../core/net/concurrency.ts";
import type { Run } from "../run.ts";

/** Reading a source into the state takes this much. It never reaches Notion. */
export type ExtractContext = Control & Pick<Run, "options" | "state" | "cache" | "findings" | "confirm" | "canAsk">;

/**
 * A purpose says why a source is read.
 * - `migrate` reads what it may write, so a collection that is held back stays out of the state and the report too.
 * - `extract` and `audit` write nothing to Notion, and read restricted collections like any other.
 * - `sync` and `cutover` read the collections that are in Notion already.
 * - `plan` reads them all, for the sheet, and changes nothing of what a later run is to bring.
 */
export type Purpose = "migrate" | "extract" | "audit" | "plan" | "sync" | "cutover";

import type { Control } from "../core/net/concurrency.ts";
import type { Run } from "../run.ts";

/** Reading a source into the state takes this much. It never reaches Notion. */
export type ExtractContext = Control & Pick<Run, "options" | "state" | "cache" | "findings">;

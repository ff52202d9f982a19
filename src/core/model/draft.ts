import type { Block } from "../blocks/model.ts";
import type { Finding } from "./findings.ts";

/**
 * A draft is what the converter makes of a card's text alone. `extract` stores it as JSON, and `transform` finishes it.
 */
export interface Draft {
  blocks: Block[];
  findings: Finding[];
  /** These words say what is missing. They become a note at the end, once the link to the original is known. */
  closingNote?: string;
}

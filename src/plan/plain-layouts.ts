// A layout takes its plain form where Notion has refused columns, and where people have worked on the table that it was.

import { type ChoosePlain, hasColumns, layoutKey } from "../core/blocks/layouts.ts";
import type { Layout } from "../core/blocks/model.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import type { Refusal } from "../state/index.ts";

/** Columns that Notion refuses inside a toggle or callout may still stand on the page itself. */
export function columnsRefusal(isNested: boolean, reason: string): Refusal {
  return { block: isNested ? "nested columns" : "columns", substitute: "plain", reason };
}

/** It stands among a page's substitutes, and so ends as they do, with `--force`. */
export function sparedLayout(layout: Layout): Refusal {
  return { block: layoutKey(layout), substitute: "kept", reason: "" };
}

/** Returns the choice of a form for each layout of a page. It adds a warning for each that stays plain. */
export function choosePlain(refusals: readonly Refusal[], findings: Finding[]): ChoosePlain {
  return (layout, isNested) => {
    const keys = hasColumns(layout) ? [false, isNested].map((each) => columnsRefusal(each, "").block) : [];
    const refusal = refusals.find(({ block }) => keys.includes(block));
    const isSpared =
      !refusal && refusals.some(({ substitute, block }) => substitute === "kept" && block === layoutKey(layout));
    if (refusal)
      findings.push(
        warning(
          "columns-refused",
          `Notion refused columns (${refusal.reason}), so their content stands in a table, or one below the other. `,
        ),
      );
    if (isSpared)
      findings.push(warning("layout-kept", `People have worked on a table or its pictures, so it keeps its form. `));
    return refusal !== undefined || isSpared;
  };
}

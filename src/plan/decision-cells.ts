// How a decision stands in a sheet. The plan's sheet and the report's CSV both have these columns.

import type { ItemDecision, State } from "../state/index.ts";
import { pathText, pathTo } from "./decided.ts";

export const DECISION_COLUMNS = {
  action: "Action",
  into: "Merge into",
  title: "New title",
  place: "New place",
  owner: "New owner",
} as const;

export type Cells = Record<keyof typeof DECISION_COLUMNS, string>;

/** Returns a decision as the sheet shows it. Importing those cells stores the same decision. */
export function cellsOf(state: State, { drop, into, under, title, owner, publish }: ItemDecision): Cells {
  return {
    action: publish ? "publish" : drop ? "drop" : into ? "merge" : "keep",
    into: into ?? "",
    title: title ?? "",
    place: under ? pathText(state, pathTo(state, state.items.require(under))) : "",
    owner: owner?.email ?? "",
  };
}

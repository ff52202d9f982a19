// What one row says, before it is held against the others.

import { LIMITS } from "../../core/blocks/limits.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { isUuid, parseGuruLink } from "../../core/model/guru-urls.ts";
import type { Item } from "../../core/model/items.ts";
import { suggest } from "../../core/text/suggest.ts";
import { printable, quote } from "../../core/text/text.ts";
import type { ItemDecision, State } from "../../state/index.ts";
import type { SheetRow } from "./sheet-file.ts";
import { Unknown, WrongRow } from "./wrong-row.ts";

export interface Wish {
  row: SheetRow;
  item: Item;
  decision: ItemDecision;
  /** The new place, where it is a path that has yet to be found. */
  path: string | undefined;
}

const ACTIONS = ["keep", "drop", "merge", "publish"];

/** Returns the item that an id, a short id or a Guru address names. */
function itemNamed({ items }: State, text: string): Item | undefined {
  const id = isUuid(text) && !items.get(text) ? text.toLowerCase() : text;
  const refs = parseGuruLink(text)?.refs ?? ["card", "folder", "collection"].map((kind) => `${kind}:${id}`);
  return [id, ...refs.flatMap((ref) => items.byRef(ref) ?? [])].flatMap((each) => items.get(each) ?? [])[0];
}

function requireItem(state: State, text: string, column: string): Item {
  const item = itemNamed(state, text);
  if (!item) throw new Unknown(`${quote(text, 120)} in "${column}" is no card, folder or collection that is known.`);
  return item;
}

function actionOf({ action: typed, into, title, place, owner }: SheetRow): string {
  const action = foldName(typed) || (into ? "merge" : "keep");
  if (!ACTIONS.includes(action))
    throw new WrongRow(
      `${quote(typed)} is no action.${suggest(action, ACTIONS) || " Use keep, drop, merge or publish."}`,
    );
  if (action === "merge" && !into) throw new WrongRow('A merge needs an id or an address in "Merge into".');
  if (into && (action === "keep" || action === "drop"))
    throw new WrongRow(`The action is ${action}, and "Merge into" is filled. Make it a merge, or empty that cell.`);
  if (into && place) throw new WrongRow('A row can have "Merge into" or "New place", and not both.');
  if (title.length > LIMITS.textLength) throw new WrongRow("Notion takes no title of more than 2,000 characters.");
  if (owner && !/^[^\s@<>(),;]+@[^\s@<>(),;]+\.[^\s@<>(),;]+$/.test(owner))
    throw new WrongRow(`${quote(owner)} in "New owner" is not an e-mail address.`);
  return action;
}

function mergeTargetOf(state: State, item: Item, named: string): string {
  const target = requireItem(state, named, "Merge into");
  if ((item.kind === "card") !== (target.kind === "card"))
    throw new WrongRow(
      `A ${item.kind} cannot be merged into a ${target.kind}.${item.kind === "card" ? ' "New place" puts it there.' : ""}`,
    );
  return target.id;
}

export function readRow(state: State, row: SheetRow): Wish {
  if (row.misshapen)
    throw new WrongRow("Its cells do not fit the header. Put quotes around a cell with the delimiter in it.");
  if (!row.id) throw new WrongRow('It has a decision and no "Id".');
  const action = actionOf(row);
  const item = requireItem(state, row.id, "Id");
  if (item.details.made) throw new WrongRow('That folder is made for a "New place". Change the rows that name it.');
  // What is dropped goes nowhere, so a place from an earlier decision may stay in its cell.
  const place = action === "drop" ? "" : row.place;
  if (place && item.kind === "collection")
    throw new WrongRow('A collection has no "New place". Merge it into a folder, or give it a parent with --move.');
  const under = /^https?:|^[^/]+$/.test(place) ? itemNamed(state, place) : undefined;
  if (under?.kind === "card") throw new WrongRow('"New place" names a card. It takes a folder or a collection.');
  const decision: ItemDecision = {
    id: item.id,
    ...(action === "drop" && { drop: true }),
    ...(action === "publish" && { publish: true }),
    ...(row.into && { into: mergeTargetOf(state, item, row.into) }),
    ...(under && { under: under.id }),
    ...(row.title && { title: printable(row.title) }),
    ...(row.owner && { owner: { email: row.owner.toLowerCase() } }),
  };
  return { row, item, decision, path: under ? undefined : place || undefined };
}

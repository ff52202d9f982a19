// The one answer to "is this page behind?". It holds a target against what the state says was written, with no request.

import { hasValues } from "../core/blocks/properties.ts";
import { treeDigest } from "../core/blocks/signature.ts";
import { isDropped, type Reason } from "../core/model/items.ts";
import type { LivePage, PageRecord, Placed, State } from "../state/index.ts";
import { commentsBehind } from "./comments.ts";
import { conditionOf, isPresenceKept } from "./condition.ts";
import { type ExpectedPage, expectedPage } from "./expected-page.ts";
import { ledgerOf } from "./ledger.ts";
import { withLinksOf } from "./link-changes.ts";
import { homeIdOf } from "./outline.ts";
import { type Synced, type Target, targetsOf } from "./targets.ts";
import { hasTiesToCut } from "./ties-to-cut.ts";

/**
 * - `order`: a folder's page shows other pages or links than it should, or in another order.
 * - `links`: a link's target has come or gone. That can be mended apart from any other change of the card.
 * - `cut`: a page that was handed over has links to cut or mend.
 */
export type Due =
  | { do: "create" | "move" | "order" | "links" | "cut" | "comments" | "trash" }
  | { do: "write"; cause: "guru" | "decision" | "version" };

/** These reasons let a page go to the trash. After any other, the card may still be somewhere in Guru. */
const GONE: readonly Reason[] = ["archived", "deleted", "private", "unreadable", "dropped", "merged"];

export function isGone(target: Target): boolean {
  return target.fate === "leave" && GONE.includes(target.why);
}

/** The user has asked for this page to go, so that takes no `--prune`. */
export function isDroppedByUser(target: Target): boolean {
  return target.fate === "leave" && isDropped(target.why);
}

export function includes(due: readonly Due[] | undefined, ...wanted: Due["do"][]): boolean {
  return !!due?.some((each) => wanted.includes(each.do));
}

/** Returns the page of an item that is to have none, if it is still outside the trash. */
export function pageLeftBehind(state: State, target: Target): string | undefined {
  const record = target.fate === "leave" ? state.pages.get(target.id) : undefined;
  return (record?.status !== "trashed" && record?.status !== "deleted" && record?.pageId) || undefined;
}

export function bodyIsCurrent(record: LivePage, expected: ExpectedPage): boolean {
  return record.status === "written" && record.digest === treeDigest(expected.body);
}

export function isWrittenAs(record: LivePage, expected: ExpectedPage): boolean {
  return bodyIsCurrent(record, expected) && hasValues(record.properties, expected.properties);
}

/** Returns what was last written to a page, with only its links to cards and its relations as they should be now. */
export function withOnlyLinksNew(state: State, record: LivePage, expected: ExpectedPage): ExpectedPage {
  const body = withLinksOf(state.pages.body(record.itemId), expected.body);
  const relations = Object.entries(expected.properties).filter(([, { type }]) => type === "relation");
  const properties = { ...record.properties, ...Object.fromEntries(relations) };
  const isWhole = treeDigest(body) === treeDigest(expected.body) && hasValues(properties, expected.properties);
  return isWhole ? expected : { ...expected, body, properties, files: [], isPartial: true };
}

/** People are free to put a collection's page where they like, so only `--move` makes it misplaced. */
export function isMisplaced(state: State, { id, place }: Synced, { parentId }: PageRecord): boolean {
  if ("parent" in place) return !!state.facts.get(id, "isToMove");
  return !("detached" in place) && parentId !== homeIdOf(state, place);
}

/** A page that is missing or misplaced is left out of the comparison, so that one move is due for one card. */
function isOutOfOrder({ pages, items }: State, { id, entries }: Synced, pageId: string): boolean {
  const wanted = entries.flatMap(({ item, link }): Placed[] => {
    const page = pages.live(item.id);
    return page && (link || page.parentId === pageId) ? [{ pageId: page.pageId, link }] : [];
  });
  const here = new Set(wanted.flatMap((each) => (each.link ? [] : each.pageId)));
  const arranged = pages
    .arrangement(id)
    .filter((each) => (each.link ? !items.get(pages.itemOf(each.pageId) ?? "")?.leftOut : here.has(each.pageId)));
  return orderKey(wanted) !== orderKey(arranged);
}

export function orderKey(entries: readonly Placed[]): string {
  return entries.map(({ pageId, link }) => `${pageId} ${link}`).join();
}

export function hasLinks(state: State, id: string): boolean {
  return state.rows.hasRelation(id) || state.contents.links(id).length > 0;
}

function contentDue(state: State, record: LivePage, expected: ExpectedPage): Due[] {
  const { itemId: id } = record;
  const isNewInGuru = state.facts.get(id, "changedInGuru") || !record.digest;
  const write: Due = {
    do: "write",
    cause: isNewInGuru ? "guru" : state.facts.get(id, "changedByUser") ? "decision" : "version",
  };
  const unconverted = state.contents.isConverted(id) ? [] : [write];
  if (isWrittenAs(record, expected)) return unconverted;
  if (!record.digest || !hasLinks(state, id)) return [write];
  const linksAlone = withOnlyLinksNew(state, record, expected);
  if (!linksAlone.isPartial) return [...unconverted, { do: "links" }];
  // Nothing is written to a page in conflict, and a half-written change is not turned back.
  const mayMend = record.status === "written" && !conditionOf(state, id).isInConflict;
  return mayMend && !isWrittenAs(record, linksAlone) ? [write, { do: "links" }] : [write];
}

function commentsDue(state: State, id: string): Due[] {
  return commentsBehind(state, id) > 0 ? [{ do: "comments" }] : [];
}

/** Returns what has to be done for a target. A caller that has its `expected` page already saves working that out. */
export function dueFor(state: State, target: Target, expected?: ExpectedPage): Due[] {
  const { id } = target;
  if (target.fate === "leave") {
    const pageId = pageLeftBehind(state, target);
    return pageId && isGone(target) && !isPresenceKept(state, id, pageId) ? [{ do: "trash" }] : [];
  }
  if (target.fate === "frozen")
    return [...(hasTiesToCut(state, id) ? [{ do: "cut" as const }] : []), ...commentsDue(state, id)];
  const record = state.pages.live(id);
  if (!record) return [{ do: "create" }];
  return [
    ...(isMisplaced(state, target, record) ? [{ do: "move" as const }] : []),
    ...contentDue(state, record, expected ?? expectedPage(state, id)),
    ...(target.kind !== "card" && isOutOfOrder(state, target, record.pageId) ? [{ do: "order" as const }] : []),
    ...commentsDue(state, id),
  ];
}

export interface Plan {
  targets: ReadonlyMap<string, Target>;
  due: ReadonlyMap<string, Due[]>;
}

/** Without `collectionIds`, it is the plan for all that was extracted and is not excluded. */
export function planOf(
  state: State,
  collectionIds = ledgerOf(state).flatMap(({ id, excluded, isOnlyPlanned }) => (excluded || isOnlyPlanned ? [] : id)),
): Plan {
  const targets = targetsOf(state, collectionIds);
  const due = [...targets.values()].map((target) => [target.id, dueFor(state, target)] as const);
  return { targets, due: new Map(due.filter(([, list]) => list.length > 0)) };
}

// An import stores its rows, lets the plan work out what follows, and takes it all back if anything is wrong. So the
// rules that refuse a row are the very ones by which a decision lapses later.

import { isDeepStrictEqual } from "node:util";
import { Stop } from "../../core/errors.ts";
import { groupBy } from "../../core/group.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import type { Lapse } from "../../core/model/findings.ts";
import { isInItsCollection, type Person } from "../../core/model/items.ts";
import type { Imported } from "../../core/model/result.ts";
import { plural, quote } from "../../core/text/text.ts";
import { markChangedByUser } from "../../plan/cleanup.ts";
import { asDecided, folderPathsOf, pathsAbove, pathText, pathTo, survivorOf, titleOf } from "../../plan/decided.ts";
import { cellsOf } from "../../plan/decision-cells.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { isInCircle, settleDecisions } from "../../plan/settle.ts";
import { LAPSES } from "../../report/wording.ts";
import type { ItemDecision, State } from "../../state/index.ts";
import { depthOf, Places } from "./places.ts";
import { readRow, type Wish } from "./read-row.ts";
import type { SheetRow } from "./sheet-file.ts";
import { Unknown, WrongRow } from "./wrong-row.ts";

export class RefusedSheets extends Stop {
  readonly wrongRows: { file: string; line: number; message: string }[];
  /** Some row may be right after all, once Guru has been read. */
  readonly namesUnknown: boolean;

  constructor(rows: readonly SheetRow[], faults: ReadonlyMap<SheetRow, WrongRow>) {
    const wrongRows = rows.flatMap((row) => {
      const fault = faults.get(row);
      return fault ? { file: row.file, line: row.line, message: fault.message } : [];
    });
    const lines = wrongRows.map(({ file, line, message }) => `\n  ${file}, line ${line}: ${message}`);
    super("sheet", `Nothing was stored. Mend ${plural(lines.length, "row")}, and import again.${lines.join("")}`);
    this.wrongRows = wrongRows;
    this.namesUnknown = [...faults.values()].some((fault) => fault instanceof Unknown);
  }
}

function isSame(a: ItemDecision, b: ItemDecision = { id: a.id }): boolean {
  const [one, other] = [a, b].map(({ lapse, owner, ...rest }) => ({ ...rest, owner: owner?.email }));
  return isDeepStrictEqual(one, other);
}

function lapseFault(lapse: Lapse, subject = "This"): WrongRow {
  const advice = lapse === "readers" ? ' If that is meant, give it the action "publish".' : "";
  return new WrongRow(`${subject} cannot be carried out, since ${LAPSES[lapse]}.${advice}`);
}

class Import {
  readonly faults = new Map<SheetRow, WrongRow>();
  readonly #state: State;
  readonly #before: Map<string, ItemDecision>;
  #wishes: Wish[] = [];

  constructor(state: State) {
    this.#state = state;
    this.#before = new Map(state.decisions.all().map((decision) => [decision.id, decision]));
  }

  #try<T>(row: SheetRow, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof WrongRow)) throw error;
      if (!this.faults.has(row)) this.faults.set(row, error);
      return undefined;
    }
  }

  /** A path that is as the sheet was written keeps its meaning, whatever becomes of the titles in it. */
  #read(row: SheetRow): Wish {
    const wish = readRow(this.#state, row);
    const before = this.#before.get(wish.item.id);
    const isAsWritten =
      before?.under && wish.path && foldName(cellsOf(this.#state, before).place) === foldName(wish.path);
    return isAsWritten ? { ...wish, decision: { ...wish.decision, under: before.under }, path: undefined } : wish;
  }

  /** Keeps one row for each item. */
  read(rows: readonly SheetRow[]): void {
    const wishes = rows.flatMap((row) => this.#try(row, () => this.#read(row)) ?? []);
    const pathOf = ({ path = "" }: Wish): string => path.split("/").map(foldName).join();
    for (const alike of groupBy(wishes, ({ item }) => item.id).values()) {
      for (const wish of alike) {
        const other = alike.find((each) => !isSame(each.decision, wish.decision) || pathOf(each) !== pathOf(wish))?.row;
        if (other)
          this.faults.set(
            wish.row,
            new WrongRow(`${other.file}, line ${other.line} decides otherwise on the same ${wish.item.kind}.`),
          );
      }
      this.#wishes.push(...alike.slice(0, 1).filter(({ row }) => !this.faults.has(row)));
    }
  }

  /** The order of decisions is the order of pages in their new places, so one that keeps its place keeps its turn. */
  #put(decision: ItemDecision): void {
    const { decisions } = this.#state;
    const isEmpty = isSame(decision);
    if (isEmpty || decisions.get(decision.id)?.under !== decision.under) decisions.remove(decision.id);
    if (!isEmpty) decisions.put(decision);
  }

  /** An owner goes by the name that Guru has for the address, if it has one. */
  storeAllButPaths(): void {
    const { items } = this.#state;
    const people = new Map<string, Person>();
    if (this.#wishes.some(({ decision }) => decision.owner))
      for (const { id } of items.collections())
        for (const { details } of items.detailedWithin(id))
          for (const person of [details.owner ?? [], details.verifiers ?? []].flat())
            if (person.email) people.set(person.email.toLowerCase(), person);
    for (const { decision, path } of this.#wishes) {
      const name = people.get(decision.owner?.email ?? "")?.name;
      if (name) decision.owner = { ...decision.owner, name };
      this.#put(path ? { ...decision, under: this.#before.get(decision.id)?.under } : decision);
    }
  }

  /** A folder that moves is not where it was, so a path through it would make a namesake where a circle was typed. */
  refuseCircles(): void {
    const state = this.#state;
    const folders = this.#wishes.filter(({ item, path }) => path && item.kind === "folder");
    if (folders.length === 0) return;
    const places = new Places(state);
    const stored = folders.map(({ item }) => state.decisions.get(item.id) ?? { id: item.id });
    const found = folders.map(({ row, path = "" }) => this.#try(row, () => places.find(path)));
    for (const [at, { decision }] of folders.entries()) state.decisions.put({ ...decision, under: found[at]?.id });
    for (const { row, item } of folders) if (isInCircle(state, item.id)) this.faults.set(row, lapseFault("circle"));
    for (const decision of stored) state.decisions.put(decision);
  }

  /** Short paths go first, since a long one may lead through a folder that a short one moves. */
  storePaths(): void {
    const placed = this.#wishes.filter(({ path, row }) => path && !this.faults.has(row));
    const places = new Places(this.#state, new Set(placed.map(({ item }) => item.id)));
    const rank = ({ path = "", item }: Wish): number => 2 * depthOf(path) + Number(item.kind === "card");
    for (const { row, item, decision, path = "" } of placed.toSorted((a, b) => rank(a) - rank(b))) {
      decision.under = this.#try(row, () => places.make(places.find(path), item.collectionId));
      if (decision.under && item.kind === "folder") places.put(item, decision.under);
    }
    for (const { decision } of placed) this.#put(decision);
  }

  get changed(): Wish[] {
    return this.#wishes.filter(({ decision }) => !isSame(decision, this.#before.get(decision.id)));
  }

  refuseHandedOver(): void {
    const state = this.#state;
    for (const { row, item, decision } of this.changed) {
      const home = decision.under ?? (item.kind === "card" ? undefined : decision.into);
      const above = home ? pathTo(state, state.items.require(survivorOf(state, home))).map(({ id }) => id) : [];
      if ([item.id, item.collectionId, ...above].some((id) => isHandedOver(state, id)))
        this.faults.set(
          row,
          new WrongRow("That collection was handed over, so its pages are changed in Notion itself."),
        );
    }
  }

  /** A stored decision that this import makes lapse is blamed on the row that it depends on. */
  refuseLapses(): void {
    const state = this.#state;
    const [changed, rows] = [this.changed, new Map(this.#wishes.map(({ item, row }) => [item.id, row]))];
    const changedRows = new Map(changed.map(({ item, row }) => [item.id, row]));
    for (const { id, into, under, lapse } of state.decisions.all()) {
      const item = state.items.require(id);
      if (!lapse || !isInItsCollection(item) || (this.#before.get(id)?.lapse && !changedRows.has(id))) continue;
      const named = state.items.require(into ?? under ?? id);
      const above = pathTo(state, state.items.require(survivorOf(state, named.id))).map((each) => each.id);
      const row =
        rows.get(id) ??
        [named.id, ...above.reverse()].flatMap((each) => changedRows.get(each) ?? [])[0] ??
        changed[0]?.row;
      const subject = rows.has(id) ? "This" : `With this, the earlier decision on ${quote(item.title)} (${id})`;
      if (row && !this.faults.has(row)) this.faults.set(row, lapseFault(lapse, subject));
    }
  }
}

/** Returns what decisions can change on each page that exists. */
function looksOfPages(state: State): Map<string, string> {
  return new Map(
    state.pages.itemIds().map((id) => {
      const item = asDecided(state, state.items.require(id));
      const place = state.rows.databaseOf(id) && [
        folderPathsOf(state, item),
        pathsAbove(state, item).map(([root]) => titleOf(state, root)),
      ];
      return [id, JSON.stringify([item.title, item.details.owner, place])];
    }),
  );
}

function madeFolders(state: State): string[] {
  const made = state.decisions.all().flatMap(({ id }) => {
    const item = state.items.require(id);
    return item.details.made && !item.leftOut ? item : [];
  });
  return made.map((folder) => pathText(state, pathTo(state, folder)));
}

/** Stores the decisions of all rows, or of none. */
export function importRows(state: State, rows: readonly SheetRow[]): Imported {
  return state.transaction(() => {
    const [looks, folders] = [looksOfPages(state), new Set(madeFolders(state))];
    const work = new Import(state);
    work.read(rows);
    work.storeAllButPaths();
    work.refuseCircles();
    work.storePaths();
    work.refuseHandedOver();
    settleDecisions(state);
    work.refuseLapses();
    if (work.faults.size > 0) throw new RefusedSheets(rows, work.faults);
    for (const [id, look] of looksOfPages(state)) if (look !== looks.get(id)) markChangedByUser(state, id);
    const takenBack = work.changed.filter(({ decision }) => isSame(decision)).length;
    const newFolders = madeFolders(state).filter((path) => !folders.has(path));
    return { rows: rows.length, changed: work.changed.length - takenBack, takenBack, newFolders };
  });
}

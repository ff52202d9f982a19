// This says what should become of each collection, folder and card. All else in the plan follows from it.

import type { ItemSummary, Reason } from "../core/model/items.ts";
import type { State } from "../state/index.ts";
import { rootOf, survivorOf, titleOf } from "./decided.ts";
import { parentOf } from "./parents.ts";
import { treeOf } from "./tree.ts";

/**
 * Where an item's page belongs. It is `detached` if people have deleted or own the page of the item that it is under:
 * then it stays where it is, and has no place among siblings.
 */
export type Place = { under: string; detached?: true } | { parent: string | undefined } | { database: string };

/** One line on a folder's page: a child page, or with `link` a link to a card whose page is in another folder. */
export interface Entry {
  item: ItemSummary;
  link: boolean;
}

/** `unit` is the Guru collection that an item is run and rolled back with. It is not where the item goes. */
type Identity = Pick<ItemSummary, "id" | "kind" | "title"> & { unit: string };

/**
 * Its page is kept in step with Guru, in the collection `root`. A folder or collection has its `entries` in order, and
 * the `rows` that it holds.
 */
export type Synced = Identity & { fate: "sync"; root: string; place: Place; entries: Entry[]; rows: ItemSummary[] };

/** A `frozen` page was handed over, and only its links still change. An item to `leave` is to have no page. */
export type Target = Synced | (Identity & ({ fate: "frozen" } | { fate: "leave"; why: Reason }));

function unplaced(
  state: State,
  { id, kind, title, collectionId: unit, leftOut }: ItemSummary,
  frozen: ReadonlySet<string>,
): Target | undefined {
  if (frozen.has(id)) return { id, kind, title, unit, fate: "frozen" };
  const why =
    (leftOut && (state.items.droppedAs(id) ?? leftOut)) ??
    (state.pages.isDeleted(id) ? "deleted-in-notion" : frozen.has(unit) ? "handed-over" : undefined);
  return why && { id, kind, title, unit, fate: "leave", why };
}

/** Walks collections from the top, so that each target comes after the one that it is under. */
class Walk {
  readonly targets = new Map<string, Target>();
  /** The containers that show each item: as a page, a link or a row. */
  readonly shownBy = new Map<string, string[]>();
  readonly #state: State;
  readonly #frozen: ReadonlySet<string>;
  readonly #tree: Map<string, ItemSummary[]>;
  readonly #byPage: Map<string, string>;
  readonly #walked = new Set<string>();
  #root = "";

  constructor(state: State, all: readonly ItemSummary[]) {
    this.#state = state;
    this.#frozen = new Set(state.facts.handedOver());
    this.#tree = treeOf(state, all);
    this.#byPage = new Map([...this.#tree.keys()].map((id) => [state.pages.get(id)?.pageId ?? "", id]));
    for (const item of all) {
      const target = unplaced(state, item, this.#frozen);
      if (target) this.targets.set(item.id, target);
    }
    const kept = new Map(all.flatMap((item) => (item.leftOut ? [] : [[item.id, item] as const])));
    for (const collection of [...kept.values()].filter(({ kind }) => kind === "collection")) {
      this.#root = collection.id;
      this.#visit(collection, { parent: parentOf(state, collection.id) }, undefined);
    }
    // Folders that hold each other in a circle go under their collection.
    for (const folder of [...kept.values()].filter(({ kind }) => kind === "folder")) {
      const home = !this.#walked.has(folder.id) && kept.get(survivorOf(state, folder.collectionId));
      if (!home) continue;
      const top = this.targets.get(home.id);
      this.#root = rootOf(state, home);
      this.#file(folder, home, top?.fate === "sync" ? top : undefined);
    }
  }

  #holderOf({ id }: ItemSummary): string | undefined {
    return this.#byPage.get(this.#state.pages.get(id)?.parentId ?? "none");
  }

  /** A card in several folders keeps the home it has. A new one takes the first. */
  #isHome(item: ItemSummary, containerId: string): boolean {
    if (this.#walked.has(item.id)) return false;
    const holder = item.kind === "card" ? this.#holderOf(item) : undefined;
    return !holder || holder === containerId || !this.#tree.get(holder)?.includes(item);
  }

  /** What comes into a folder that people have deleted goes to `shownOn`: the nearest page above that is kept in step. */
  #file(item: ItemSummary, container: ItemSummary, shownOn: Synced | undefined): void {
    const { targets } = this;
    const [own, database] = [targets.get(container.id), this.#state.rows.databaseOf(item.id)];
    const isSynced = (targets.get(item.id)?.fate ?? "sync") === "sync";
    this.shownBy.set(item.id, [...(this.shownBy.get(item.id) ?? []), container.id]);
    if (database) {
      if (isSynced && own?.fate === "sync") own.rows.push(item);
      if (!this.#walked.has(item.id)) this.#visit(item, { database }, shownOn);
    } else if (!this.#isHome(item, container.id)) {
      if (own?.fate === "sync" && targets.get(item.id)?.fate !== "leave") own.entries.push({ item, link: true });
    } else if (
      !shownOn ||
      own?.fate === "frozen" ||
      (own !== shownOn && this.#state.pages.liveId(item.id) && this.#holderOf(item) === container.id)
    ) {
      this.#visit(item, { under: container.id, detached: true }, shownOn);
    } else {
      if (isSynced) shownOn.entries.push({ item, link: false });
      this.#visit(item, { under: shownOn.id }, shownOn);
    }
  }

  #visit(item: ItemSummary, place: Place, shownOn: Synced | undefined): void {
    const { id, kind, title, collectionId: unit } = item;
    const target = this.targets.get(id) ?? {
      id,
      kind,
      title,
      unit,
      fate: "sync",
      root: this.#root,
      place,
      entries: [],
      rows: [],
    };
    this.#walked.add(id);
    this.targets.set(id, target);
    for (const child of this.#tree.get(id) ?? []) this.#file(child, item, target.fate === "sync" ? target : shownOn);
  }
}

/**
 * Returns the target of every item in these collections, by its id. With them come their hosts: the folders and
 * collections of other units that their new places are in. It takes the state alone.
 */
export function targetsOf(state: State, collectionIds: readonly string[]): Map<string, Target> {
  const { items, decisions } = state;
  const walk = (all: readonly ItemSummary[]): Walk =>
    new Walk(
      state,
      all.map((item) => ({ ...item, title: titleOf(state, item) })),
    );
  if (!decisions.hasAny()) return new Map(collectionIds.flatMap((id) => [...walk(items.within(id)).targets]));
  const { targets, shownBy } = walk(items.all());
  const own = [...targets.values()].filter(({ unit }) => collectionIds.includes(unit));
  const needed = new Set(own.flatMap(({ id, fate }) => (fate === "sync" ? id : [])));
  for (const id of needed) for (const host of shownBy.get(id) ?? []) needed.add(host);
  return new Map(
    [...targets].filter(([id, { unit, fate }]) => collectionIds.includes(unit) || (fate === "sync" && needed.has(id))),
  );
}

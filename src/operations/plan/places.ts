// Finds what a `New place` means, in the tree that Notion will have, and makes the folders that it lacks.

import { digest } from "../../core/digest.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { refOf } from "../../core/model/guru-urls.ts";
import { EDITION, type Item, isInItsCollection } from "../../core/model/items.ts";
import { suggest } from "../../core/text/suggest.ts";
import { printable, quote } from "../../core/text/text.ts";
import { homesOf, survivorOf, titleOf } from "../../plan/decided.ts";
import type { State } from "../../state/index.ts";
import { Unknown, WrongRow } from "./wrong-row.ts";

/** The deepest folder or collection of a path that exists, and the titles of the folders to make below it. */
export interface Found {
  id: string;
  rest: string[];
}

const TOP = "";

/** A title may have a slash in it, so a path is compared with titles piece by piece. */
function piecesOf(text: string): string[] {
  return text.split("/").map(foldName).filter(Boolean);
}

export function depthOf(path: string): number {
  return piecesOf(path).length;
}

export class Places {
  readonly #state: State;
  readonly #children = new Map<string, { id: string; title: string; pieces: string[] }[]>();

  /** The folders in `leaving` are about to get a new place, and are nowhere until `put` is told of it. */
  constructor(state: State, leaving: ReadonlySet<string> = new Set()) {
    this.#state = state;
    for (const item of state.items.all()) {
      if (item.kind === "card" || !isInItsCollection(item) || leaving.has(item.id)) continue;
      for (const home of item.kind === "collection" ? [TOP] : homesOf(state, item)) this.put(item, home);
    }
  }

  put(item: Pick<Item, "id" | "title" | "collectionId">, home: string): void {
    const [title, key] = [titleOf(this.#state, item), survivorOf(this.#state, home)];
    if (!this.#children.has(key)) this.#children.set(key, []);
    this.#children.get(key)?.push({ id: item.id, title, pieces: piecesOf(title) });
  }

  /** A folder that is dropped or merged counts only where no namesake stays. */
  #ends(id: string, pieces: readonly string[]): { id: string; left: number }[] {
    const named = (this.#children.get(id) ?? []).filter(
      (child) => child.pieces.length > 0 && child.pieces.every((piece, at) => piece === pieces[at]),
    );
    const staying = named.filter((child) => {
      const { drop, into } = this.#state.decisions.get(child.id) ?? {};
      return !drop && !into;
    });
    const below = (staying.length > 0 ? staying : named).flatMap((child) =>
      this.#ends(survivorOf(this.#state, child.id), pieces.slice(child.pieces.length)),
    );
    return [{ id, left: pieces.length }, ...below];
  }

  find(path: string): Found {
    const ends = this.#ends(TOP, piecesOf(path));
    const left = Math.min(...ends.map((end) => end.left));
    const [id = TOP, ...others] = new Set(ends.flatMap((end) => (end.left === left ? end.id : [])));
    const titles = path.split("/").filter((piece) => piece.trim());
    if (id === TOP) {
      const [first = path, known] = [titles[0]?.trim(), (this.#children.get(TOP) ?? []).map(({ title }) => title)];
      throw new Unknown(
        `"New place" has to start with a collection, and none will be called ${quote(first)}.${suggest(first, known)}`,
      );
    }
    if (others.length > 0)
      throw new WrongRow(
        `The place ${quote(path)} is ambiguous: it fits ${[id, ...others].join(" and ")}. Give one of them a new title, or put its id into "New place".`,
      );
    // Where the steps have spaces around their slashes, "CI/CD" is one title.
    const rest = titles
      .slice(titles.length - left)
      .join("/")
      .split(/\s\/\s/.test(path) ? /\s\/|\/\s/ : "/");
    return { id, rest: rest.map((title) => printable(title.trim())).filter(Boolean) };
  }

  /** Returns the id of the path's last folder. The same path gives the same ids, so `--adopt` finds their pages again. */
  make({ id: start, rest }: Found, collectionId: string): string {
    const { items, contents, decisions } = this.#state;
    return rest.reduce((under, title) => {
      const id = `made-${digest([under, foldName(title)])}`;
      const folder: Item = {
        id,
        kind: "folder",
        collectionId,
        title,
        leftOut: null,
        details: { made: true, form: EDITION },
      };
      items.put(items.get(id) ?? folder);
      items.alias(refOf("folder", id), id);
      contents.putSource(id, { digest: "", format: null, content: "" });
      contents.putTree(id, { sourceDigest: "", blocks: [], chunks: 1, links: [] });
      decisions.put({ id, under });
      this.put(folder, under);
      return id;
    }, start);
  }
}

import { bareId } from "../../core/blocks/links.ts";
import { Scratch } from "../../state/scratch.ts";
import type { Node } from "./store.ts";

type Shelved = Omit<Node, "parent" | "children" | "fill"> & { children: Shelved[] };

function shelved({ parent: _, fill: __, children, ...node }: Node): Shelved {
  return { ...node, hasBeenShelved: true, children: children.map(shelved) };
}

function isSubpage({ type }: Node): boolean {
  return type.startsWith("child_");
}

function descendantsOf(node: Node): Node[] {
  return node.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/**
 * A dry run writes millions of blocks, and looks at few pages at a time. So the blocks of the pages that were used
 * longest ago go to the disk, and come back when their page or one of them is asked for.
 */
export class Shelf {
  readonly #nodes: Map<string, Node>;
  readonly #mostPages: number;
  /** These pages have their blocks in memory. The one that was used last comes last. */
  readonly #open = new Set<Node>();
  /** This has each page's blocks under the page's id, and the page's id under each block's. */
  #disk: Scratch<Shelved[] | string> | undefined;

  /** `nodes` is the store's index by bare id, which the shelf keeps in step. */
  constructor(nodes: Map<string, Node>, mostPages: number) {
    this.#nodes = nodes;
    this.#mostPages = mostPages;
  }

  /** Notes that the page which holds this node is in use. */
  use(node: Node): void {
    if (node.type === "child_page") {
      this.#open.delete(node);
      this.#open.add(node);
    } else if (node.parent) this.use(node.parent);
  }

  /** Returns the page of a block that is on the disk. */
  pageOf(blockId: string): Node | undefined {
    const [pageId] = this.#disk?.valuesOf(blockId) ?? [];
    return typeof pageId === "string" ? this.#nodes.get(pageId) : undefined;
  }

  #restore(parent: Node, blocks: readonly Shelved[]): void {
    for (const block of blocks) {
      const node = { ...block, parent, children: [] };
      this.#nodes.set(bareId(node.id), node);
      parent.children.push(node);
      this.#restore(node, block.children);
    }
  }

  #putAway(page: Node): void {
    const blocks = page.fill || page.children.some(isSubpage) ? [] : descendantsOf(page);
    // A page that holds pages stays, since those are found through it. It has little else.
    if (blocks.length === 0 || blocks.some(isSubpage)) return;
    const disk = this.#disk ?? new Scratch();
    const pageId = bareId(page.id);
    this.#disk = disk;
    disk.add(pageId, page.children.map(shelved));
    for (const block of blocks) {
      if (!block.hasBeenShelved) disk.add(bareId(block.id), pageId);
      this.#nodes.delete(bareId(block.id));
    }
    page.children = [];
    page.fill = () =>
      this.#restore(
        page,
        disk.take(pageId).flatMap((value) => (typeof value === "string" ? [] : value)),
      );
  }

  /** Puts pages away until few enough are open. This is called between requests, when nobody holds on to a block. */
  tidy(): void {
    for (const page of this.#open) {
      if (this.#open.size <= this.#mostPages) return;
      this.#open.delete(page);
      this.#putAway(page);
    }
  }

  close(): void {
    this.#disk?.close();
  }
}

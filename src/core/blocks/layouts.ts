import { digest } from "../digest.ts";
import { concatMap } from "../group.ts";
import type { Block, Layout } from "./model.ts";
import { treeDigest } from "./signature.ts";
import { withChildren } from "./tree.ts";

/** Tells whether a layout takes its plain form. A nested one stands inside another block. */
export type ChoosePlain = (layout: Layout, isNested: boolean) => boolean;

/** Returns the blocks with each layout replaced by one of its two forms. */
export function unfold(blocks: readonly Block[], isPlain: ChoosePlain = () => false, isNested = false): Block[] {
  return concatMap(blocks, (block) => {
    if (block.type === "layout")
      return unfold(isPlain(block, isNested) ? block.plain : (block.children ?? []), isPlain, isNested);
    return [block.children ? withChildren(block, unfold(block.children, isPlain, true)) : block];
  });
}

export function hasColumns({ children = [] }: Layout): boolean {
  return children.some(({ type }) => type === "column_list");
}

/** Returns a key that stays the same as long as that part of the card does. */
export function layoutKey({ plain }: Layout): string {
  return digest(["layout", treeDigest(plain)]);
}

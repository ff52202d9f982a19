import { type Block, isItemType, type Span } from "../../core/blocks/model.ts";
import { paragraph, withChildren } from "../../core/blocks/tree.ts";
import { concatMap } from "../../core/group.ts";
import type { Collected, DraftItem } from "./context.ts";

export function isItem(piece: { type: string }): piece is DraftItem {
  return isItemType(piece.type);
}

/**
 * Guru writes a sub-list after its item, not inside it, so handlers give items an indent and this nests them.
 * An indented item with none above it stays where it is.
 */
export function nestItems(blocks: readonly Block[]): Block[] {
  const top: Block[] = [];
  const above: { indent: number; item: Block }[] = [];
  for (const draft of blocks) {
    const block = draft.children ? withChildren(draft, nestItems(draft.children)) : draft;
    const own = "indent" in block && typeof block.indent === "number" ? block.indent : undefined;
    const indent = own ?? (isItem(block) ? 0 : -1);
    while ((above.at(-1)?.indent ?? -2) >= indent) above.pop();
    const parent = above.at(-1)?.item;
    if (parent) {
      parent.children ??= [];
      parent.children.push(block);
    } else top.push(block);
    if (indent < 0) continue;
    above.push({ indent, item: block });
    if ("indent" in block) block.indent = undefined;
  }
  return top;
}

/** Notion counts every run of numbered items from 1, and the API cannot tell it otherwise. */
export function keepNumbers(blocks: readonly Block[], card: Collected): Block[] {
  let shown = 0;
  return concatMap(blocks, (draft): Block[] => {
    const block = draft.children ? withChildren(draft, keepNumbers(draft.children, card)) : draft;
    shown = block.type === "numbered_list_item" ? shown + 1 : 0;
    if (!isItem(block) || block.number === undefined) return [block];
    const { number, ...item } = block;
    if (number === shown) return [item];
    if (number === 1) {
      shown = 1;
      return [paragraph([]), item];
    }
    card.warn(
      "list-numbers",
      "Notion starts every list at 1, so an item of a resumed list has its number in brackets.",
    );
    const mark: Span = { text: `(${number}) `, color: "gray" };
    return [{ ...item, text: [mark, ...item.text] }];
  });
}

import { LIMITS } from "./limits.ts";
import type { Block } from "./model.ts";
import { blockBytes } from "./size.ts";
import { withChildren } from "./tree.ts";

/**
 * A chunk is what one request appends. Each of its top blocks has a part that is sent now, and children that follow
 * once the block has an id.
 */
export interface ChunkItem {
  sent: Block;
  later: Block[];
}

export type Chunk = ChunkItem[];

interface Size {
  blocks: number;
  bytes: number;
}

const NOTHING: Size = { blocks: 0, bytes: 0 };

function add(a: Size, b: Size): Size {
  return { blocks: a.blocks + b.blocks, bytes: a.bytes + b.bytes };
}

function fits(size: Size, bytes: number): boolean {
  return size.blocks <= LIMITS.blocks && size.bytes <= bytes;
}

/** Returns the size of a block with all that is under it, or undefined if a request cannot nest that at this level. */
function wholeSize(block: Block, level: number): Size | undefined {
  const children = block.children ?? [];
  if (children.length > LIMITS.children || (children.length > 0 && level === LIMITS.levels)) return undefined;
  let size: Size = { blocks: 1, bytes: blockBytes(block) };
  for (const child of children) {
    const inner = wholeSize(child, level + 1);
    if (!inner) return undefined;
    size = add(size, inner);
  }
  return size;
}

/** Returns the block with as many whole children as there is room for. A table cannot be sent without a row. */
function leadingPart(block: Block, used: Size): { item: ChunkItem; size: Size } | undefined {
  const children = block.children ?? [];
  let size = add(used, { blocks: 1, bytes: blockBytes(block) });
  let count = 0;
  for (const child of children.slice(0, LIMITS.children)) {
    const inner = wholeSize(child, 2);
    if (!inner || !fits(add(size, inner), LIMITS.bytes)) break;
    size = add(size, inner);
    count++;
  }
  if (!fits(size, LIMITS.bytes) || (block.type === "table" && count === 0)) return undefined;
  return { item: { sent: withChildren(block, children.slice(0, count)), later: children.slice(count) }, size };
}

/**
 * Returns the leading blocks that one append can carry. Only a top block is ever sent in part, because Notion's reply
 * names the ids of top blocks alone: so no id ever has to be looked up.
 */
export function firstChunk(blocks: readonly Block[]): Chunk {
  const chunk: Chunk = [];
  let used = NOTHING;
  for (const block of blocks.slice(0, LIMITS.children)) {
    const whole = wholeSize(block, 1);
    if (whole && fits(add(used, whole), LIMITS.bytes)) {
      chunk.push({ sent: block, later: [] });
      used = add(used, whole);
      continue;
    }
    const part = whole && fits(whole, LIMITS.bytes) ? undefined : leadingPart(block, used);
    if (!part) break;
    chunk.push(part.item);
    used = part.size;
  }
  if (chunk.length === 0 && blocks.length > 0) throw new Error("A block is too large for a request.");
  return chunk;
}

/** Returns the leading blocks that can go with a new page. Its reply names no block ids, so each has to be whole. */
export function openingBlocks(blocks: readonly Block[], propertyBytes = 0): Block[] {
  let used = NOTHING;
  const leading = blocks.slice(0, LIMITS.children);
  const end = leading.findIndex((block) => {
    const whole = wholeSize(block, 1);
    used = add(used, whole ?? NOTHING);
    return !whole || !fits(used, LIMITS.bytes - propertyBytes);
  });
  return end < 0 ? leading : leading.slice(0, end);
}

/** Returns how many appends these blocks take. */
export function countChunks(blocks: readonly Block[]): number {
  let count = 0;
  for (let rest = blocks; rest.length > 0; count++) {
    const chunk = firstChunk(rest);
    for (const item of chunk) count += countChunks(item.later);
    rest = rest.slice(chunk.length);
  }
  return count;
}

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
  /** Where a list of columns is sent in part, this has what is left to do in each of its columns. */
  columns?: ColumnRest[];
}

export interface ColumnRest {
  later: Block[];
  /** No column may be sent empty, so this one holds `FILLER` until its blocks have come. */
  hasFiller: boolean;
}

export const FILLER: Block = { type: "paragraph", text: [] };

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
  // Columns can stand only at the top of a request, and their list does not count as a level.
  if (block.type === "column_list" && level > 1) return undefined;
  let size: Size = { blocks: 1, bytes: blockBytes(block) };
  for (const child of children) {
    const inner = wholeSize(child, block.type === "column_list" ? level : level + 1);
    if (!inner) return undefined;
    size = add(size, inner);
  }
  return size;
}

/** Returns a list of columns with the leading blocks of each, for as long as `takes` agrees. */
export function columnsInPart(list: Block, takes: (block: Block) => boolean): ChunkItem {
  const parts = (list.children ?? []).map((column) => {
    const blocks = column.children ?? [];
    const end = blocks.findIndex((block, index) => index === LIMITS.children || !takes(block));
    const count = end < 0 ? blocks.length : end;
    return {
      sent: withChildren(column, count > 0 ? blocks.slice(0, count) : [FILLER]),
      later: blocks.slice(count),
      hasFiller: count === 0,
    };
  });
  return {
    sent: withChildren(
      list,
      parts.map(({ sent }) => sent),
    ),
    later: [],
    columns: parts,
  };
}

function leadingColumns(list: Block, used: Size): { item: ChunkItem; size: Size } | undefined {
  let size = add(used, wholeSize(columnsInPart(list, () => false).sent, 1) ?? NOTHING);
  if (!fits(size, LIMITS.bytes)) return undefined;
  const item = columnsInPart(list, (block) => {
    const inner = wholeSize(block, 2);
    const isTaken = inner !== undefined && fits(add(size, inner), LIMITS.bytes);
    if (isTaken) size = add(size, inner);
    return isTaken;
  });
  return { item, size };
}

/** Returns the block with as many whole children as there is room for. A table cannot be sent without a row. */
function leadingPart(block: Block, used: Size): { item: ChunkItem; size: Size } | undefined {
  if (block.type === "column_list") return leadingColumns(block, used);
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
 * names the ids of top blocks alone: so no id has to be looked up, but that of a column.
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

export function countChunks(blocks: readonly Block[]): number {
  let count = 0;
  for (let rest = blocks; rest.length > 0; count++) {
    const chunk = firstChunk(rest);
    for (const { later, columns = [] } of chunk) {
      count += countChunks(later) + Math.sign(columns.length);
      for (const column of columns) count += countChunks(column.later) + (column.hasFiller ? 2 : 0);
    }
    rest = rest.slice(chunk.length);
  }
  return count;
}

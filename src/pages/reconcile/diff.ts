import { diffArrays } from "diff";
import type { Block } from "../../core/blocks/model.ts";
import { signature, treeDigest } from "../../core/blocks/signature.ts";
import type { NotionBlock } from "./read-page.ts";

/** This says where new blocks go among their siblings. */
export type Position = "start" | "end" | { after: string };

export type Edit =
  | { kind: "insert"; parentId: string; position: Position; blocks: Block[] }
  | { kind: "update"; actual: NotionBlock; block: Block }
  | { kind: "remove"; actual: NotionBlock };

export type Pair = [NotionBlock, Block] | [NotionBlock, undefined] | [undefined, Block];

/** Beyond this many changes among siblings a shortest diff takes too long, and hardly saves a request. */
const MOST_CHANGES = 3000;

/** Returns a key that is the same for two blocks if an update can turn one into the other. */
function updatable(block: Block): string {
  if (block.type === "table") return `table ${block.width}`;
  if (block.type === "table_row") return block.type;
  // An update cannot take a callout's icon away, and the icon goes with the colour.
  if ("text" in block) return `${block.type} ${!!block.toggleable} ${block.type === "callout" && block.color}`;
  return signature(block);
}

/** Blocks are matched as a whole first, then by their own content, then by their type. */
const KEYS: ((block: Block) => string)[] = [(block) => treeDigest([block]), signature, updatable];

/** Pairs siblings in order. What is left without a partner is to be removed or inserted. */
export function align(actual: readonly NotionBlock[], expected: readonly Block[], pass = 0): Pair[] {
  const key = KEYS[pass];
  if (!key || actual.length === 0 || expected.length === 0) {
    return [...actual.map((each): Pair => [each, undefined]), ...expected.map((each): Pair => [undefined, each])];
  }
  const changes = diffArrays(
    actual.map(({ block }) => key(block)),
    expected.map(key),
    { maxEditLength: MOST_CHANGES },
  );
  const pairs: Pair[] = [];
  let [actualFrom, expectedFrom, actualAt, expectedAt] = [0, 0, 0, 0];
  const alignGap = (actualTo: number, expectedTo: number): void => {
    for (const pair of align(actual.slice(actualFrom, actualTo), expected.slice(expectedFrom, expectedTo), pass + 1))
      pairs.push(pair);
  };
  for (const { added, removed, count } of changes ?? []) {
    if (added) expectedAt += count;
    else if (removed) actualAt += count;
    else {
      alignGap(actualAt, expectedAt);
      for (const each of actual.slice(actualAt, actualAt + count)) {
        const partner = expected[expectedAt++];
        if (partner) pairs.push([each, partner]);
      }
      actualAt += count;
      [actualFrom, expectedFrom] = [actualAt, expectedAt];
    }
  }
  alignGap(actual.length, expected.length);
  return pairs;
}

function collect(parentId: string, actual: readonly NotionBlock[], expected: readonly Block[], edits: Edit[]): void {
  let position: Position = "start";
  let inserting: Block[] | undefined;
  for (const [old, block] of align(actual, expected)) {
    if (old && block) {
      if (signature(old.block) !== signature(block)) edits.push({ kind: "update", actual: old, block });
      collect(old.id, old.children, block.children ?? [], edits);
      [position, inserting] = [{ after: old.id }, undefined];
    } else if (old) edits.push({ kind: "remove", actual: old });
    else if (inserting) inserting.push(block);
    else {
      inserting = [block];
      edits.push({ kind: "insert", parentId, position, blocks: inserting });
    }
  }
}

/**
 * Returns the edits that turn the actual blocks into the expected ones. Removals come last, so that a page is never
 * short of content.
 */
export function diffBlocks(pageId: string, actual: readonly NotionBlock[], expected: readonly Block[]): Edit[] {
  const edits: Edit[] = [];
  collect(pageId, actual, expected, edits);
  return [...edits.filter(({ kind }) => kind !== "remove"), ...edits.filter(({ kind }) => kind === "remove")];
}

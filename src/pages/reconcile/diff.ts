import { diffArrays } from "diff";
import type { Block } from "../../core/blocks/model.ts";
import { signature, treeDigest } from "../../core/blocks/signature.ts";
import type { Held } from "./read-page.ts";

/** Where new blocks go among their siblings. */
export type Position = "start" | "end" | { after: string };

export type Edit =
  | { kind: "insert"; parentId: string; position: Position; blocks: Block[] }
  | { kind: "update"; held: Held; block: Block }
  | { kind: "remove"; held: Held };

export type Pair = [Held, Block] | [Held, undefined] | [undefined, Block];

/** Beyond this many changes among siblings a shortest diff takes too long, and hardly saves a request. */
const MOST_CHANGES = 3000;

/** Equal for two blocks of which Notion can turn one into the other. */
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
export function align(held: readonly Held[], wanted: readonly Block[], pass = 0): Pair[] {
  const key = KEYS[pass];
  if (!key || held.length === 0 || wanted.length === 0) {
    return [...held.map((each): Pair => [each, undefined]), ...wanted.map((each): Pair => [undefined, each])];
  }
  const changes = diffArrays(
    held.map(({ block }) => key(block)),
    wanted.map(key),
    { maxEditLength: MOST_CHANGES },
  );
  const pairs: Pair[] = [];
  let [heldFrom, wantedFrom, heldAt, wantedAt] = [0, 0, 0, 0];
  const alignGap = (heldTo: number, wantedTo: number): void => {
    for (const pair of align(held.slice(heldFrom, heldTo), wanted.slice(wantedFrom, wantedTo), pass + 1))
      pairs.push(pair);
  };
  for (const { added, removed, count } of changes ?? []) {
    if (added) wantedAt += count;
    else if (removed) heldAt += count;
    else {
      alignGap(heldAt, wantedAt);
      for (const each of held.slice(heldAt, heldAt + count)) {
        const partner = wanted[wantedAt++];
        if (partner) pairs.push([each, partner]);
      }
      heldAt += count;
      [heldFrom, wantedFrom] = [heldAt, wantedAt];
    }
  }
  alignGap(held.length, wanted.length);
  return pairs;
}

function collect(parentId: string, held: readonly Held[], wanted: readonly Block[], edits: Edit[]): void {
  let position: Position = "start";
  let inserting: Block[] | undefined;
  for (const [old, block] of align(held, wanted)) {
    if (old && block) {
      if (signature(old.block) !== signature(block)) edits.push({ kind: "update", held: old, block });
      collect(old.id, old.children, block.children ?? [], edits);
      [position, inserting] = [{ after: old.id }, undefined];
    } else if (old) edits.push({ kind: "remove", held: old });
    else if (inserting) inserting.push(block);
    else {
      inserting = [block];
      edits.push({ kind: "insert", parentId, position, blocks: inserting });
    }
  }
}

/** What turns the held blocks into the wanted ones. Removals come last, so that a page is never short of content. */
export function diffBlocks(pageId: string, held: readonly Held[], wanted: readonly Block[]): Edit[] {
  const edits: Edit[] = [];
  collect(pageId, held, wanted, edits);
  return [...edits.filter(({ kind }) => kind !== "remove"), ...edits.filter(({ kind }) => kind === "remove")];
}

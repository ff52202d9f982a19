import { ownKey } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import type { NotedBlock } from "../../state/index.ts";
import type { NotionBlock } from "./read-page.ts";

/** Where new blocks go among their siblings. */
export type Position = "start" | "end" | { after: string };

/** An edit is a change to send to Notion. Its notes say that it is due, until the writer has seen it land. */
export type Edit =
  | { kind: "insert"; parentId: string; position: Position; blocks: Block[]; notes: NotedBlock[] }
  | { kind: "update"; actual: NotionBlock; block: Block; note: NotedBlock }
  /** This sends the block's text as it stands in Notion, with other links. */
  | { kind: "relink"; actual: NotionBlock; block: Block; note: NotedBlock }
  | { kind: "remove"; actual: NotionBlock };

export function insertedBy(edits: readonly Edit[]): Block[] {
  return edits.flatMap((edit) => (edit.kind === "insert" ? edit.blocks : []));
}

export function removedBy(edits: readonly Edit[]): NotionBlock[] {
  return edits.flatMap((edit) => (edit.kind === "remove" ? [edit.actual] : []));
}

/** Returns a key that is the same for two blocks if an update can turn one into the other. */
export function updatable(block: Block): string {
  if (block.type === "table") return `table ${block.width}`;
  if (block.type === "table_row") return block.type;
  // A list of columns is made with all of them, so one with more or fewer is made anew.
  if (block.type === "column_list") return `columns ${block.children?.length}`;
  if (block.type === "equation") return ownKey(block);
  // An update cannot take a callout's icon away, and the icon goes with the colour.
  if ("text" in block) return `${block.type} ${!!block.toggleable} ${block.type === "callout" && block.color}`;
  return ownKey(block);
}

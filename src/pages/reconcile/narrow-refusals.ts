// A refusal does not say which block it is about, so ever less is sent until that is known.

import { type Chunk, columnsInPart, FILLER } from "../../core/blocks/chunks.ts";
import type { Block } from "../../core/blocks/model.ts";
import { hasMentions, withChildren } from "../../core/blocks/tree.ts";
import { NotFoundError, RejectedError } from "../../notion/errors.ts";

/** Notion answers a mention of a page that is gone as it answers a write to one. Sending the block without tells which it is. */
export function asRefusal(error: unknown, blocks: readonly Block[]): RejectedError {
  if (error instanceof RejectedError) return error;
  if (error instanceof NotFoundError && hasMentions(blocks))
    return new RejectedError("a page that it mentions is not found");
  throw error;
}

/**
 * Returns smaller chunks that add up to this one: its halves, or a block and then its children. A single block gives
 * none.
 */
export function halves(chunk: Chunk): Chunk[] {
  if (chunk.length > 1) return [chunk.slice(0, chunk.length >> 1), chunk.slice(chunk.length >> 1)];
  return chunk.flatMap(({ sent, later, columns }): Chunk[] => {
    // Columns that are refused with nothing in them are refused as such.
    if (sent.type === "column_list") {
      if (columns?.every(({ hasFiller }) => hasFiller)) return [];
      const whole = (sent.children ?? []).map((column, index) =>
        withChildren(column, [
          ...(column.children ?? []).filter((block) => block !== FILLER),
          ...(columns?.[index]?.later ?? []),
        ]),
      );
      return [[columnsInPart(withChildren(sent, whole), () => false)]];
    }
    const [children, kept] = [sent.children ?? [], sent.type === "table" ? 1 : 0];
    return children.length > kept
      ? [[{ sent: withChildren(sent, children.slice(0, kept)), later: [...children.slice(kept), ...later] }]]
      : [];
  });
}

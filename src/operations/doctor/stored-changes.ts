import { urlsOf, withoutTitles } from "../../core/blocks/likeness.ts";
import type { Block } from "../../core/blocks/model.ts";
import { plainText, spansOf } from "../../core/blocks/tree.ts";
import { findPage } from "../../notion/calls.ts";
import { flattenSlots, readProperties, tracePage } from "../../pages/reconcile/index.ts";
import type { PageContext } from "../../run.ts";

export interface StoredChange {
  sent: string;
  stored: string;
}

function partsOf(block: Block): string[] {
  const name = block.type === "file" ? [block.name ?? ""] : [];
  return [...spansOf(withoutTitles(block)).map(plainText), ...name, ...new Set(urlsOf(block))];
}

/** Returns every text, address and value that Notion has in another form than it was sent, foreseen or not. */
export async function storedChanges(context: PageContext): Promise<StoredChange[]> {
  const { state, notion } = context;
  const changes = new Map<string, string>();
  const compare = (sent: unknown, stored: unknown): void =>
    void (String(sent) !== String(stored) && changes.set(String(sent), String(stored)));
  for (const record of state.pages.itemIds().flatMap((id) => state.pages.live(id) ?? [])) {
    const page = await findPage(notion, record.pageId);
    if (!page) continue;
    const actual = await readProperties(notion, page, record.properties);
    for (const [id, { type, value }] of Object.entries(record.properties)) {
      const stored = actual[id]?.value ?? "";
      // A time is the same in any spelling.
      const isSameTime = type === "date" && Date.parse(String(value)) === Date.parse(String(stored));
      if (!Array.isArray(value) && !isSameTime) compare(value ?? "", stored);
    }
    const { slots } = await tracePage(context, record, { expected: state.pages.body(record.itemId), files: "skip" });
    for (const { written, actual: there } of flattenSlots(slots)) {
      if (written && there)
        for (const [index, part] of partsOf(written).entries()) compare(part, partsOf(there.block)[index] ?? "");
    }
  }
  return [...changes].map(([sent, stored]) => ({ sent, stored }));
}

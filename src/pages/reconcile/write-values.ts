import { type Properties, toRequestProperties, valueSignature } from "../../core/blocks/properties.ts";
import { blockedConnection, RejectedError } from "../../notion/errors.ts";
import { valueInPlaceOf, valueKey } from "../../plan/refused-content.ts";
import type { PageContext } from "../../run.ts";
import type { LivePage } from "../../state/index.ts";
import { noteStoredValues } from "./merge-values.ts";

export function propertyFingerprints(properties: Properties): string[] {
  return Object.entries(properties).map(([id, value]) => valueKey(id, value));
}

/**
 * Sends changed values. If Notion refuses them together, each is sent alone, so that one bad value costs only itself.
 * Returns whether any was refused.
 */
export async function writeValues(context: PageContext, record: LivePage, changes: Properties): Promise<boolean> {
  const { state, notion } = context;
  const { itemId, pageId } = record;
  const entries = Object.entries(changes);
  const [id, value] = entries[0] ?? [];
  if (!id || !value) return false;
  state.pages.addSentFingerprints(itemId, propertyFingerprints(changes));
  try {
    const reply = await notion.silently.updatePage({ page_id: pageId, properties: toRequestProperties(changes) });
    noteStoredValues(state, itemId, changes, reply);
    context.recordAction(itemId, Object.keys(changes).join() === "title" ? "rename" : "update");
    return false;
  } catch (error) {
    if (!(error instanceof RejectedError)) throw error;
    if (entries.length > 1) {
      let refused = false;
      for (const entry of entries)
        refused = (await writeValues(context, record, Object.fromEntries([entry]))) || refused;
      return refused;
    }
    if (valueSignature(value) === valueSignature(valueInPlaceOf(value)))
      throw error.byFirewall ? blockedConnection(error.message) : error;
    await writeValues(context, record, { [id]: valueInPlaceOf(value) });
    state.pages.putRefusal(itemId, { block: valueKey(id, value), substitute: "note", reason: error.message });
    return true;
  }
}

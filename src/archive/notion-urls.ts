import { notionUrl } from "../core/blocks/links.ts";
import { Stop } from "../core/errors.ts";
import { reachablePage } from "../plan/condition.ts";
import { survivorOf } from "../plan/decided.ts";
import { explainStorageError, openState, type State } from "../state/index.ts";

/** Returns the address in Notion of each item that has a page. An archive needs no state, so one that cannot be read has none. */
export function notionUrlsIn(statePath: string): Map<string, string> {
  const urls = new Map<string, string>();
  let state: State | undefined;
  try {
    state = openState(statePath, "read");
    for (const { id } of state.items.all()) {
      const pageId = reachablePage(state, survivorOf(state, id));
      if (pageId) urls.set(id, notionUrl(pageId));
    }
  } catch (error) {
    if (!(explainStorageError(error, statePath) instanceof Stop)) throw error;
  } finally {
    state?.close();
  }
  return urls;
}

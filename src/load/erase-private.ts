import { flatten } from "../core/blocks/tree.ts";
import { shortIdOf } from "../core/model/guru-urls.ts";
import { besideState } from "../core/paths.ts";
import { hashesIn } from "../pages/reconcile/page-files.ts";
import { propertyFingerprints } from "../pages/reconcile/write-values.ts";
import { fingerprint } from "../plan/refused-content.ts";
import type { Run } from "../run.ts";
import { removeState, type State } from "../state/index.ts";

/** Returns the contents of the card's files. Its page keeps fingerprints, by which it is mended if it comes back. */
function eraseCard(state: State, id: string): string[] {
  const item = state.items.require(id);
  const [body, page] = [state.pages.body(id), state.pages.get(id)];
  const fetched = state.files.usesOf(id).flatMap(({ address }) => state.files.get(address) ?? []);
  const sent = [...state.pages.sentFingerprints(id), ...flatten(body).map(fingerprint)];
  state.contents.forget(id);
  state.erasure.eraseCard(id);
  if (page) state.pages.addSentFingerprints(id, [...sent, ...propertyFingerprints(page.properties)]);
  state.items.put({
    ...item,
    title: "",
    details: { slug: shortIdOf(item.details.slug), private: item.details.private },
  });
  return [...hashesIn(body), ...fetched.flatMap((file) => ("hash" in file ? file.hash : []))];
}

/** Takes the words and files of the cards that went private out of the state, once their pages are in the trash. */
export function erasePrivateCards({ state, cache, options }: Pick<Run, "state" | "cache" | "options">): void {
  if (options.dryRun) return;
  state.transaction(() => {
    const due = state.erasure.due();
    if (due.length > 0) state.settings.set("needsCompacting", true);
    for (const hash of state.erasure.withWholePictures(due.flatMap((id) => eraseCard(state, id)))) {
      const addresses = state.erasure.eraseFile(hash);
      if (addresses) cache.remove(hash, addresses);
    }
  });
  if (!state.settings.get("needsCompacting")) return;
  // The last dry run worked on a copy of the state. The next one makes a new copy.
  removeState(besideState(options.state, "dry-run.db"));
  state.erasure.compact();
  state.settings.set("needsCompacting", undefined);
}

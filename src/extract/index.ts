import type { Scope } from "../core/model/scope.ts";
import { missingFileFindings } from "../pages/plan/media.ts";
import { itemsInScope } from "../pages/plan/outline.ts";
import type { Run } from "../run.ts";
import { GuruClient, hasGuruAccount } from "./api/client.ts";
import { refreshFromApi, snapshotFromApi } from "./api/index.ts";
import { Downloads } from "./downloads.ts";
import { Snapshot } from "./snapshot.ts";

export { isRestricted } from "./api/access.ts";
export { GuruClient, hasGuruAccount } from "./api/client.ts";
export { openAccount } from "./api/collections.ts";
export { Downloads } from "./downloads.ts";

/** The cards of `scope` are in the state. Their files are still to be fetched, so that `load` can overlap with that. */
export interface Extraction {
  scope: Scope;
  downloads: Downloads;
}

/** Stores the collections, folders and cards of Guru's API or of the exports. */
export async function takeSnapshot(run: Run, { migratedOnly = false } = {}): Promise<Extraction> {
  const { options } = run;
  if (options.from.length === 0) {
    const guru = new GuruClient(run);
    const scope = await snapshotFromApi(run, guru, new Snapshot(run, migratedOnly), migratedOnly);
    return { scope, downloads: new Downloads(run, guru) };
  }
  const { snapshotFromExports } = await import("./exports/index.ts");
  const scope = await snapshotFromExports(run, new Snapshot(run, migratedOnly));
  return { scope, downloads: new Downloads(run, hasGuruAccount(options) ? new GuruClient(run) : undefined) };
}

/** Reads again only these cards, and the folders of a collection where one of them has moved. */
export async function refreshCards(run: Run, cardIds: readonly string[]): Promise<Extraction> {
  const guru = new GuruClient(run);
  const scope = await refreshFromApi(run, guru, new Snapshot(run, true), cardIds);
  return { scope, downloads: new Downloads(run, guru) };
}

/** Runs the whole stage, after which nothing more is needed from Guru. Returns what it read. */
export async function extract(run: Run): Promise<Scope> {
  const { scope, downloads } = await takeSnapshot(run);
  const items = itemsInScope(run.state, scope);
  await downloads.fetchAll(
    items.map(({ id }) => id).filter((id) => downloads.missing(id).length > 0),
    { label: "Downloading the files of cards" },
  );
  for (const { id } of items)
    run.findings.push(...missingFileFindings(run.state, id).map((finding) => ({ ...finding, itemId: id })));
  return scope;
}

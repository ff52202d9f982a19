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

/**
 * Stores the collections, folders and cards of Guru's API or of the exports, and sets the run's scope.
 * The files are still to be fetched, through what this returns, so that `load` can overlap with that.
 */
export async function takeSnapshot(run: Run, { migratedOnly = false } = {}): Promise<Downloads> {
  const { options } = run;
  if (options.from.length === 0) {
    const guru = new GuruClient(run);
    await snapshotFromApi(run, guru, new Snapshot(run, migratedOnly), migratedOnly);
    return new Downloads(run, guru);
  }
  const { snapshotFromExports } = await import("./exports/index.ts");
  await snapshotFromExports(run, new Snapshot(run, migratedOnly));
  return new Downloads(run, hasGuruAccount(options) ? new GuruClient(run) : undefined);
}

/** Reads again only these cards, and the folders of a collection where one of them has moved. */
export async function refreshCards(run: Run, cardIds: readonly string[]): Promise<Downloads> {
  const guru = new GuruClient(run);
  await refreshFromApi(run, guru, new Snapshot(run, true), cardIds);
  return new Downloads(run, guru);
}

/** The whole stage: afterwards nothing more is needed from Guru. */
export async function extract(run: Run): Promise<void> {
  const downloads = await takeSnapshot(run);
  const items = itemsInScope(run);
  await downloads.fetchAll(
    items.map(({ id }) => id).filter((id) => downloads.missing(id).length > 0),
    { label: "Downloading the files of cards" },
  );
  for (const { id } of items)
    run.findings.push(...missingFileFindings(run.state, id).map((finding) => ({ ...finding, itemId: id })));
}

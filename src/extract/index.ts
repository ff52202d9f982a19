import { Stop } from "../core/errors.ts";
import { hasTrait } from "../core/kinds.ts";
import { isCalledAnyOf } from "../core/model/choose-collections.ts";
import { warning } from "../core/model/findings.ts";
import type { Scope } from "../core/model/scope.ts";
import { itemsInScope } from "../plan/folders.ts";
import { ledgerOf } from "../plan/ledger.ts";
import { missingFileFindings } from "../plan/media.ts";
import type { Run, StateAndOptions } from "../run.ts";
import type { LedgerEntry } from "../state/index.ts";
import { GuruClient, hasGuruAccount } from "./api/client.ts";
import { refreshFromApi, snapshotFromApi } from "./api/index.ts";
import type { Purpose } from "./context.ts";
import { Downloads } from "./downloads.ts";
import { Snapshot } from "./snapshot.ts";

export { CardListing } from "./api/card-listing.ts";
export { GuruClient, hasGuruAccount } from "./api/client.ts";
export { openAccount } from "./api/collections.ts";
export { Downloads } from "./downloads.ts";

/** The cards of `scope` are in the state. Their files are still to be fetched, so that `load` can overlap with that. */
export interface Extraction {
  scope: Scope;
  downloads: Downloads;
  /** Copies the files out of a collection export, once the cards are converted. */
  unpack?(): Promise<void>;
  /** An archive has each collection as Guru had it at this time. Any other source is read now. */
  readAt?: ReadonlyMap<string, string>;
}

/**
 * Marks the migrated collections that a run is for as unfinished before Guru is asked anything, so that even a refused
 * token is remembered as a failed run. A run that was only called wrongly takes the marks back.
 */
async function markingUnfinished<T>({ state, options }: StateAndOptions, read: () => Promise<T>): Promise<T> {
  const isChosen = (entry: LedgerEntry): boolean =>
    options.collections.length === 0 || isCalledAnyOf(entry, options.collections);
  const marked = ledgerOf(state).filter((entry) => entry.standing === "migrated" && isChosen(entry));
  state.transaction(() => marked.forEach(({ id }) => void state.ledger.update(id, { unfinished: "reading" })));
  const unmark = (): void => {
    for (const { id, unfinished } of marked)
      if (state.ledger.get(id)?.unfinished) state.ledger.update(id, { unfinished });
  };
  try {
    const result = await read();
    unmark();
    return result;
  } catch (error) {
    if (error instanceof Stop && hasTrait(error.kind, "calledWrongly")) unmark();
    throw error;
  }
}

async function readSource(run: Run, purpose: Purpose): Promise<Extraction> {
  const { options } = run;
  const snapshot = new Snapshot(run, purpose);
  if (options.from.length > 0) {
    const { archiveAmong, snapshotFromArchive } = await import("./from-archive/index.ts");
    const archive = archiveAmong(options);
    if (archive) return snapshotFromArchive(run, snapshot, archive);
    if (options.includeTemplates)
      run.findings.push(
        warning("templates-unlisted", "An export has no templates. Guru's API and an archive have them."),
      );
    const read = await (await import("./exports/index.ts")).snapshotFromExports(run, snapshot);
    return { ...read, downloads: new Downloads(run, hasGuruAccount(options) ? new GuruClient(run) : undefined) };
  }
  const guru = new GuruClient(run);
  const read = (): Promise<Scope> => snapshotFromApi(run, guru, snapshot);
  return {
    scope: await (purpose === "cutover" || purpose === "plan" ? read() : markingUnfinished(run, read)),
    downloads: new Downloads(run, guru),
  };
}

/** Stores the collections, folders and cards of Guru's API, of an archive or of the exports. */
export async function extract(run: Run, purpose: Purpose): Promise<Extraction> {
  const { state } = run;
  const readAt = new Date().toISOString();
  const extraction = await readSource(run, purpose);
  const unfinished = purpose === "migrate" || purpose === "sync" ? "writing" : undefined;
  state.transaction(() => {
    for (const id of extraction.scope.collectionIds)
      state.ledger.update(id, { readAt: extraction.readAt?.get(id) ?? readAt, unfinished });
    const isPartial =
      run.options.from.length > 0 ||
      extraction.scope.collectionIds.some((id) => state.ledger.get(id)?.source === "collection-token");
    state.settings.set("partialReading", isPartial ? (purpose === "cutover" ? purpose : "run") : undefined);
  });
  return extraction;
}

/** Reads again only these cards, and the folders of a collection where one of them has moved. */
export async function refreshCards(run: Run, cardIds: readonly string[]): Promise<Extraction> {
  const guru = new GuruClient(run);
  const scope = await refreshFromApi(run, guru, new Snapshot(run, "sync"), cardIds);
  return { scope, downloads: new Downloads(run, guru) };
}

/** Fetches all files of the converted cards, after which nothing more is needed from Guru. */
export async function downloadAll(run: Run, { scope, downloads }: Extraction): Promise<void> {
  const ids = itemsInScope(run.state, scope).map(({ id }) => id);
  await downloads.fetchAll(
    ids.filter((id) => downloads.isDue(id)),
    { label: "Downloading the files of cards" },
  );
  for (const itemId of ids)
    run.findings.push(...missingFileFindings(run.state, itemId).map((finding) => ({ ...finding, itemId })));
}

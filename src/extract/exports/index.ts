import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename, parse } from "node:path";
import { messageOf, Stop } from "../../core/errors.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { quote } from "../../core/text/text.ts";
import { isExcluded, recordChoices } from "../../plan/admission.ts";
import { hasMoved } from "../../plan/ledger.ts";
import { Scratch } from "../../state/scratch.ts";
import type { ExtractContext } from "../context.ts";
import type { Extraction } from "../index.ts";
import type { Snapshot } from "../snapshot.ts";
import { type Bundle, openBundle } from "./bundle.ts";
import { openCollection } from "./collection.ts";
import { openCsv } from "./csv.ts";
import type { CsvRow } from "./csv-table.ts";
import type { ExportedCollection } from "./identity.ts";
import type { Bundles } from "./namesakes.ts";
import { copyResources, filesUnder, type Resources } from "./resources.ts";

function isBundle(path: string): boolean {
  try {
    if (statSync(path).isDirectory() || /\.zip$/i.test(path)) return true;
    const [file, start] = [openSync(path, "r"), Buffer.alloc(4)];
    readSync(file, start);
    closeSync(file);
    return start.toString("latin1") === "PK\x03\x04";
  } catch (error) {
    throw new Stop("export", `Cannot read ${path} (${messageOf(error)}). Check the path given with --from.`);
  }
}

/** Returns the folders that hold a collection, however many folders an unpacking or a repacking put around them. */
function rootsOf({ files }: Bundle): string[] {
  const roots = [...files.keys()].flatMap(
    (path) => /^((?:.*\/)?)(?:collection\.ya?ml|cards\/[^/]+\.(?:ya?ml|html?|md))$/i.exec(path)?.[1] ?? [],
  );
  const distinct = [...new Set(roots)].sort();
  return distinct.filter(
    (root) => !distinct.some((outer) => root.toLowerCase().startsWith(`${outer.toLowerCase()}resources/`)),
  );
}

async function collectionsIn(
  context: ExtractContext,
  snapshot: Snapshot,
  path: string,
  bundle: Bundle,
  bundles: Bundles,
): Promise<(ExportedCollection & Resources)[]> {
  // An archive has a folder "cards" too, and its pages would pass for an export's cards, the private ones among them.
  if (
    [...bundle.files.keys()].some(
      (file) => /(^|\/)data\/(account\.json|collections\/[^/]+\.json)$/.test(file) && !/(^|\/)resources\//i.test(file),
    )
  )
    throw new Stop(
      "archive",
      `${path} holds an archive. Unpack it if it is a ZIP, and give --from the folder that has index.html and manifest.json.`,
    );
  const roots = rootsOf(bundle);
  if (roots.length === 0) {
    const hint = bundle.files.has("xl/workbook.xml")
      ? "Save the workbook as CSV first."
      : "Give the ZIP that Guru made, the folder it unpacks to, or a Card Manager CSV.";
    throw new Stop("export", `${path} is not a Guru export: it has no collection.yaml and no cards folder. ${hint}`);
  }
  for (const name of bundle.skipped) {
    context.findings.push(
      warning(
        "export-file",
        `${quote(name)} in ${basename(path)} is a link, or leads outside the export, and was not read.`,
      ),
    );
  }
  const collections: (ExportedCollection & Resources)[] = [];
  for (const root of roots) {
    const name = basename(root) || parse(path).name;
    collections.push({
      ...(await openCollection(context, snapshot, filesUnder(bundle, root), name, bundles)),
      path,
      root,
    });
  }
  return collections;
}

/** Returns the ids of the exports' collections that the run is about. A sync never starts one. */
function choose(context: ExtractContext, snapshot: Snapshot, found: readonly ExportedCollection[]): string[] {
  const { state, options } = context;
  const distinct = [...new Map(found.map((collection) => [collection.id, collection])).values()];
  const named = chooseCollections(distinct, options.collections);
  for (const { id, title } of distinct)
    state.ledger.update(id, { title: state.ledger.get(id)?.title ?? title, source: "export", from: options.from });
  recordChoices(context);
  state.transaction(() => {
    for (const { id: collectionId, cards } of found.filter(({ id }) => isExcluded(state, id)))
      for (const card of cards()) snapshot.noteUnread({ ...card, collectionId });
  });
  return named.map(({ id }) => id).filter((id) => !isExcluded(state, id) && (!snapshot.syncing || hasMoved(state, id)));
}

/** This is said at once, since at the end of the run a private card would be published already. */
function warnOfUnknownReaders({ findings, progress }: ExtractContext, silent: readonly ExportedCollection[]): void {
  if (silent.length === 0) return;
  const names = [...new Set(silent.map(({ title }) => quote(title)))].join(", ");
  const message =
    `The CSV does not say who may read the cards of ${names}. Everybody who can see the parent page will see them, private ones too. ` +
    'Delete the rows that are to stay private, or add a column "Share status" with "Private" or "Team" in each row.';
  progress.info(`Warning [readers-unknown] ${message}`);
  findings.push(warning("readers-unknown", message));
}

/**
 * Collection exports go first, since they have the folders' order; a CSV of the same cards then adds their metadata.
 */
export async function snapshotFromExports(
  context: ExtractContext,
  snapshot: Snapshot,
): Promise<Pick<Extraction, "scope" | "unpack">> {
  const paths = [...new Set(context.options.from)];
  const bundles: Bundle[] = [];
  const bundled: (ExportedCollection & Resources)[] = [];
  const read: Bundles = { storedCards: new Set(), opened: [] };
  const scratch = new Scratch<CsvRow>();
  try {
    for (const path of paths.filter(isBundle)) {
      const bundle = await openBundle(path);
      bundles.push(bundle);
      bundled.push(...(await collectionsIn(context, snapshot, path, bundle, read)));
    }
    const found: ExportedCollection[] = [...bundled];
    for (const path of paths.filter((each) => !isBundle(each)))
      found.push(...(await openCsv(context, snapshot, path, { fromBundles: read.storedCards, scratch })));
    const ids = await snapshot.begin(choose(context, snapshot, found));
    warnOfUnknownReaders(
      context,
      found.filter(({ id, isSilentOnReaders }) => isSilentOnReaders && ids.includes(id)),
    );
    for (const collection of found) if (ids.includes(collection.id)) await collection.store();
    // A CSV may call a collection otherwise than the bundle does that has all its cards. Then it is no collection more.
    for (const id of ids) if (!context.state.items.get(id)) context.state.ledger.update(id, { unlisted: true });
    const unpack = async (): Promise<void> => {
      for (const resources of bundled) if (ids.includes(resources.id)) await copyResources(context, resources);
    };
    return { scope: snapshot.finish(ids), unpack };
  } finally {
    for (const bundle of bundles) bundle.close();
    scratch.close();
  }
}

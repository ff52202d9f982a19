import { statSync } from "node:fs";
import { basename, parse } from "node:path";
import { Stop } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { warning } from "../../core/model/findings.ts";
import { isUuid } from "../../core/model/guru-urls.ts";
import { isDropped, withKnownCategories } from "../../core/model/items.ts";
import { readTable } from "../../core/text/csv-table.ts";
import { type DateOrder, inferDateOrder } from "../../core/text/dates.ts";
import { formatBytes, plural, quote } from "../../core/text/text.ts";
import type { State } from "../../state/index.ts";
import type { Scratch } from "../../state/scratch.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { EXPORT_LIMITS } from "./bundle.ts";
import { DATES, detailsOf, faultsOf, guruIdOf, isArchived, names, saysWhoMayRead } from "./csv-row.ts";
import { CARD_MANAGER, type CsvRow } from "./csv-table.ts";

import {
  collectionIdFor,
  type ExportedCollection,
  exportedCollection,
  provisionalId,
  withKnownDetails,
} from "./identity.ts";

interface Csv {
  file: string;
  order: DateOrder | undefined;
  /** The cards that a collection export has given in this run. Their rows add metadata, and nothing else. */
  fromBundles: ReadonlySet<string>;
  taken: Set<string>;
}

/** A CSV names folders without their path or order, so one that is known by that name is used as it is. */
async function file(
  state: State,
  snapshot: Snapshot,
  card: Extracted,
  cell: string,
  folders: Map<string, string>,
): Promise<void> {
  const { items } = state;
  const titles = folders.has(foldName(cell)) ? [cell] : (names(cell) ?? []);
  const currentFolders = items
    .parentsOf(card.id)
    .map((id) => items.require(id))
    .filter(({ kind }) => kind === "folder");
  for (const { id, title } of currentFolders)
    if (!titles.some((each) => foldName(each) === foldName(title))) items.removeEntry(id, card.id);
  for (const title of titles.filter(
    (each) => !currentFolders.some((folder) => foldName(folder.title) === foldName(each)),
  )) {
    const id = folders.get(foldName(title)) ?? provisionalId(card.collectionId, foldName(title));
    if (!folders.has(foldName(title))) {
      const folder: Extracted = {
        id,
        kind: "folder",
        collectionId: card.collectionId,
        title,
        details: { provisional: true },
        content: "",
      };
      await snapshot.put([folder], () => items.addEntry(card.collectionId, id));
      folders.set(foldName(title), id);
    }
    items.addEntry(id, card.id);
  }
}

async function storeRows(
  state: State,
  snapshot: Snapshot,
  csv: Csv,
  collectionId: string,
  rows: Iterable<CsvRow>,
): Promise<void> {
  const known = state.items
    .detailedWithin(collectionId)
    .filter(({ kind, leftOut, details }) => kind === "folder" && !details.made && (!leftOut || isDropped(leftOut)));
  const folders = new Map(known.map(({ id, title }) => [foldName(title), id]));
  const seen = new Set<string>();
  for (const row of rows) {
    const fingerprint = provisionalId(JSON.stringify(row.values));
    if (seen.has(fingerprint)) continue;
    seen.add(fingerprint);
    const { title = "", content = "" } = row.values;
    const findings = faultsOf(row, csv.file);
    const guruId = guruIdOf(row);
    let id = guruId ? (state.items.byRef(`card:${guruId}`) ?? guruId) : provisionalId(collectionId, title);
    if (guruId && csv.taken.has(id))
      findings.push(
        warning("csv-row", `An earlier row of ${csv.file} has the same id, so this one is a card of its own.`),
      );
    while (csv.taken.has(id)) id = provisionalId(id);
    csv.taken.add(id);
    const details = { ...detailsOf(row, csv.order, findings), provisional: !isUuid(id) || undefined };
    details.tags = withKnownCategories(details.tags, state.items.get(id)?.details.tags);
    const card = withKnownDetails(state, { id, kind: "card", collectionId, title, details, content });
    const bundled = csv.fromBundles.has(id) ? state.contents.source(id) : undefined;
    const stored = bundled
      ? {
          ...card,
          collectionId: state.items.require(id).collectionId,
          content: bundled.content,
          format: bundled.format ?? undefined,
        }
      : card;
    await snapshot.put([stored], () => {
      for (const finding of findings) state.findings.add(id, "extract", finding);
    });
    if (!bundled && row.values.folders !== undefined) await file(state, snapshot, card, row.values.folders, folders);
  }
}

/** A group has the rows of one collection, which wait on the disk in the list of this name. */
interface Group {
  title: string;
  list: string;
  /** The Guru ids of its first rows, by which a collection that is known is recognised. */
  firstIds: string[];
  /** Some card is new, and its row does not say whether it is private. */
  isSilentOnReaders?: boolean;
}

/**
 * Returns the collections that the rows of a Card Manager CSV belong to. A collection's rows may stand anywhere in the
 * file, so all are sorted into `scratch`, where they wait to be stored.
 */
export async function openCsv(
  context: ExtractContext,
  snapshot: Snapshot,
  path: string,
  { fromBundles, scratch }: Pick<Csv, "fromBundles"> & { scratch: Scratch<CsvRow> },
): Promise<ExportedCollection[]> {
  if (statSync(path).size > EXPORT_LIMITS.csv) {
    throw new Stop(
      "export",
      `${path} is larger than ${formatBytes(EXPORT_LIMITS.csv)}. Export fewer cards to a file, and give --from once for each.`,
    );
  }
  const hasPage = (row: CsvRow): boolean => {
    const known = context.state.items.byRef(`card:${guruIdOf(row)}`);
    return !!known && !!context.state.pages.get(known);
  };
  const groups = new Map<string, Group>();
  const unknownWords: string[] = [];
  const addRow = (row: CsvRow): void => {
    if (row.values.archived && isArchived(row.values.archived) === undefined) unknownWords.push(row.values.archived);
    const title = row.values.collection || parse(path).name;
    const group = groups.get(foldName(title)) ?? { title, list: `${path} ${groups.size}`, firstIds: [] };
    groups.set(foldName(title), group);
    const guruId = group.firstIds.length < 50 && guruIdOf(row);
    if (guruId) group.firstIds.push(guruId);
    group.isSilentOnReaders ||= !saysWhoMayRead(row) && !hasPage(row);
    scratch.add(group.list, row);
  };
  await readTable(path, CARD_MANAGER, context.signal, addRow, (remark) =>
    context.findings.push(warning("encoding", `${basename(path)} ${remark}`)),
  );
  if (unknownWords.length > 0) {
    const words = [...new Set(unknownWords)].slice(0, 3).map((word) => quote(word));
    const message = `${basename(path)} has ${words.join(", ")} under "Archived", which may mean yes or no. That makes ${plural(unknownWords.length, "card")} count as archived. Write "yes" or "no" there.`;
    context.findings.push(warning("csv-row", message));
  }
  if (groups.size === 0) throw new Stop("export", `${path} has a header and no cards.`);
  function* dates(): Generator<string> {
    for (const { list } of groups.values())
      for (const { values } of scratch.valuesOf(list)) yield* DATES.map((column) => values[column] ?? "");
  }
  const order = context.options.rowSettings.dateOrder ?? inferDateOrder(dates());
  const csv: Csv = { file: basename(path), order, fromBundles, taken: new Set() };
  const isInBundles = ({ list }: Group): boolean => {
    for (const row of scratch.valuesOf(list)) if (!fromBundles.has(guruIdOf(row) ?? "")) return false;
    return true;
  };
  return [...groups.values()].map((group) => {
    const { title, list, firstIds } = group;
    const id = collectionIdFor(context.state, title, firstIds);
    const store = async (): Promise<void> => {
      if (!context.state.items.get(id) && !isInBundles(group)) await snapshot.put([exportedCollection(id, title)]);
      await storeRows(context.state, snapshot, csv, id, scratch.valuesOf(list));
    };
    function* cards(): Generator<Pick<Extracted, "id" | "title" | "details">> {
      for (const row of scratch.valuesOf(list)) {
        const { title: name = "" } = row.values;
        yield { id: guruIdOf(row) ?? provisionalId(id, name), title: name, details: detailsOf(row, order, []) };
      }
    }
    return { id, title, store, cards, isSilentOnReaders: group.isSilentOnReaders };
  });
}

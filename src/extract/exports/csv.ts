import { statSync } from "node:fs";
import { basename, parse } from "node:path";
import { Stop } from "../../core/errors.ts";
import { foldName } from "../../core/model/choose-collections.ts";
import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { isUuid, parseGuruLink } from "../../core/model/guru-urls.ts";
import { type Details, isDropped, type Person, withKnownCategories } from "../../core/model/items.ts";
import { type DateOrder, dateFault, inferDateOrder, parseDate } from "../../core/text/dates.ts";
import { formatBytes } from "../../core/text/text.ts";
import type { State } from "../../state/index.ts";
import type { Scratch } from "../../state/scratch.ts";
import type { ExtractContext } from "../context.ts";
import type { Extracted, Snapshot } from "../snapshot.ts";
import { EXPORT_LIMITS } from "./bundle.ts";
import { type CsvRow, readCsvTable } from "./csv-table.ts";
import {
  collectionIdFor,
  type ExportedCollection,
  exportedCollection,
  provisionalId,
  slugIn,
  withKnownDetails,
} from "./identity.ts";

const DATES = ["created", "modified", "lastVerified", "nextVerification"] as const;
const EXCEL_CELL = 32_767;

const STATES: Record<string, string> = {
  VERIFIED: "TRUSTED",
  UNVERIFIED: "NEEDS_VERIFICATION",
  UNTRUSTED: "NEEDS_VERIFICATION",
};

function names(cell: string | undefined): string[] | undefined {
  return cell
    ?.split(/,\s*|\n/)
    .map((name) => name.trim())
    .filter(Boolean);
}

const DAYS: Record<string, number> = { day: 1, week: 7, month: 30, quarter: 90, year: 365 };

/** Reads an interval such as "Every 3 months" or "90". "On a specific date" is none. */
function daysIn(cell: string | undefined): number | undefined {
  const [, count, unit] =
    /^(?:every\s*)?(\d+)?\s*(?:(day|week|month|quarter|year)s?)?$/.exec(cell?.trim().toLowerCase() ?? "") ?? [];
  return count || unit ? Number(count ?? 1) * (DAYS[unit ?? "day"] ?? 1) || undefined : undefined;
}

function person(cell: string): Person {
  return /^\S+@\S+$/.test(cell) ? { email: cell } : { name: cell };
}

/** A spreadsheet that lost a cell's format shows days since 1900, and a script writes Unix time. */
function spelledOut(value: string): string {
  if (/^\d{5}([.,]\d+)?$/.test(value)) {
    const iso = new Date(Math.round((Number(value.replace(",", ".")) - 25_569) * 86_400) * 1000).toISOString();
    return value.length === 5 ? iso.slice(0, 10) : iso;
  }
  return /^1\d{9}(\d{3})?$/.test(value) ? new Date(Number(value.padEnd(13, "0"))).toISOString() : value;
}

const PRIVATE = /private|restricted|author|individual/i;
const SHARED = /^(team|collection|public|everyone|all members)\b/i;

/** Any other word may mean either. */
function saysWhoMayRead({ values: { sharing = "" } }: CsvRow): boolean {
  return PRIVATE.test(sharing) || SHARED.test(sharing);
}

function detailsOf({ values, line }: CsvRow, order: DateOrder | undefined, findings: Finding[]): Details {
  const state = values.verification?.toUpperCase().replace(/\W+/g, "_");
  const details: Details = {
    slug: slugIn(values.link),
    owner: values.owner ? person(values.owner) : undefined,
    verifiers: values.verifier ? [person(values.verifier)] : undefined,
    verification: state ? (STATES[state] ?? state) : undefined,
    verificationInterval: daysIn(values.interval),
    views: /^\d+$/.test(values.views ?? "") ? Number(values.views) : undefined,
    tags: names(values.tags),
    private: values.sharing ? PRIVATE.test(values.sharing) : undefined,
    public: values.sharing ? /public/i.test(values.sharing) : undefined,
    archived: values.archived ? /^(true|yes|1|x|archived|wahr|vrai)$/i.test(values.archived) : undefined,
  };
  for (const column of DATES) {
    const value = values[column];
    if (!value) continue;
    const date = parseDate(spelledOut(value), order);
    if ("iso" in date) details[column] = date.iso;
    else
      findings.push(
        warning(
          date.fault === "ambiguous" ? "ambiguous-date" : "unreadable-date",
          `Line ${line}: ${dateFault(value, date.fault)}. The date is left empty.`,
        ),
      );
  }
  return details;
}

function guruIdOf({ values }: CsvRow): string | undefined {
  const linked = parseGuruLink(values.link ?? "")?.refs[0]?.replace(/^\w+:/, "");
  const id = values.id || linked;
  return id && isUuid(id) ? id.toLowerCase() : id;
}

function faultsOf({ values, line, misshapen }: CsvRow, file: string): Finding[] {
  const length = values.content?.length ?? 0;
  return [
    misshapen &&
      problem(
        "csv-row",
        `The row that ends at line ${line} of ${file} has not as many cells as the header, so some of it may be missing.`,
      ),
    length > EXCEL_CELL - 10 &&
      length <= EXCEL_CELL &&
      !/>\s*$/.test(values.content ?? "") &&
      problem(
        "csv-row",
        `Its content in ${file} ends at ${EXCEL_CELL} characters, where Excel cuts a cell off. Use the CSV as Guru wrote it, or the API.`,
      ),
  ].filter((finding) => finding !== false);
}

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
  await readCsvTable(path, context.signal, (row) => {
    const title = row.values.collection || parse(path).name;
    const group = groups.get(foldName(title)) ?? { title, list: `${path} ${groups.size}`, firstIds: [] };
    groups.set(foldName(title), group);
    const guruId = group.firstIds.length < 50 && guruIdOf(row);
    if (guruId) group.firstIds.push(guruId);
    group.isSilentOnReaders ||= !saysWhoMayRead(row) && !hasPage(row);
    scratch.add(group.list, row);
  });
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

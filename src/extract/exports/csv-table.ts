import { parse } from "csv-parse/sync";
import { messageOf, Stop } from "../../core/errors.ts";

const ALIASES = {
  title: "title cardtitle name cardname preferredphrase",
  content: "content cardcontent body html contenthtml",
  id: "id cardid guruid gurucardid",
  folders: "folders folder boards board",
  tags: "tags tag",
  created: "datecreated created createdat createddate createdon",
  owner: "owner cardowner createdby author",
  modified: "lastmodified modified datemodified lastmodifieddate lastupdated",
  lastVerified: "lastverified lastverifieddate",
  nextVerification: "nextverification nextverificationdate",
  verifier: "verifier verifiers",
  interval: "verificationinterval",
  verification: "truststate verificationstate verificationstatus verification",
  collection: "collection collectionname",
  link: "link url cardlink cardurl",
  sharing: "sharestatus sharing sharedwith",
  archived: "archived",
} as const;

export type Column = keyof typeof ALIASES;

export interface CsvRow {
  /** This says where the row ends in the file. */
  line: number;
  /** A column that the file lacks has no entry here. */
  values: Partial<Record<Column, string>>;
  /** The row has more cells than the header, or fewer, so its cells may be in the wrong columns. */
  misshapen: boolean;
}

const DELIMITERS = [",", ";", "\t", "|"];

function positionsOf(header: readonly string[]): Map<Column, number> {
  const names = header.map((name) => name.toLowerCase().replace(/[^a-z]/g, ""));
  const positions = new Map<Column, number>();
  for (const column of Object.keys(ALIASES) as Column[]) {
    const position = ALIASES[column]
      .split(" ")
      .map((alias) => names.indexOf(alias))
      .find((index) => index >= 0);
    if (position !== undefined) positions.set(column, position);
  }
  return positions;
}

/** The header is the first line that names a title and a content column, whatever stands above it. */
function findHeader(text: string, path: string): { skipped: number; offset: number; delimiter: string } {
  let offset = 0;
  for (const [skipped, line] of text.slice(0, 100_000).split("\n", 50).entries()) {
    for (const delimiter of DELIMITERS) {
      const positions = positionsOf(line.split(delimiter));
      if (positions.has("title") && positions.has("content")) return { skipped, offset, delimiter };
    }
    offset += line.length + 1;
  }
  throw new Stop(
    "export",
    `${path} has no header row with the columns "Title" and "Content". Export it from Guru's Card Manager, with the cards' content.`,
  );
}

/** Returns the rows of a Card Manager CSV, by the meaning of their columns. */
export function readCsvTable(text: string, path: string): CsvRow[] {
  const { skipped, offset, delimiter } = findHeader(text, path);
  const records: { cells: string[]; line: number }[] = [];
  try {
    parse(text.slice(offset), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      trim: true,
      on_record: (cells: string[], { lines }) => void records.push({ cells, line: lines + skipped }),
    });
  } catch (error) {
    const line = (records.at(-1)?.line ?? skipped) + 1;
    const reason = messageOf(error).split(":")[0];
    throw new Stop(
      "export",
      `${path} is not valid CSV in the row that starts at line ${line} (${reason}). A cell with a quotation mark in it needs quotes around it, and the mark doubled.`,
    );
  }
  const header = records.shift()?.cells ?? [];
  const positions = [...positionsOf(header)];
  const needed =
    Math.max(...positions.filter(([column]) => column === "title" || column === "content").map(([, at]) => at)) + 1;
  return records
    .filter(({ cells }) => cells.some((cell) => cell.trim() !== "") && cells.join() !== header.join())
    .map(({ cells, line }) => ({
      line,
      values: Object.fromEntries(
        positions.map(([column, at]) => [column, column === "content" ? (cells[at] ?? "") : (cells[at] ?? "").trim()]),
      ),
      misshapen: cells.slice(header.length).some(Boolean) || cells.length < needed,
    }));
}

import { closeSync, openSync, readSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { CsvError, parse } from "csv-parse";
import { Stop } from "../../core/errors.ts";
import { decodePieces } from "../../core/text/decode.ts";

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
  /** Where the row ends in the file. */
  line: number;
  /** A column that the file lacks has no entry here. */
  values: Partial<Record<Column, string>>;
  /** The row has more cells than the header, or fewer, so its cells may be in the wrong columns. */
  misshapen: boolean;
}

const DELIMITERS = [",", ";", "\t", "|"];
/** The header is looked for in this many characters. */
const HEAD_LENGTH = 100_000;
const PIECE_BYTES = 2 ** 16;

/** Yields a file in pieces that end after a space or a line. */
function* piecesOf(path: string): Generator<Buffer> {
  const file = openSync(path, "r");
  try {
    let held: Buffer[] = [];
    for (;;) {
      const buffer = Buffer.allocUnsafe(PIECE_BYTES);
      const read = buffer.subarray(0, readSync(file, buffer));
      if (read.length === 0) break;
      const end = read.findLastIndex((byte) => byte <= 0x20) + 1;
      if (end > 0) {
        yield Buffer.concat([...held, read.subarray(0, end)]);
        held = [];
      }
      held.push(read.subarray(end));
    }
    yield Buffer.concat(held);
  } finally {
    closeSync(file);
  }
}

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
  for (const [skipped, line] of text.slice(0, HEAD_LENGTH).split("\n", 50).entries()) {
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

/** Returns a function that makes a row of a record's cells. An empty record, or the header once more, gives none. */
function rowsUnder(header: readonly string[]): (cells: readonly string[], line: number) => CsvRow | undefined {
  const positions = [...positionsOf(header)];
  const needed =
    Math.max(...positions.filter(([column]) => column === "title" || column === "content").map(([, at]) => at)) + 1;
  return (cells, line) => {
    if (cells.every((cell) => cell.trim() === "") || cells.join() === header.join()) return undefined;
    return {
      line,
      values: Object.fromEntries(
        positions.map(([column, at]) => [column, column === "content" ? (cells[at] ?? "") : (cells[at] ?? "").trim()]),
      ),
      misshapen: cells.slice(header.length).some(Boolean) || cells.length < needed,
    };
  };
}

/** Reads a Card Manager CSV as a stream, and hands on each row by the meaning of its columns. */
export async function readCsvTable(path: string, signal: AbortSignal, onRow: (row: CsvRow) => void): Promise<void> {
  const texts = decodePieces(() => piecesOf(path), path);
  let [head, lastLine] = ["", 0];
  try {
    for (let next = texts.next(); !next.done; next = texts.next()) {
      head += next.value;
      if (head.length >= HEAD_LENGTH) break;
    }
    const { skipped, offset, delimiter } = findHeader(head, path);
    let rowOf: ReturnType<typeof rowsUnder> | undefined;
    lastLine = skipped;
    const parser = parse({
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      trim: true,
      on_record: (cells: string[], { lines }) => {
        lastLine = lines + skipped;
        const row = rowOf?.(cells, lastLine);
        rowOf ??= rowsUnder(cells);
        if (row) onRow(row);
        return undefined;
      },
    });
    async function* fromHeader(): AsyncGenerator<string> {
      yield head.slice(offset);
      // The wait lets Ctrl-C in.
      for (const text of texts) yield await setImmediate(text);
    }
    await pipeline(Readable.from(fromHeader(), { highWaterMark: 1 }), parser.resume(), { signal });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Stop(
      "export",
      `${path} is not valid CSV in the row that starts at line ${lastLine + 1} (${error.message.split(":")[0]}). A cell with a quotation mark in it needs quotes around it, and the mark doubled.`,
    );
  } finally {
    texts.return(undefined);
  }
}

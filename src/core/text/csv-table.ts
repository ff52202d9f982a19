// Reads a table as people save it: in any encoding, with any delimiter, and with its columns in any order.

import { closeSync, openSync, readSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { CsvError, parse } from "csv-parse";
import { Stop } from "../errors.ts";
import type { StopKind } from "../kinds.ts";
import { decodePieces, type OnGuess } from "./decode.ts";

export interface TableForm<Column extends string> {
  /** The names that each column may have, apart by spaces, and in lower case without anything but letters. */
  names: Record<Column, string>;
  /** A header has one column of each of these groups. */
  needs: Column[][];
  /** The cells of this column keep the spaces around them. */
  verbatim?: Column;
  kind: StopKind;
  /** It follows "has no header row with" in the error. */
  missingHeader: string;
  onHeader?(cells: readonly string[]): void;
}

export interface TableRow<Column extends string> {
  /** Where the row ends in the file. */
  line: number;
  /** A column that the file lacks has no entry here. */
  values: Partial<Record<Column, string>>;
  /** The row has more cells than the header, or lacks a needed one, so its cells may be in the wrong columns. */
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

export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, "");
}

function positionsOf<Column extends string>(header: readonly string[], form: TableForm<Column>): Map<Column, number> {
  const keys = header.map(columnKey);
  const positions = new Map<Column, number>();
  for (const column of Object.keys(form.names) as Column[]) {
    const position = form.names[column]
      .split(" ")
      .map((name) => keys.indexOf(name))
      .find((index) => index >= 0);
    if (position !== undefined) positions.set(column, position);
  }
  return positions;
}

/** The header is the first line that names the needed columns, whatever stands above it. */
function findHeader<Column extends string>(
  text: string,
  path: string,
  form: TableForm<Column>,
): { skipped: number; offset: number; delimiter: string } {
  let offset = 0;
  for (const [skipped, line] of text.slice(0, HEAD_LENGTH).split("\n", 50).entries()) {
    for (const delimiter of DELIMITERS) {
      const positions = positionsOf(line.split(delimiter), form);
      if (form.needs.every((group) => group.some((column) => positions.has(column))))
        return { skipped, offset, delimiter };
    }
    offset += line.length + 1;
  }
  throw new Stop(form.kind, `${path} has no header row with ${form.missingHeader}`);
}

/** Returns a function that makes a row of a record's cells. An empty record, or the header once more, gives none. */
function rowsUnder<Column extends string>(
  header: readonly string[],
  form: TableForm<Column>,
): (cells: readonly string[], line: number) => TableRow<Column> | undefined {
  form.onHeader?.(header);
  const positions = [...positionsOf(header, form)];
  const isNeeded = (column: Column): boolean => form.needs.some((group) => group.join() === column);
  const needed = Math.max(...positions.filter(([column]) => isNeeded(column)).map(([, at]) => at)) + 1;
  return (cells, line) => {
    if (cells.every((cell) => cell.trim() === "") || cells.join() === header.join()) return undefined;
    const values: TableRow<Column>["values"] = {};
    for (const [column, at] of positions)
      values[column] = column === form.verbatim ? (cells[at] ?? "") : (cells[at] ?? "").trim();
    return { line, values, misshapen: cells.slice(header.length).some(Boolean) || cells.length < needed };
  };
}

/** Reads a CSV as a stream, and hands on each row by the meaning of its columns. */
export async function readTable<Column extends string>(
  path: string,
  form: TableForm<Column>,
  signal: AbortSignal,
  onRow: (row: TableRow<Column>) => void,
  onGuess: OnGuess,
): Promise<void> {
  const texts = decodePieces(() => piecesOf(path), path, onGuess);
  let [head, lastLine] = ["", 0];
  try {
    for (let next = texts.next(); !next.done; next = texts.next()) {
      head += next.value;
      if (head.length >= HEAD_LENGTH) break;
    }
    const { skipped, offset, delimiter } = findHeader(head, path, form);
    let rowOf: ReturnType<typeof rowsUnder<Column>> | undefined;
    lastLine = skipped;
    const parser = parse({
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      trim: true,
      on_record: (cells: string[], { lines }) => {
        lastLine = lines + skipped;
        const row = rowOf?.(cells, lastLine);
        rowOf ??= rowsUnder(cells, form);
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
      form.kind,
      `${path} is not valid CSV in the row that starts at line ${lastLine + 1} (${error.message.split(":")[0]}). A cell with a quotation mark in it needs quotes around it, and the mark doubled.`,
    );
  } finally {
    texts.return(undefined);
  }
}

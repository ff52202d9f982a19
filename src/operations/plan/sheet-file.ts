// The sheet as a file: its columns, and reading it back.

import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf, Stop } from "../../core/errors.ts";
import { type Finding, warning } from "../../core/model/findings.ts";
import { columnKey, readTable, type TableForm } from "../../core/text/csv-table.ts";
import { suggest } from "../../core/text/suggest.ts";
import { type Cells, DECISION_COLUMNS } from "../../plan/decision-cells.ts";
import { undefused } from "../../report/csv.ts";

/** A row that holds a decision. */
export interface SheetRow extends Cells {
  file: string;
  line: number;
  id: string;
  misshapen: boolean;
}

const NAMES = { id: "Id", ...DECISION_COLUMNS };
type Column = keyof typeof NAMES;
const COLUMNS = Object.keys(NAMES) as Column[];

/** Decisions in a column that is not read would be passed over in silence. */
function checkHeader(file: string, header: readonly string[]): void {
  const keys = header.map(columnKey);
  const lettersOf = (text: string): string => [...columnKey(text)].sort().join();
  for (const name of Object.values(NAMES)) {
    const key = columnKey(name);
    const count = keys.filter((each) => each === key).length;
    if (count > 1) throw new Stop("sheet", `${file} has ${count} columns called "${name}". Rename all but one.`);
    const similar = (cell: string): boolean => columnKey(cell) === `${key}s` || lettersOf(cell) === lettersOf(name);
    const other = count === 0 && header.find(similar);
    if (other)
      throw new Stop(
        "sheet",
        `${file} has a column "${other}", which is not read.${suggest(other, [name]) || ` Call it "${name}".`}`,
      );
  }
}

function formOf(file: string): TableForm<Column> {
  return {
    names: Object.fromEntries(COLUMNS.map((column) => [column, columnKey(NAMES[column])])) as Record<Column, string>,
    needs: [["id"], COLUMNS.filter((column) => column !== "id")],
    kind: "sheet",
    missingHeader: `"Id" and one of ${Object.values(DECISION_COLUMNS).join(", ")}. Start from "plan --out", and save the sheet as CSV.`,
    onHeader: (header) => checkHeader(file, header),
  };
}

/** A folder stands for the sheets in it, as `--by-owner` has written them. */
function filesAt(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => /^[^.~].*\.csv$/i.test(name));
  if (names.length === 0) throw new Stop("sheet", `The folder ${path} has no .csv file.`);
  return names.sort().map((name) => join(path, name));
}

/** Returns the rows of a sheet that hold a decision. `findings` gets what is in doubt about the file. */
export async function readSheet(path: string, signal: AbortSignal, findings: Finding[] = []): Promise<SheetRow[]> {
  if (/\.(xlsx?|numbers|ods)$/i.test(path))
    throw new Stop("sheet", `${path} is not a CSV file. Save or export the sheet as CSV, and import that.`);
  const rows: SheetRow[] = [];
  try {
    for (const file of filesAt(path))
      await readTable(
        file,
        formOf(file),
        signal,
        ({ line, values, misshapen }) => {
          const cell = (column: Column): string => undefused(values[column] ?? "").replace(/\s+/g, " ");
          const [id = "", action = "", into = "", title = "", place = "", owner = ""] = COLUMNS.map(cell);
          if (action || into || title || place || owner)
            rows.push({ file, line, id, action, into, title, place, owner, misshapen });
        },
        (remark) => findings.push(warning("encoding", `${file} ${remark}`)),
      );
  } catch (error) {
    if (!/^E[A-Z]+$/.test(codeOf(error))) throw error;
    throw new Stop(
      "sheet",
      `Cannot read ${path} (${codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error)}).`,
    );
  }
  return rows;
}

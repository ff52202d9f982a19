import type { Row, Table } from "../../core/blocks/model.ts";
import type { Lines } from "./lines.ts";
import { parseText } from "./parse-text.ts";
import { attributesOf, isTrue, type Tag, unknownSyntax } from "./syntax.ts";

function tableOf(texts: readonly string[][], headers: Pick<Table, "columnHeader" | "rowHeader">): Table {
  const children = texts.map((cells): Row => ({ type: "table_row", cells: cells.map(parseText) }));
  return { type: "table", width: texts[0]?.length ?? 0, ...headers, children };
}

function cellsIn(line: string): string[] {
  if (!line.endsWith(" |")) throw unknownSyntax(line);
  return line
    .slice(2, -2)
    .split(" | ")
    .map((cell) => cell.replaceAll("\\|", "|"));
}

/** Reads a table of pipes, whose first line has been taken. That line is always a header. */
export function parsePipeTable(lines: Lines, firstLine: string): Table {
  const header = cellsIn(firstLine);
  lines.expect(`|${" --- |".repeat(header.length)}`);
  const rows = [header];
  while (lines.next?.startsWith("| ")) rows.push(cellsIn(lines.take()));
  return tableOf(rows, { columnHeader: true, rowHeader: false });
}

/** Reads a table of tags, whose opening tag has been taken. Its widths are skipped, since they are people's to drag. */
export function parseTableTag(lines: Lines, tag: Tag): Table {
  const attributes = attributesOf(tag, "header-row", "header-column", "fit-page-width");
  const headers = { columnHeader: isTrue(attributes["header-row"]), rowHeader: isTrue(attributes["header-column"]) };
  if (lines.skip("<colgroup>")) lines.takeUntil("</colgroup>", () => attributesOf(lines.takeTag("col"), "width"));
  const rows = lines.takeUntil("</table>", () => {
    lines.expect("<tr>");
    return lines.takeUntil("</tr>", () => {
      const cell = lines.takeTag("td", "th");
      attributesOf(cell);
      return { isHeader: cell.name === "th", text: lines.takeBodyOf(cell) };
    });
  });
  const mayBeHeader = (row: number, column: number): boolean =>
    (row === 0 && headers.columnHeader) || (column === 0 && headers.rowHeader);
  if (rows.some((cells, row) => cells.some(({ isHeader }, column) => isHeader && !mayBeHeader(row, column))))
    throw unknownSyntax("<th>");
  return tableOf(
    rows.map((cells) => cells.map(({ text }) => text)),
    headers,
  );
}

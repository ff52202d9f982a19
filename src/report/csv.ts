import { stringify } from "csv-stringify/sync";

/** A spreadsheet takes a cell that starts with one of these, also after spaces, for a formula. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
}

/** Returns CSV with no formula in it. It has a byte-order mark and CRLF, without which Excel takes it for another encoding. */
export function spreadsheet(header: readonly string[], rows: readonly (readonly string[])[]): string {
  // Where Excel splits at semicolons it ignores the quotes of all but the first cell, so what follows one is defused too.
  const safe = rows.map((row) => row.map((cell) => asText(cell).replace(/([;\t]\s*"?)(?=[=+\-@])/g, "$1'")));
  return stringify([header, ...safe], { bom: true, record_delimiter: "windows", quoted: true });
}

/** Returns the text of a cell that `spreadsheet` may have defused. */
export function undefused(cell: string): string {
  return cell.replace(/^'(?=\s*[=+\-@＝＋－＠])/, "").replace(/([;\t]\s*"?)'(?=[=+\-@])/g, "$1");
}

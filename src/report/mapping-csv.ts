import { stringify } from "csv-stringify/sync";
import type { Report } from "./model.ts";

/** A spreadsheet takes a cell that starts with one of these, also after spaces, for a formula. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
}

/** Returns `mapping.csv`. It has a byte-order mark and CRLF, without which Excel takes it for another encoding. */
export function mappingCsv({ cards, collections }: Report): string {
  const names = new Map(collections.map(({ id, name }) => [id, name]));
  const rows = cards.map(({ id, title, guruUrl, notionUrl, status, leftOut, collectionId }) => [
    id,
    title,
    guruUrl,
    notionUrl ?? "",
    status === "left out" ? `${status} (${leftOut})` : status,
    names.get(collectionId) ?? "",
  ]);
  const header = ["Guru ID", "Title", "Guru URL", "Notion URL", "Status", "Collection"];
  // Where Excel splits at semicolons it ignores the quotes of all but the first cell, so what follows one is defused too.
  const safe = rows.map((row) => row.map((cell) => asText(cell).replace(/([;\t]\s*"?)(?=[=+\-@])/g, "$1'")));
  return stringify([header, ...safe], { bom: true, record_delimiter: "windows", quoted: true });
}

import { Marked } from "marked";
import { CARD_LIMITS, tooDeep } from "./card-limits.ts";

const marked = new Marked({ gfm: true, async: false });

const DELIMITER_ROW = /^ {0,3}\|?\s*:?-+:?\s*(\|\s*:?-+:?\s*)*\|?\s*$/;

function countCells(line: string): number {
  return line
    .trim()
    .replace(/^\||(?<!\\)\|$/g, "")
    .split(/(?<!\\)\|/).length;
}

/** GFM drops the cells of a row that has more than the header, so the header is widened first. */
function widenTables(markdown: string): string {
  const lines = markdown.split(/\r\n?|\n/);
  let fenced = false;
  let tableEnd = 0;
  lines.forEach((line, index) => {
    if (/^\s*(```|~~~)/.test(line)) fenced = !fenced;
    const header = lines[index - 1];
    if (fenced || index < tableEnd || !header || !line.includes("|") || !DELIMITER_ROW.test(line)) return;
    let missing = 0;
    for (tableEnd = index + 1; lines[tableEnd]?.trim(); tableEnd++) {
      missing = Math.max(missing, countCells(lines[tableEnd] ?? "") - countCells(line));
    }
    if (missing === 0) return;
    lines[index - 1] = header.replace(/\|?\s*$/, "|") + " |".repeat(missing);
    lines[index] = line.replace(/\|?\s*$/, "|") + "-|".repeat(missing);
  });
  return lines.join("\n");
}

const TOO_DEEP = new RegExp(
  `^(?: {0,3}(?:>|[-*+] )){${CARD_LIMITS.nesting}}|^ {${CARD_LIMITS.nesting * 2},}(?:[-*+]|\\d+\\.) `,
  "m",
);

export function markdownToHtml(markdown: string): string {
  if (TOO_DEEP.test(markdown)) throw tooDeep();
  try {
    return marked.parse(widenTables(markdown), { async: false });
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}

// Reads what one row of a Card Manager CSV says of its card, also after a spreadsheet has saved it.

import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { isUuid, parseGuruLink } from "../../core/model/guru-urls.ts";
import type { Details, Person } from "../../core/model/items.ts";
import { type DateOrder, dateFault, parseDate } from "../../core/text/dates.ts";
import { quote } from "../../core/text/text.ts";
import { yesOrNo } from "../../core/text/yes-no.ts";
import type { CsvRow } from "./csv-table.ts";
import { slugIn } from "./identity.ts";

export const DATES = ["created", "modified", "lastVerified", "nextVerification"] as const;
const EXCEL_CELL = 32_767;

const STATES: Record<string, string> = {
  VERIFIED: "TRUSTED",
  UNVERIFIED: "NEEDS_VERIFICATION",
  UNTRUSTED: "NEEDS_VERIFICATION",
};

export function names(cell: string | undefined): string[] | undefined {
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

const PRIVATE = /priv[aéè]|prywat|restri|author|individual/i;
const SHARED = /^(team|collection|public|everyone|all members)\b/i;

/** Any other word may mean either. */
export function saysWhoMayRead({ values: { sharing = "" } }: CsvRow): boolean {
  return PRIVATE.test(sharing) || SHARED.test(sharing);
}

/** Returns undefined for a word that is not known. Such a card counts as archived, so that it is not published by mistake. */
export function isArchived(cell: string): boolean | undefined {
  if (/^(archiv(ed|iert|ée?|ad[oa]))$/i.test(cell)) return true;
  return /^([-–—]|n\/a|null|none|active|live|published|(not |un)archived)$/i.test(cell) ? false : yesOrNo(cell);
}

export function detailsOf({ values, line }: CsvRow, order: DateOrder | undefined, findings: Finding[]): Details {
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
    archived: values.archived ? (isArchived(values.archived) ?? true) : undefined,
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

export function guruIdOf({ values }: CsvRow): string | undefined {
  const linked = parseGuruLink(values.link ?? "")?.refs[0]?.replace(/^\w+:/, "");
  const id = values.id || linked;
  return id && isUuid(id) ? id.toLowerCase() : id;
}

/** A spreadsheet takes a cell that begins with `-`, `+` or `=` for a formula, and saves its error in the text's place. */
const FORMULA_ERROR = /^(#[¿¡]?\p{Lu}[\p{Lu}\p{Lo}\d/_ ]*[?!]|#\p{Lo}+[?!]|#N\/?[ADV]|(Err|Fehler):\d{3})$/u;

export function faultsOf({ values, line, misshapen }: CsvRow, file: string): Finding[] {
  const length = values.content?.length ?? 0;
  const lostToFormula = (column: "title" | "content"): string | false =>
    FORMULA_ERROR.test(values[column]?.trim() ?? "") &&
    `Its ${column} at line ${line} of ${file} is ${quote(values[column] ?? "")}, which a spreadsheet writes for a text that it took for a formula. Use the CSV as Guru wrote it, or the API.`;
  const [title, content] = [lostToFormula("title"), lostToFormula("content")];
  return [
    // A title such as "#WIN!" may be meant.
    title !== false && warning("csv-row", title),
    content !== false && problem("csv-row", content),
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

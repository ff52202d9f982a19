import { readDateWords } from "./date-words.ts";

export type DateOrder = "day-first" | "month-first";

/** A date is read as an ISO 8601 day or a time in UTC, or else has a fault that says why not. */
export type ParsedDate = { iso: string } | { fault: "ambiguous" | "unreadable" };

const TIME =
  /(?:(?<=\d)T|(?<![\d:]))(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?!\d) ?([ap]\.?m\.?)? ?(?:(?:Z|UTC|GMT)\b)? ?(?:([+-])(\d\d):?(\d\d)?$)?/i;
/** No date has more characters than this, also with its weekday and time in words. */
const LONGEST = 100;
const NUMERIC = /^(\d{1,2})([./-])\s?(\d{1,2})\2\s?(\d{4}|\d\d)$/;
const YEAR_FIRST = /^(\d{4})[./-] ?(\d{1,2})[./-] ?(\d{1,2})$|^((?:19|20)\d\d)(\d\d)(\d\d)$/;

/** Returns a date without its time, and without the words before its first digit and after its last. */
function dayIn(text: string): string {
  return /\d.*\d/.exec(text.replace(TIME, " "))?.[0] ?? "";
}

function fullYear(year: string): number {
  return year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
}

/** The order that a date such as 31/01/2026 proves. Dates with full stops have the day first wherever they are used. */
function provenOrder(day: string): DateOrder | undefined {
  const [, first, separator, second] = NUMERIC.exec(day) ?? [];
  if (Number(second) > 12) return "month-first";
  return Number(first) > 12 || separator === "." ? "day-first" : undefined;
}

/** Returns the order that a file's dates agree on, if any of them tells. */
export function inferDateOrder(values: Iterable<string>): DateOrder | undefined {
  const orders = new Set<DateOrder | undefined>();
  for (const value of values) if (value.length <= LONGEST) orders.add(provenOrder(dayIn(plainly(value))));
  orders.delete(undefined);
  return orders.size === 1 ? [...orders][0] : undefined;
}

function dayInFigures(day: string, order: DateOrder | undefined): number[] | "ambiguous" | undefined {
  const yearFirst = YEAR_FIRST.exec(day);
  if (yearFirst) return yearFirst.slice(1).filter(Boolean).map(Number);
  const [, first, , second, year] = NUMERIC.exec(day) ?? [];
  if (!first || !second || !year) return undefined;
  const known = provenOrder(day) ?? order ?? (Number(first) === Number(second) ? "day-first" : undefined);
  if (!known) return "ambiguous";
  return [fullYear(year), ...(known === "day-first" ? [second, first] : [first, second]).map(Number)];
}

function dayAround(month: number | undefined, text: string): number[] | undefined {
  const numbers = text.match(/\d+/g) ?? [];
  const [day = "", last = ""] = numbers[0]?.length === 4 ? numbers.toReversed() : numbers;
  if (!month || numbers.length !== 2 || day.length > 2 || !/^(\d\d){1,2}$/.test(last)) return undefined;
  const isThai = last.length === 2 && /\p{sc=Thai}/u.test(text);
  return [isThai ? 2500 + Number(last) : fullYear(last), month, Number(day)];
}

/** The first year of a Japanese era is the one after this. */
const ERAS: Record<string, number> = { 令和: 2018, 平成: 1988, 昭和: 1925, 民國: 1911, 民国: 1911 };

/** Returns a date with the digits 0 to 9, and with other languages' marks between its figures as English ones. */
function plainly(value: string): string {
  return value
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[٠-٩۰-۹๐-๙]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[०-९০-৯]/g, (digit) => String((digit.charCodeAt(0) % 16) - 6))
    .replace(/\s+/g, " ")
    .replace(
      /^(令和|平成|昭和|民[國国]) ?(\d+|元)/,
      (_, era: string, year: string) => `${(ERAS[era] ?? 0) + (Number(year) || 1)}`,
    )
    .replace(/^(\d{4}) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日号일]? ?(\(.\)|.曜日|星期.|.요일)?/, "$1-$2-$3 ")
    .replace(/(\d+) (?:tháng|thg) (\d+),? (?:năm )?(\d{4})/, "$3-$2-$1")
    .replace(/(\d+)(?:[時时시点] ?| ?h ?)(\d\d)(?:[分분]| min)?(?: ?(\d\d) ?[秒초s])?(?!\d)/, (_, ...parts) =>
      parts.slice(0, 3).filter(Boolean).join(":"),
    )
    .trim()
    .replace(/(?<=\d\D+\d+\D* )\d\d?(\.\d\d){1,2}$/, (time) => time.replaceAll(".", ":"));
}

/** Reads the usual spellings of a date. A time without a zone is taken as UTC. */
export function parseDate(value: string, order?: DateOrder): ParsedDate {
  if (value.length > LONGEST) return { fault: "unreadable" };
  const text = plainly(value);
  const time = TIME.exec(text);
  const inFigures = dayInFigures(dayIn(text), order);
  const rest = text.replace(TIME, " $5 ");
  const words = readDateWords(rest, !inFigures);
  // The name of a zone, such as CET, may be a short word in some language.
  const hasZoneName = time && /^\W*[a-z]{1,3}t\b/i.test(text.slice(time.index + time[0].length));
  const hasSigns = inFigures && /[^\p{L}\p{M} .,،()]/u.test(rest.replace(dayIn(text), ""));
  // "26. 3. 25." has the year first in Korea, and last in Serbia.
  const hasTwoYears = /^\d\d\. \d+\. \d\d\./.test(text);
  if (!words || hasZoneName || hasSigns || hasTwoYears) return { fault: "unreadable" };
  const parts = inFigures ?? dayAround(words.month, rest);
  if (parts === "ambiguous") return { fault: "ambiguous" };
  const [written = 0, month = 0, day = 0] = parts ?? [];
  // Thailand counts its years from 543 BC. Those around 1400 are of the Islamic or Persian calendar, with other months.
  const year = written >= 2400 && written < 2700 ? written - 543 : written;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (!parts || year < 1500 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day)
    return { fault: "unreadable" };
  if (!time) return { iso: date.toISOString().slice(0, 10) };
  const [, hour, minute, second = 0, fraction = 0, , sign, zoneHours = 0, zoneMinutes = 0] = time;
  const { half } = words;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 60) return { fault: "unreadable" };
  const hours = half ? (Number(hour) % 12) + (half === "pm" ? 12 : 0) : Number(hour);
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  date.setUTCHours(hours, Number(minute) - offset, Number(second), Math.round(Number(`0.${fraction}`) * 1000));
  return { iso: date.toISOString() };
}

export function dateFault(value: string, fault: "ambiguous" | "unreadable"): string {
  if (fault === "unreadable") return `"${value}" is not a date that can be read`;
  return `"${value}" could have the day or the month first; set "dateOrder" to "day-first" or "month-first"`;
}

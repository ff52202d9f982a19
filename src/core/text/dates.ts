import { monthIn } from "./month-names.ts";

export type DateOrder = "day-first" | "month-first";

/** A date is read as an ISO 8601 day or a time in UTC, or else has a fault that says why not. */
export type ParsedDate = { iso: string } | { fault: "ambiguous" | "unreadable" };

const TIME =
  /(?:T|,?\s+(?:at\s+)?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/i;
const NUMERIC = /^(\d{1,2})([./-])\s?(\d{1,2})\2\s?(\d{4}|\d\d)(?:\.| ?[гr]\.)?$/;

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
  for (const value of values) orders.add(provenOrder(plainly(value).replace(TIME, "")));
  orders.delete(undefined);
  return orders.size === 1 ? [...orders][0] : undefined;
}

function parseDay(text: string, order: DateOrder | undefined): number[] | "ambiguous" | undefined {
  const yearFirst =
    /^(\d{4})[./-] ?(\d{1,2})[./-] ?(\d{1,2})\.?$/.exec(text) ?? /^((?:19|20)\d\d)(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return yearFirst.slice(1).map(Number);
  const [, first, , second, year] = NUMERIC.exec(text) ?? [];
  if (first && second && year) {
    const known = provenOrder(text) ?? order ?? (Number(first) === Number(second) ? "day-first" : undefined);
    if (!known) return "ambiguous";
    return [fullYear(year), ...(known === "day-first" ? [second, first] : [first, second]).map(Number)];
  }
  const named = monthIn(text);
  const numbers = text.match(/\d+/g) ?? [];
  const [day = "", last = ""] = numbers[0]?.length === 4 ? numbers.toReversed() : numbers;
  if (!named || numbers.length !== 2 || day.length > 2 || !/^(\d\d){1,2}$/.test(last)) return undefined;
  const isThai = last.length === 2 && /\p{sc=Thai}/u.test(text);
  return [isThai ? 2500 + Number(last) : fullYear(last), named, Number(day)];
}

/** The first year of a Japanese era is the one after this. */
const ERAS: Record<string, number> = { 令和: 2018, 平成: 1988, 昭和: 1925, 民國: 1911, 民国: 1911 };

/** Returns a date with the digits 0 to 9, and with East Asian marks for its parts as English ones. */
function plainly(value: string): string {
  return value
    .normalize("NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/[٠-٩۰-۹๐-๙]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(
      /^(令和|平成|昭和|民[國国]) ?(\d+|元)/,
      (_, era: string, year: string) => `${(ERAS[era] ?? 0) + (Number(year) || 1)}`,
    )
    .replace(/^(\d{4}) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日号일]? ?(\(.\)|.曜日|星期.|.요일)?/, "$1-$2-$3 ")
    .replace(/(\d+)[時时시点] ?(\d\d)[分분]/, "$1:$2")
    .replace(
      /(午前|上午|오전|(午後|下午|오후)) ?(\d+:[\d:]+)/,
      (_, __, later, time: string) => ` ${time} ${later ? "pm" : "am"}`,
    )
    .replace(/ (um|à|a las|às|om|kl\.?|в) (?=\d+:)|(?<=:\d\d) (Uhr|h)$/g, " ")
    .replace(/\s+/g, " ")
    .trim();
}

/** Reads the usual spellings of a date. A time without a zone is taken as UTC. */
export function parseDate(value: string, order?: DateOrder): ParsedDate {
  const text = plainly(value);
  const time = TIME.exec(text);
  const parts = parseDay(time ? text.slice(0, time.index) : text, order);
  if (parts === "ambiguous") return { fault: "ambiguous" };
  const [written = 0, month = 0, day = 0] = parts ?? [];
  // Thailand counts its years from 543 BC. Those around 1400 are of the Islamic or Persian calendar, with other months.
  const year = written >= 2400 && written < 2700 ? written - 543 : written;
  const date = new Date(Date.UTC(year, month - 1, day));
  if (!parts || year < 1500 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day)
    return { fault: "unreadable" };
  if (!time) return { iso: date.toISOString().slice(0, 10) };
  const [, hour, minute, second = 0, fraction = 0, half, sign, zoneHours = 0, zoneMinutes = 0] = time;
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 60) return { fault: "unreadable" };
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  date.setUTCHours(hours, Number(minute) - offset, Number(second), Math.round(Number(`0.${fraction}`) * 1000));
  return { iso: date.toISOString() };
}

export function dateFault(value: string, fault: "ambiguous" | "unreadable"): string {
  if (fault === "unreadable") return `"${value}" is not a date that can be read`;
  return `"${value}" could have the day or the month first; set "dateOrder" to "day-first" or "month-first"`;
}

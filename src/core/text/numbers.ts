export type DecimalMark = "." | ",";

export type ParsedNumber = { number: number } | { fault: "ambiguous" | "unreadable" };

const UNITS = /^(?:\p{Sc}|[A-Z]{1,2}\p{Sc}|[A-Z]{3}\b)|(?:\p{Sc}|%|\b[A-Z]{3})$/gu;

/**
 * Returns the value of digits with this decimal mark, or undefined if the other mark, spaces or apostrophes do not
 * group them properly.
 */
function readWith(digits: string, mark: DecimalMark): number | undefined {
  const [whole = "", fraction, ...more] = digits.split(mark);
  const isWhole = /^\d*$/.test(whole) || /^[1-9]\d{0,2}(?:([.,' ])\d{2,3})*[.,' ]\d{3}$/.test(whole);
  if (!isWhole || more.length > 0 || !/^\d+$/.test(fraction ?? whole.replace(/\D/g, ""))) return undefined;
  return Number(`${whole.replace(/\D/g, "")}.${fraction ?? 0}`);
}

/** Reads `1,234.50`, `1.234,50`, `€ 1 234` and their like. `1.234` can be read two ways, and needs the `mark`. */
export function parseNumber(text: string, mark?: DecimalMark): ParsedNumber {
  const plain = text.normalize("NFKC").replace(/[−–]/g, "-").replace(/’/g, "'").trim();
  const negative = /^\(.*\)$|^[^\d]*-/.test(plain);
  const digits = plain
    .replace(/^\((.*)\)$/, "$1")
    .replace(/^([^\d]*)[+-]/, "$1")
    .trim()
    .replace(UNITS, "")
    .trim();
  const [withStop, withComma] = [readWith(digits, "."), readWith(digits, ",")];
  const isAmbiguous = withStop !== undefined && withComma !== undefined && withStop !== withComma;
  if (isAmbiguous && !mark) return { fault: "ambiguous" };
  const number = isAmbiguous && mark === "," ? withComma : (withStop ?? withComma);
  // Past this a JSON number has other digits than the card.
  if (number === undefined || number > Number.MAX_SAFE_INTEGER) return { fault: "unreadable" };
  return { number: negative ? -number : number };
}

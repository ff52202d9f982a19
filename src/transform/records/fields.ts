import { acceptedUrl } from "../../core/blocks/links.ts";
import type { GuruLink, Span } from "../../core/blocks/model.ts";
import { plainText } from "../../core/blocks/tree.ts";
import type { RowSettings } from "../../core/config/schema.ts";
import { dateFault, parseDate } from "../../core/text/dates.ts";
import { parseNumber } from "../../core/text/numbers.ts";
import { quote } from "../../core/text/text.ts";
import { yesOrNo } from "../../core/text/yes-no.ts";
import type { FieldSpec } from "../../plan/database-specs.ts";
import { emptyValue } from "../../plan/refused-content.ts";
import type { FieldValue } from "../../state/index.ts";

export interface FieldContext extends Pick<RowSettings, "dateOrder" | "decimalMark"> {
  /** Returns the card that a link leads to, if it is a row of that database. */
  linked(databaseKey: string, link: GuruLink): string | undefined;
  /** Returns the rows of a database that have this title. */
  titled(databaseKey: string, title: string): string[];
  /** This is told why a value, or a part of it, is left out. */
  fault(reason: string): void;
}

/** People write one of these to say that there is no value. */
const NOTHING = /^([-–—]*|n\/a|tbd)$/i;

function listed(text: string): string[] {
  return text
    .split(/[,;\n]/)
    .map((part) => part.replace(/^[\s•◦]+/, "").trim())
    .filter(Boolean);
}

function relation(databaseKey: string, spans: readonly Span[], context: FieldContext): string[] {
  const ids = spans.flatMap(({ guru }) => (guru && context.linked(databaseKey, guru)) || []);
  const rest = spans.map((span) => (span.guru && context.linked(databaseKey, span.guru) ? "\n" : span.text)).join("");
  // A title may have a comma in it.
  const titles = rest
    .split("\n")
    .flatMap((line) => (context.titled(databaseKey, line).length > 0 ? [line] : listed(line)));
  for (const title of titles.filter((each) => !/^(and|&)$/i.test(each))) {
    const matches = context.titled(databaseKey, title);
    if (matches.length === 1) ids.push(...matches);
    else
      context.fault(
        `${matches.length === 0 ? "no card" : "more than one card"} of the related database is called ${quote(title)}`,
      );
  }
  return [...new Set(ids)];
}

/** Returns the value if the text parses. If not, it returns why, or undefined if there is no more to say than that. */
function parse(
  spec: FieldSpec,
  spans: readonly Span[],
  text: string,
  context: FieldContext,
): FieldValue | string | undefined {
  const { type } = spec;
  const link = spans.find(({ url }) => url)?.url;
  switch (type) {
    case "title":
    case "rich_text":
      return { type, value: text };
    case "select":
    case "status":
      return text.includes("\n") ? undefined : { type, value: text };
    case "multi_select":
    case "people":
      return { type, value: listed(text) };
    case "relation":
      return spec.to ? { type, value: relation(spec.to, spans, context) } : undefined;
    case "checkbox": {
      const value = yesOrNo(text);
      return value === undefined ? undefined : { type, value };
    }
    case "url": {
      const value =
        link ??
        (/\s/.test(text)
          ? undefined
          : acceptedUrl(text.replace(/^(?=[\w-]+(\.[\w-]+)*\.[a-z]{2,}(\/|$))/i, "https://")));
      return value ? { type, value } : undefined;
    }
    case "email": {
      const value = [text, link?.replace(/^mailto:|\?.*/g, "")].find(
        (each) => each && /^[^\s@,;]+@[^\s@,;]+\.\w+$/.test(each),
      );
      return value && value.length <= 100 ? { type, value } : undefined;
    }
    case "phone_number":
      return /^[+(\d][\d ()./-]{3,40}((x|ext\.?) ?\d{1,8})?$/i.test(text) ? { type, value: text } : undefined;
    case "date": {
      const date = parseDate(text, context.dateOrder);
      return "iso" in date ? { type, value: date.iso } : dateFault(text.slice(0, 60), date.fault);
    }
    case "number": {
      const parsed = parseNumber(text, context.decimalMark);
      if ("number" in parsed)
        return { type, value: spec.format === "percent" && text.endsWith("%") ? parsed.number / 100 : parsed.number };
      return parsed.fault === "ambiguous"
        ? `${quote(text)} could have a decimal mark or a thousands mark; set "decimalMark" to "." or ","`
        : undefined;
    }
  }
}

/** Returns the typed value of a field. One that does not parse is empty: the card's text has it either way. */
export function readField(spec: FieldSpec, spans: readonly Span[], context: FieldContext): FieldValue {
  const text = plainText(spans)
    .replace(/[\u200b\ufeff]/g, "")
    .replaceAll("\u00a0", " ")
    .trim();
  if (text === "" || (spec.type !== "rich_text" && NOTHING.test(text))) return emptyValue(spec.type);
  const value = parse(spec, spans, text, context);
  if (typeof value === "object") return value;
  context.fault(value ?? `${quote(text)} cannot be read as ${spec.type.replace("_", " ")}`);
  return emptyValue(spec.type);
}

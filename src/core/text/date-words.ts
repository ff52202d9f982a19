// `Intl` knows how each language writes a date, so its words are learnt from there.

const LANGUAGES =
  `de fr fr-CA es pt it nl sv da nb fi is pl cs sk sl hr hu ro bg ru sr uk el tr et lv lt ca id ms fil vi th hi bn
  he ar ja ko zh zh-TW`.split(/\s+/);

/** People and programs write these in a date of any language, though `Intl` does not. */
const FILLERS = "st nd rd th at of the er o del den weds uhr h".split(" ");

function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .normalize("NFKD")
      // The accents of Latin letters are often left out. Full stops stand within "p.m." and within a Thai month.
      .replace(/(?<=[a-z])\p{M}|(?<=\p{sc=Thai})\.|(?<=(?<!\p{L})\p{L})\. ?(?=\p{L}(?!\p{L}))/gu, "")
      .match(/[\p{L}\p{M}]+/gu) ?? []
  );
}

type Half = "am" | "pm";

interface Language {
  months: Map<string, number>;
  halves: Map<string, Half>;
  /** The other words in its dates: the days of the week, and such as the "de" of "25 de marzo". */
  others: Set<string>;
}

const FORMS: Intl.DateTimeFormatOptions[] = [
  { month: "long" },
  { month: "short" },
  { weekday: "short", day: "numeric", month: "short", year: "numeric" },
  { dateStyle: "long", timeStyle: "medium" },
  { dateStyle: "full", timeStyle: "short", hour12: true },
  { day: "numeric", month: "numeric", year: "numeric", hour: "numeric", minute: "numeric", second: "numeric" },
];

function learn(locale: string): Language {
  const halves = new Map<string, Half>(Object.entries({ am: "am", pm: "pm" } as const));
  const language: Language = { months: new Map(), halves, others: new Set(FILLERS) };
  for (const form of FORMS) {
    const format = new Intl.DateTimeFormat(locale, { ...form, calendar: "gregory", timeZone: "UTC" });
    // The firsts of a year's months fall on every day of the week. The hour goes round the clock with them.
    for (let month = 0; month < 12; month++) {
      const parts = format.formatToParts(Date.UTC(2024, month, 1, 2 * month));
      const wordIn = (part: string): string | undefined =>
        wordsOf(parts.find(({ type, value }) => type === part && !/\p{N}/u.test(value))?.value ?? "").at(-1);
      const [name, half] = [wordIn("month"), wordIn("dayPeriod")];
      const words = wordsOf(parts.map(({ value }) => value).join(""));
      // Hebrew joins its "in" to the month.
      const named = name && words.findLast((word) => word.endsWith(name));
      if (named) language.months.set(named, month + 1);
      if (half) halves.set(half, month < 6 ? "am" : "pm");
      for (const [at, word] of words.entries())
        if (word !== half && at !== words.lastIndexOf(named ?? "")) language.others.add(word);
    }
  }
  return language;
}

const learnt = new Map<string, Language>();

export interface DateWords {
  /** From 1 to 12. */
  month?: number;
  half?: Half;
}

function readIn(locale: string, words: readonly string[], hasMonth: boolean): DateWords | undefined {
  const language = learnt.get(locale) ?? learn(locale);
  learnt.set(locale, language);
  const isShortFor = (word: string, name: string): boolean =>
    name === word || (word.length > 2 && name.startsWith(word));
  const monthOf = (word = ""): number | undefined => {
    const months = [...language.months].filter(([name]) => isShortFor(word, name));
    return new Set(months.map(([, month]) => month)).size === 1 ? months[0]?.[1] : undefined;
  };
  const isOther = (word: string): boolean =>
    language.halves.has(word) ||
    [...language.others].some((other) => other === word || (word.length > 1 && other.startsWith(word)));
  // A day of the week comes before the month, and may be spelt like one: "mar, 3 feb 2026".
  const at = hasMonth ? words.findLastIndex((word) => monthOf(word)) : -1;
  if ((hasMonth && at < 0) || !words.every((word, index) => index === at || isOther(word))) return undefined;
  return { month: monthOf(words[at]), half: words.map((word) => language.halves.get(word)).find(Boolean) };
}

/**
 * Returns what the words of a date say. They have to be of one language, and to name a month if `hasMonth` says so.
 * Where languages other than English disagree, there is no answer.
 */
export function readDateWords(date: string, hasMonth: boolean): DateWords | undefined {
  const words = wordsOf(date.replace(/พ\.ศ\./, ""));
  if (words.length === 0) return hasMonth ? undefined : {};
  if (words.length > 8) return undefined;
  const english = readIn("en", words, hasMonth);
  if (english) return english;
  const [first, ...more] = LANGUAGES.flatMap((locale) => readIn(locale, words, hasMonth) ?? []);
  return more.every(({ month, half }) => month === first?.month && half === first?.half) ? first : undefined;
}

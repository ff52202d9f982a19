const LANGUAGES = "de fr es pt it nl sv da nb fi is pl cs sk sl hr hu ro bg ru uk el tr et lv lt ca id ms th hi he ar";

function wordsOf(text: string): string[] {
  const folded = text.toLowerCase().normalize("NFD");
  // The accents of Latin letters are often left out. Thai shortens a month with full stops within it.
  return folded.replace(/(?<=[a-z])\p{M}|(?<=\p{sc=Thai})\./gu, "").match(/[\p{L}\p{M}]+/gu) ?? [];
}

interface Language {
  months: Map<string, number>;
  /** The other words in its dates: the days of the week, and such as the "de" of "25 de marzo". */
  others: Set<string>;
}

function learn(locale: string): Language {
  const language: Language = { months: new Map(), others: new Set("st nd rd th of the er o del den weds".split(" ")) };
  for (const form of ["long", "short"] as const) {
    const common = { month: form, calendar: "gregory", timeZone: "UTC" };
    const formats = [common, { ...common, weekday: form, day: "numeric", year: "numeric" } as const].map(
      (options) => new Intl.DateTimeFormat(locale, options),
    );
    // The firsts of a year's months fall on every day of the week.
    for (let month = 0; month < 12; month++)
      for (const { type, value } of formats.flatMap((format) => format.formatToParts(Date.UTC(2024, month)))) {
        const words = wordsOf(value);
        const name = type === "month" ? words.pop() : undefined;
        for (const word of words) language.others.add(word);
        if (name) language.months.set(name, month + 1);
      }
  }
  return language;
}

const learnt = new Map<string, Language>();

function monthInLanguage(words: readonly string[], locale: string): number | undefined {
  const language = learnt.get(locale) ?? learn(locale);
  learnt.set(locale, language);
  const monthOf = (word: string): number | undefined => {
    const months = [...language.months].filter(([name]) => name === word || (word.length > 2 && name.startsWith(word)));
    return new Set(months.map(([, month]) => month)).size === 1 ? months[0]?.[1] : undefined;
  };
  const isOther = (word: string): boolean => [...language.others].some((other) => other.startsWith(word));
  // A day of the week comes before the month, and may be spelt like one: "mar, 3 feb 2026".
  const at = words.findLastIndex(monthOf);
  return at >= 0 && words.every((word, index) => index === at || isOther(word)) ? monthOf(words[at] ?? "") : undefined;
}

/** Returns the month, from 1 to 12, that a date names in words. Where languages other than English disagree, it has none. */
export function monthIn(date: string): number | undefined {
  const words = wordsOf(date.replace(/พ\.ศ\./, ""));
  if (words.length === 0 || words.length > 5) return undefined;
  const english = monthInLanguage(words, "en");
  if (english) return english;
  const months = new Set(LANGUAGES.split(" ").flatMap((locale) => monthInLanguage(words, locale) ?? []));
  return months.size === 1 ? [...months][0] : undefined;
}

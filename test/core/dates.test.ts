import { expect, test } from "vitest";
import { inferDateOrder, parseDate } from "../../src/core/text/dates.ts";

test.each([
  ["2026-03-04T05:06:07.089+0200", { iso: "2026-03-04T03:06:07.089Z" }],
  ["Wednesday, March 4th, 2026 at 12:30 am", { iso: "2026-03-04T00:30:00.000Z" }],
  ["4-Mar-26", { iso: "2026-03-04" }],
  ["04.03.2026", { iso: "2026-03-04" }],
  ["04/04/2026", { iso: "2026-04-04" }],
  ["03/04/2026", { fault: "ambiguous" }],
  ["2026-02-30", { fault: "unreadable" }],
  ["soon", { fault: "unreadable" }],
  ...[
    ...["2026年3月25日", "２０２６年３月２５日(水)", "令和8年3月25日", "2026년 3월 25일", "2026. 3. 25.", "٢٥/٠٣/٢٠٢٦"],
    ...["25. März 2026", "Mi., 25. Marz 2026", "25 de marzo de 2026", "mercredi 25 mars 2026", "25 марта 2026 г."],
    ...[
      "2026. március 25.",
      "25 marca 2026",
      "25. maaliskuuta 2026",
      "25 Mart 2026",
      "25 mrt. 2026",
      "Weds 25 Mar 2026",
    ],
    ...["25/3/2569", "2569-03-25", "25 มีนาคม พ.ศ. 2569", "25 มี.ค. 69"],
  ].map((text) => [text, { iso: "2026-03-25" }]),
  ["29/2/2567", { iso: "2024-02-29" }],
  ["Sept 4, 2026", { iso: "2026-09-04" }],
  ["mar, 3 feb 2026", { iso: "2026-02-03" }],
  ["25. März 2026 um 15:30 Uhr", { iso: "2026-03-25T15:30:00.000Z" }],
  ["2026/03/25 午後3:30", { iso: "2026-03-25T15:30:00.000Z" }],
  ["25.3.2026 14.30", { iso: "2026-03-25T14:30:00.000Z" }],
  ["25. 3.26", { iso: "2026-03-25" }],
  // Slovene shortens Thursday to "čet.", and a zone's name is no such word.
  ["25.3.2026 14:30 CET", { fault: "unreadable" }],
  ["before 25.3.2026", { fault: "unreadable" }],
  ["26. 3. 25.", { fault: "unreadable" }],
  ["25 août 2026 at 14:30", { iso: "2026-08-25T14:30:00.000Z" }],
  ["< 25.3.2026", { fault: "unreadable" }],
  // This is November in Czech and October in Croatian.
  ["3 listopad 2026", { fault: "unreadable" }],
  ["1405/01/05", { fault: "unreadable" }],
  ["before 25 March 2026", { fault: "unreadable" }],
])("the date %s is read as %o", (text, parsed) => {
  expect(parseDate(text)).toEqual(parsed);
});

const LOCALES =
  `en-US en-GB de fr fr-CA es es-MX pt it nl sv da nb fi pl cs sl hr sr hu ro bg ru uk el tr et lv lt ca id ms fil
  vi th hi bn he ar-EG ja ko zh zh-TW`.split(/\s+/);

test.each(LOCALES)("a date and time are read as %s writes them", (locale) => {
  const moment = new Date("2026-03-25T14:30:00Z");
  const write = (options) => moment.toLocaleString(locale, { ...options, timeZone: "UTC" });
  const withTime = [{}, ...["medium", "long", "full"].map((dateStyle) => ({ dateStyle, timeStyle: "short" }))];
  expect(withTime.map(write).filter((text) => parseDate(text).iso !== moment.toISOString())).toEqual([]);
  expect(parseDate(write({ dateStyle: "long" }))).toEqual({ iso: "2026-03-25" });
});

test("a file's dates tell their order only if they agree", () => {
  expect(inferDateOrder(["03/04/2026 2:30 μ.μ.", "13/04/2026 2:30 μ.μ."])).toBe("day-first");
  expect([inferDateOrder(["03/04/2026", "13/04/2026"]), inferDateOrder(["04/13/2026", "13/04/2026"])]).toEqual([
    "day-first",
    undefined,
  ]);
});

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
])("the date %s is read as %o", (text, parsed) => {
  expect(parseDate(text)).toEqual(parsed);
});

test("a file's dates tell their order only if they agree", () => {
  expect([inferDateOrder(["03/04/2026", "13/04/2026"]), inferDateOrder(["04/13/2026", "13/04/2026"])]).toEqual([
    "day-first",
    undefined,
  ]);
});

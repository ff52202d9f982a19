// The live status of a row, and the views that go by it.
import { expect, test } from "vitest";
import { DATABASE, withAnn } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

const DAY = 86_400_000;

/** The sandbox works out no formula. This does, for the few functions that ours use. Dates are given in days from today. */
function evaluate(expression, values) {
  const today = Math.floor(Date.now() / DAY) * DAY;
  const read = (name) => (/Last|Next/.test(name) && name in values ? today + values[name] * DAY : values[name]);
  const functions = {
    prop: read,
    iff: (test, yes, no) => (test ? yes : no),
    empty: (value) => value === undefined || Number.isNaN(value),
    dateAdd: (date, days) => date + days * DAY,
    parseDate: Date.parse,
    now: Date.now,
  };
  const words = { "if(": "iff(", " or ": " || ", " and ": " && ", "not empty": "!empty" };
  const code = expression.replace(/if\(| or | and |not empty/g, (word) => words[word]);
  return new Function(...Object.keys(functions), `return ${code}`)(...Object.values(functions));
}

const viewOf = (world, name) => world.notion.store.views.find((view) => view.name === name);
const isLive = (filter) => JSON.stringify(filter).includes('"formula"');

test("the status follows the dates, and setting Last Verified is all that a review takes", async () => {
  const world = withAnn();
  await world.run("migrate", DATABASE);
  const { expression } = world.notion.property("Review Status");
  const cases = [
    ["Verified", { last: -10, interval: 90 }, "Verified"],
    ["Verified", { last: -100, interval: 90, next: -10 }, "Overdue"],
    ["Verified", { last: 0, interval: 90, next: -10 }, "Verified"],
    ["Verified", { last: -100, next: -10 }, "Overdue"],
    ["Verified", { last: 0, next: -10 }, "Verified"],
    ["Verified", {}, "Verified"],
    ["Needs Review", { last: -100, interval: 90 }, "Overdue"],
    ["Needs Review", { last: -10, interval: 90, changed: -20 }, "Needs Review"],
    ["Needs Review", { last: 0, interval: 90, changed: 5 }, "Needs Review"],
    ["Needs Review", { interval: 90 }, "Needs Review"],
    ["Needs Review", { last: 0, interval: 90, changed: -20 }, "Verified"],
    ["Not Tracked", { last: -100, interval: 90 }, "Not Tracked"],
    ["Not Tracked", { last: 0, interval: 90 }, "Verified"],
  ];
  const names = {
    last: "Last Verified",
    next: "Next Verification",
    changed: "Last Modified",
    interval: "Verification Interval (days)",
  };
  for (const [Verification, given, status] of cases) {
    const values = Object.fromEntries(Object.entries(given).map(([key, value]) => [names[key], value]));
    expect(evaluate(expression, { Verification, ...values }), `${Verification} ${JSON.stringify(given)}`).toBe(status);
  }
});

test("the views of what is due go by that status, and one groups by owner", async () => {
  const world = withAnn();
  await world.run("migrate", DATABASE);
  const [status, owner] = ["Review Status", "Owner"].map((name) => decodeURIComponent(world.notion.property(name).id));
  const has = (equals) => ({ property: status, formula: { string: { equals } } });
  expect([
    viewOf(world, "Overdue").filter,
    viewOf(world, "Needs review").filter,
    viewOf(world, "By owner").configuration,
  ]).toMatchObject([
    has("Overdue"),
    { or: [has("Overdue"), has("Needs Review")] },
    { group_by: { type: "person", property_id: owner } },
  ]);
});

test.each([
  ["gets the live one", undefined, true],
  ["keeps a person's", { property: "Verification", status: { equals: "Verified" } }, false],
])("a view that was made without the status %s", async (_, filter, expected) => {
  const world = withAnn();
  world.config.additions = false;
  await world.run("migrate", DATABASE);
  if (filter) viewOf(world, "Needs review").filter = filter;
  world.config.additions = true;
  await world.run("sync");
  expect([isLive(viewOf(world, "Needs review").filter), (await world.run("sync")).writes]).toEqual([expected, 0]);
});

test("where Notion takes no filter on a formula, Guru's word serves", async () => {
  const world = withAnn();
  world.notion.fault = ({ route, text }) =>
    route === "POST views" && text.includes('"formula"') ? { outcome: 400 } : undefined;
  expect([kinds((await world.run("migrate", DATABASE)).warnings), viewOf(world, "Needs review").filter]).toEqual([
    expect.arrayContaining(["view-missing"]),
    { property: "Verification", status: { equals: "Needs Review" } },
  ]);
});

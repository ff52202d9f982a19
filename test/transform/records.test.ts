import { expect, test } from "vitest";
import { checkConfig } from "../../src/core/config/read.ts";
import { parseNumber } from "../../src/core/text/numbers.ts";
import { readSample } from "../../src/sandbox/sample-workspace.ts";
import { idOf, link } from "../support/guru.ts";
import { twoCollections } from "../support/migrated.ts";
import { COMPANIES, company, deals, sales, worldWithRecords } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

test("typed properties are filled from lines, tables and sections, and the body keeps everything", async () => {
  const content = `<p><b>VALUE:</b> €1.234,50<br>Stage: Won</p><ul><li>Close date: 4 March 2026</li><li>Signed: yes</li></ul>
    <table><tr><td>Site:</td><td>example.com/a</td></tr><tr><td>Mail</td><td><a href="mailto:a@example.com">write</a></td></tr></table>
    <p>Phone: +1 (555) 01-23</p><p>Rep: ANN@example.com</p><p>Tier: Gold, plus</p><p>Products:</p><ul><li>Trees</li><li>Care</li></ul>
    <h2>Next step</h2><p>Call.</p><p>Then write.</p><h2>Other</h2><p>Not this.</p>`;
  const types = {
    Value: "number",
    Stage: "status",
    Signed: "checkbox",
    Site: "url",
    Mail: "email",
    Phone: "phone",
    Rep: "people",
    Tier: "select",
    Products: "multi_select",
    "Next step": "text",
    Absent: "number",
  };
  const properties = {
    ...Object.fromEntries(Object.entries(types).map(([name, type]) => [name, { type }])),
    Closes: { type: "date", from: "Close date" },
  };
  const world = worldWithRecords(sales(content), deals(properties));
  expect((await world.run("migrate", { full: true })).warnings).toEqual([
    { kind: "record-unmatched", message: expect.stringContaining('the label "Absent"') },
  ]);
  expect(world.notion.row("Deal")).toMatchObject({
    Value: 1234.5,
    Stage: "Won",
    Closes: "2026-03-04",
    Signed: true,
    Site: "https://example.com/a",
    Mail: "a@example.com",
    Phone: "+1 (555) 01-23",
    Rep: ["Ann Lee"],
    Tier: "Gold; plus",
    Products: ["Trees", "Care"],
    "Next step": "Call.\nThen write.",
    Absent: null,
    "Guru Card ID": idOf("Deal"),
  });
  expect([
    world.notion.content("Deal").length,
    world.notion.shownOn("Deals"),
    world.notion.page("Guide").parent,
  ]).toEqual([17, ["Deal"], world.notion.page("Sales")]);
});

test("a value that does not parse, or reads two ways, is empty with a warning, until the config says how to read it", async () => {
  const world = worldWithRecords(
    sales("<p>Value: 1.234</p><p>Due: 03/04/2026</p><p>Seats: about ten</p>"),
    deals({ Value: { type: "number" }, Due: { type: "date" }, Seats: { type: "number" } }),
  );
  const { warnings } = await world.run("migrate");
  expect(world.notion.row("Deal")).toMatchObject({ Value: null, Due: null, Seats: null });
  expect(warnings).toMatchObject(
    ["decimalMark", "dateOrder", "about ten"].map((words) => ({
      cardId: idOf("Deal"),
      message: expect.stringContaining(words),
    })),
  );
  Object.assign(world.config, { decimalMark: ",", dateOrder: "month-first" });
  await world.run("sync");
  expect(world.notion.row("Deal")).toMatchObject({ Value: 1234, Due: "2026-03-04" });
});

test.each([
  ["1,234.50", 1234.5],
  ["1 234,5 EUR", 1234.5],
  ["CHF 1'234", 1234],
  ["-$1,234,567", -1_234_567],
  ["(12)", -12],
  ["0.125", 0.125],
  ["12,5%", 12.5],
  ["1,234", "ambiguous"],
  ["1,23,4", "unreadable"],
  ["10-20", "unreadable"],
  ["12k", "unreadable"],
  ["€", "unreadable"],
])("the number %s is %s", (text, expected) => {
  expect(Object.values(parseNumber(text))).toEqual([expected]);
});

test("a relation resolves by link, else by a title that is unique, also into a collection that comes later", async () => {
  const guru = sales(
    `<p>With: ${link("Twin 2", "the second")}, Smith; Twin, Nobody, Later</p><p>Also: Smith, Inc.</p>`,
  ).collection("More");
  for (const [key, title] of [["Twin 1", "Twin"], ["Twin 2", "Twin"], ["Smith"], ["Smith, Inc."]])
    company(guru, key, title);
  guru.card("Later", "More", "", { tags: ["company"] });
  const relation = { type: "relation", to: "Companies" };
  const world = worldWithRecords(guru, deals({ With: relation, Also: relation }), COMPANIES);
  const { warnings } = await world.run("migrate", { collection: ["Sales"] });
  expect([world.notion.row("Deal").With, world.notion.row("Deal").Also, warnings.length]).toEqual([
    ["Twin", "Smith"],
    ["Smith, Inc."],
    4,
  ]);
  await world.run("migrate", { collection: ["More"] });
  expect(world.notion.row("Deal").With).toEqual(["Twin", "Smith", "Later"]);
});

test("validation reads a relation past the 25 entries that a row shows", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `Co ${index}`);
  const world = worldWithRecords(
    names.reduce((guru, name) => company(guru, name), sales(`<p>With: ${names.join(", ")}</p>`)),
    deals({ With: { type: "relation", to: "Companies" } }),
    COMPANIES,
  );
  await world.run("migrate");
  const relation = names.slice(0, 39).map((name) => ({ id: world.notion.page(name).id }));
  await world.notion.asPerson("PATCH", `pages/${world.notion.page("Deal").id}`, { properties: { With: { relation } } });
  expect((await world.finish("validate")).problems).toMatchObject([
    { cardId: idOf("Deal"), message: expect.stringMatching(/39 entries.*40 entries/) },
  ]);
});

test("a status gains new options and has its board, and the rules hold without the config", async () => {
  const world = worldWithRecords(
    sales("<p>Stage: lead</p>"),
    deals({ Stage: { type: "status", options: ["Lead", "Won"], board: true } }),
  );
  await world.run("migrate");
  expect([
    world.notion.row("Deal").Stage,
    world.notion.store.views.filter(({ type }) => type === "board").length,
  ]).toEqual(["Lead", 1]);
  world.config = {};
  world.guru.edit("Deal", { content: "<p>Stage: On hold</p>" });
  await world.run("sync");
  expect(world.notion.row("Deal").Stage).toBe("On hold");
});

test("a card that starts or stops matching a rule keeps its page", async () => {
  const world = worldWithRecords(
    sales("<p>Value: 5</p>").edit("Guide", { template: "Account" }),
    deals({ Value: { type: "number" } }),
    { ...COMPANIES, match: { template: "account" } },
  );
  await world.run("migrate");
  const pages = [world.notion.page("Deal"), world.notion.page("Guide")];
  world.guru.move("Deal", "Sales").move("Guide", "Deals").edit("Guide", { content: "<p>Value: 7</p>" });
  await world.run("sync", { full: true });
  expect([
    [world.notion.page("Deal"), world.notion.page("Guide")],
    world.notion.row("Guide").Value,
    pages[0].parent,
  ]).toEqual([pages, 7, world.notion.page("Sales")]);
});

test.each([
  [{ With: { type: "relation", to: "Firms" } }, "A relation leads to one of: Deals"],
  [{ owner: { type: "text" } }, "That name is taken"],
  [{ Value: { type: "number", board: true } }, "Only a status"],
  [{ Value: { type: "number", fromat: "euro" } }, 'Did you mean "format"?'],
])("the properties %o are refused with the cause", (properties, cause) => {
  expect(() => checkConfig({ records: [deals(properties)] }, "config")).toThrow(cause);
});

test("the demo's sample fills its three databases", async () => {
  const world = new World(readSample());
  const { warnings } = await world.run("migrate", { config: `${process.cwd()}/sample/config.json` });
  expect(world.notion.row("Brightwater reception")).toMatchObject({
    Stage: "Proposal",
    Value: 12_750.5,
    Company: ["Brightwater Clinic"],
    Contact: ["Dr. Femi Adeyemi"],
    Closes: "2027-01-29",
  });
  expect([world.notion.row("Kit Sorensen").Company, world.notion.row("Okapi Games").Desks]).toEqual([
    ["Okapi Games"],
    80,
  ]);
  expect(kinds(warnings).filter((kind) => kind === "field-unparsed")).toHaveLength(1);
});

test("a rule that matches no card is warned of, unless its collection is still to come", async () => {
  const records = [
    { title: "Typo", match: { tag: "dael" } },
    { title: "Later", match: { collection: "Other" } },
  ];
  const world = new World(twoCollections());
  Object.assign(world.config, { records });
  const { warnings } = await world.run("migrate", { collection: ["Docs"] });
  expect(warnings.filter(({ kind }) => kind === "record-unmatched")).toMatchObject([
    { message: expect.stringContaining('"Typo"') },
  ]);
});

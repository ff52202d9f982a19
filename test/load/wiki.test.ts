import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cardUrl, Guru, idOf, link, paragraphs } from "../support/guru.ts";
import { migratedWorld, oneCard, refuse, twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

const DATABASE = { layout: "database" };
const linking = (content) => twoCollections().edit("A", { content });
const sections = (count, length) =>
  Array.from({ length: count }, (_, index) => `<h2>Part ${index}</h2>${paragraphs(length)}`);

describe("a mention", () => {
  test.each([
    ["its target's title", `a${link("B", " B ")}b`, "p a [@](page B) b"],
    ["its address", `${link("B", cardUrl("B"))} ${cardUrl("C")}`, "p [@](page B) [@](page C)"],
    ["another label", link("B", "the B card"), "p [the B card](page B)"],
    ["a label that only begins with the title", link("B", "<b>B</b>-side"), "p [{b:B}](page B)[-side](page B)"],
    ["a section", `<a href="${cardUrl("B")}#none">B</a>`, "p [B](page B)"],
    ["code", `<pre>${link("B")}</pre>`, "code(plain text) [B](page B)"],
  ])("is or is not made of a link with %s", async (_, content, line) => {
    expect((await migratedWorld(linking(`<div>${content}</div>`))).notion.content("A")).toEqual([line]);
  });

  test("follows a rename on either side, with no write to its page and no difference", async () => {
    const world = await migratedWorld();
    world.guru.edit("B", { title: "Bee" });
    expect((await world.run("sync", { full: true })).changes.map(({ title }) => title)).toEqual(["Bee"]);
    await world.notion.rename(world.notion.page("C"), "Sea");
    expect((await world.finish("validate", { full: true })).problems).toMatchObject([{ cardId: idOf("C") }]);
  });

  test("is not made of a link to a page with other readers, who would see no title", async () => {
    const world = new World(twoCollections().edit("A", { content: link("D") }));
    await world.addParent("Closed", "Other");
    await world.run("migrate");
    expect(["A", "D"].map((title) => world.notion.content(title))).toEqual([["p [D](page D)"], ["p d [@](page C)"]]);
  });

  test("that somebody aimed elsewhere is a difference", async () => {
    const world = await migratedWorld();
    const rich_text = [{ text: { content: "a " } }, { mention: { page: { id: world.notion.page("C").id } } }];
    await world.notion.asPerson("PATCH", `blocks/${world.notion.block("A", "[@]").id}`, { paragraph: { rich_text } });
    expect(kinds((await world.finish("validate", { full: true })).problems)).toEqual(["link-differs"]);
  });

  test("of a page in the trash becomes a link, and does not cost the page that has it", async () => {
    const world = await migratedWorld();
    await world.notion.trash(world.notion.page("B"));
    world.guru.card("New", "X", `<p>${link("B")}</p>`).edit("C", { content: `<p>C ${link("B")}</p>` });
    await world.finish("sync", { validate: false });
    expect(["New", "C"].map((title) => world.notion.content(title))).toEqual([
      ["p [B](trashed page B)"],
      ["p C [B](trashed page B)"],
    ]);
  });

  test("is made of the link in a person's edit once Guru has the same edit", async () => {
    const world = await migratedWorld();
    const url = `https://app.notion.com/p/${world.notion.page("C").id.replaceAll("-", "")}`;
    const rich_text = [{ text: { content: "mine " } }, { text: { content: "C", link: { url } } }];
    await world.notion.asPerson("PATCH", `blocks/${world.notion.block("D", "[@]").id}`, { paragraph: { rich_text } });
    world.guru.edit("D", { content: `<p>mine ${link("C")}</p>` });
    await world.run("sync");
    await world.run("validate", { full: true });
    expect(world.notion.content("D")).toEqual(["p mine [@](page C)"]);
  });
});

describe("icons", () => {
  const icons = ({ notion }) => ["Docs", "Other", "X", "A"].map((title) => notion.page(title).icon);

  test("come from Guru, as a character or a short code, and follow it until a person chooses one", async () => {
    const world = await migratedWorld(
      twoCollections().edit("Docs", { emoji: ":herb:" }).edit("Other", { emoji: "no emoji" }),
    );
    expect(icons(world)).toEqual(["🌿", "📚", "📁", undefined]);
    await world.notion.asPerson("PATCH", `pages/${world.notion.page("Docs").id}`, { icon: { emoji: "🐕" } });
    world.guru.edit("Docs", { emoji: "🌵" }).edit("Other", { emoji: "🌵" });
    await world.run("sync");
    expect([icons(world), (await world.run("sync")).writes]).toEqual([["🐕", "🌵", "📁", undefined], 0]);
  });

  test("that Notion refuses cost only themselves", async () => {
    const world = new World(twoCollections());
    refuse(world, ({ text }) => text.includes('"icon"'));
    expect(new Set(kinds((await world.run("migrate", { full: true })).warnings))).toEqual(
      new Set(["addition-refused"]),
    );
    expect((await world.run("sync")).writes).toBe(0);
  });
});

test.each([
  ["a long card with several headings", sections(3, 10), true],
  ["a short one", sections(3, 1), false],
  ["a long one with two", sections(2, 30), false],
  [
    "one that has its own",
    [0, 1, 2].map((index) => `<p><a href="#part-${index}">go</a></p>`).concat(sections(3, 10)),
    false,
  ],
])("a table of contents is or is not given to %s", async (_, lines, hasOne) => {
  expect((await oneCard(lines)).shown()[0] === "table_of_contents").toBe(hasOne);
});

test.each([
  [
    "added to",
    (world, line) =>
      world.notion.asPerson("PATCH", `blocks/${line.id}`, {
        paragraph: { rich_text: [...JSON.parse(line.json).rich_text, { text: { content: " mine" } }] },
      }),
  ],
  ["deleted", (world, line) => world.notion.trash(line)],
])("a new date is no conflict with a grey line that somebody %s", async (_, work) => {
  const world = await oneCard(["one"]);
  await work(world, world.block("Original in Guru"));
  await world.run("sync", { keep: ["Card"] });
  world.write("two").edit("Card", { modified: "2026-05-05T00:00:00Z" });
  await world.run("sync");
  await world.run("validate", { full: true });
  expect(world.shown()).toEqual(["two"]);
});

describe("a database", () => {
  const viewsOf = ({ notion }) => {
    const name = (id) => notion.source().properties.find((each) => decodeURIComponent(each.id) === id).name;
    return Object.fromEntries(
      notion.store.views.map((view) => [
        view.name,
        [
          view.sorts?.map(({ property }) => name(property)).join(),
          view.configuration?.properties
            ?.flatMap(({ property_id, visible }) => (visible ? name(property_id) : []))
            .join(),
        ],
      ]),
    );
  };

  test("has the interval, a formula for the next review, and views that are named, sorted and show useful columns", async () => {
    const world = await migratedWorld(twoCollections().edit("A", { interval: 90, verification: "VERIFIED" }), DATABASE);
    expect(world.notion.row("A")).toMatchObject({ "Verification Interval (days)": 90, Verification: "Verified" });
    expect(world.notion.property("Next Review").expression).toContain(
      'dateAdd(prop("Last Verified"), prop("Verification Interval (days)"), "days")',
    );
    expect(viewsOf(world)).toMatchObject({
      X: ["Name", "Name,Review Status,Owner,Tags,Last Modified,Next Review"],
      "Default view": ["Name", expect.stringContaining("Collection,Folder")],
      "By next review": ["Next Review", expect.stringContaining("Verifier")],
    });
  });

  test("renames a view with its folder, unless a person has named it", async () => {
    const world = await migratedWorld(twoCollections(), DATABASE);
    world.notion.store.views.find(({ name }) => name === "Y").name = "Mine";
    world.guru.edit("X", { title: "Ex" }).edit("Y", { title: "Why" });
    await world.run("sync");
    expect([
      Object.keys(viewsOf(world))
        .filter((name) => /^(X|Ex|Y|Why|Mine)$/.test(name))
        .sort(),
      world.notion.shownOn("Why"),
    ]).toEqual([["Ex", "Mine"], ["C"]]);
  });

  test("still has its rows and views if Notion refuses the formula and their order", async () => {
    const world = new World(twoCollections());
    refuse(world, ({ text }) => /"formula"|"sorts"/.test(text));
    expect(kinds((await world.run("migrate", DATABASE)).warnings)).toEqual(Array(3).fill("addition-refused"));
    expect([world.notion.shownOn("X"), (await world.run("sync")).writes]).toEqual([["A", "B"], 0]);
  });

  test("leaves the name of the formula to a property of the config", async () => {
    const world = new World(twoCollections().edit("C", { content: "<p>Next Review: 2027-01-02</p>" }));
    world.config.records = [
      { title: "Plans", match: { folder: "Y" }, properties: { "Next Review": { type: "date" } } },
    ];
    await world.run("migrate");
    expect([world.notion.row("C")["Next Review"], world.notion.property("Next Review (Guru)").type]).toEqual([
      "2027-01-02",
      "formula",
    ]);
  });
});

describe("metadata", () => {
  const tagged = () => new Guru().collection("Docs").card("A", "Docs", "<p>a</p>", { tags: ["Region:EMEA", "urgent"] });

  test("a tag has its category, unless that is the default, and keeps it when Guru does not list them", async () => {
    const world = await migratedWorld(tagged(), DATABASE);
    expect(world.notion.row("A").Tags).toEqual(["Region:EMEA", "urgent"]);
    const { guruTransport } = world.allHooks();
    world.hooks.guruTransport = (address, ...rest) =>
      guruTransport(String(address).replace(/teams.*tagcategories/, "unknown"), ...rest);
    expect((await world.run("sync")).writes).toBe(0);
  });

  test("a CSV gives the interval in words", async () => {
    const world = new World();
    writeFileSync(
      world.path("cards.csv"),
      "Title,Content,Verification Interval\nA,a,Every 3 months\nB,b,Every week\nC,c,On a specific date\n",
    );
    await world.run("migrate", { ...DATABASE, from: [world.path("cards.csv")] });
    expect(["A", "B", "C"].map((title) => world.notion.row(title)["Verification Interval (days)"])).toEqual([
      90,
      7,
      null,
    ]);
  });
});

test("additions: false turns them off, is remembered, and can be taken back", async () => {
  const guru = () => twoCollections().edit("B", { content: sections(3, 10).join("") });
  const looks = ({ notion }) => [
    notion.content("D")[0],
    notion.content("B")[0],
    notion.page("X").icon,
    notion.property("Next Review")?.type,
    notion.store.views.some(({ name, sorts }) => name === "X" && !!sorts),
  ];
  const world = new World(guru());
  world.config.additions = false;
  await world.run("migrate", DATABASE);
  delete world.config.additions;
  expect([(await world.run("sync")).writes, looks(world)]).toEqual([
    0,
    ["p d [C](page C)", "heading_2 Part 0", undefined, undefined, false],
  ]);
  world.config.additions = true;
  await world.run("sync", { full: true });
  expect(looks(world)).toEqual(["p d [@](page C)", "table_of_contents", "📁", "formula", true]);
  world.config.additions = false;
  await world.run("sync", { full: true });
  expect(looks(world).slice(0, 3)).toEqual(["p d [C](page C)", "heading_2 Part 0", undefined]);
});

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cardUrl, idOf, link } from "../support/guru.ts";
import { html, migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { OWNER_ID } from "../support/notion.ts";
import { DATABASE, withAnn } from "../support/rows.ts";
import { cleanDump, kinds } from "../support/world.ts";

const table = (...rows) =>
  `<table>${rows.map((row) => `<tr>${row.map((cell) => `<td>${cell}</td>`).join("")}</tr>`).join("")}</table>`;
const cells = (...texts) => ({ table_row: { cells: texts.map((content) => [{ text: { content } }]) } });

describe("changes to different blocks", () => {
  test("both stand, with a warning, and are a difference until they are kept", async () => {
    const world = await oneCard(["one", "two", "three", "four"]);
    await world.notion.retype(world.block("one"), "mine");
    await world.notion.trash(world.block("three"));
    await world.notion.addBlock(world.notion.page("Card"), "note");
    world.write("one", "second", "three", "four", "five");

    const { warnings } = await world.run("sync", { full: true, report: true });
    expect(world.shown()).toEqual(["mine", "second", "four", "five", "note"]);
    expect(warnings).toMatchObject([
      { kind: "edit-merged", message: expect.stringMatching(/"mine".*deleted.*"three".*added.*"note"/) },
    ]);
    expect(JSON.parse(readFileSync(world.path("report/report.json"), "utf8")).verdict.level).not.toBe("proven");
    expect((await world.run("sync")).writes).toBe(0);
    expect(kinds((await world.finish("validate")).problems).sort()).toEqual([
      "block-added",
      "block-missing",
      "text-differs",
    ]);

    expect((await world.follow(warnings[0], "keep")).writes).toBe(0);
    expect(kinds((await world.run("validate", { full: true })).warnings)).toEqual(["edit-kept"]);
    await world.notion.retype(world.block("mine"), "mine, again");
    expect(kinds((await world.finish("validate")).problems)).toEqual(["text-differs"]);
  });

  test("an edit of a parent stands after the tool has written to its child, which Notion counts as an edit of both", async () => {
    const list = (parent, child) => `<ul><li>${parent}</li><ul><li>${child}</li></ul></ul>`;
    const world = await oneCard([list("parent", "child")]);
    await world.notion.retype(world.block("parent"), "mine");
    world.write(list("parent", "new child"));
    await world.run("sync");
    expect(world.shown()).toEqual(["- mine", "  - new child"]);
    world.write(list("new parent", "new child"));
    expect(await world.finish("sync")).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
  });

  test("rows of one table are blocks of their own", async () => {
    const world = await oneCard([table(["a", "b"], ["c", "d"])]);
    await world.notion.asPerson("PATCH", `blocks/${world.block("a | b").id}`, cells("a", "mine"));
    world.write(table(["a", "b"], ["c", "new"], ["e", "f"]));
    await world.run("sync");
    expect(world.shown()).toEqual(["table", "  row a | mine", "  row c | new", "  row e | f"]);
  });

  test("Guru may move a block that a person edited", async () => {
    for (const [edited, result] of [
      ["first", ["second", "mine"]],
      ["second", ["mine", "first"]],
    ]) {
      const world = await oneCard(["first", "second"]);
      await world.notion.retype(world.block(edited), "mine");
      world.write("second", "first");
      await world.run("sync");
      expect(world.shown()).toEqual(result);
    }
  });

  test("a run that only renames the page warns of an edit in it, and its validation does not fail for that", async () => {
    const world = await oneCard(["one", "two"]);
    await world.notion.trash(world.block("two"));
    world.guru.edit("Card", { title: "Renamed" });
    expect(kinds((await world.run("sync")).warnings)).toEqual(["edit-merged"]);
  });
});

describe("links", () => {
  const linking = () => twoCollections().edit("D", { content: html(`see ${link("C")}`, `and ${link("B")}`, "end") });

  test("are mended on an edited page, also inside the text that a person wrote", async () => {
    const world = await migratedWorld(linking(), { collection: ["Other"] });
    const rich_text = [
      { text: { content: "read " }, annotations: { bold: true } },
      { text: { content: "this", link: { url: cardUrl("C") } } },
    ];
    await world.notion.asPerson("PATCH", `blocks/${world.notion.block("D", "see").id}`, { paragraph: { rich_text } });
    await world.notion.retype(world.notion.block("D", "end"), "mine");
    const { warnings } = await world.run("migrate", { collection: ["Docs"] });
    expect(world.notion.content("D")).toEqual(["p {b:read }[this](page C)", "p and [@](page B)", "p mine"]);
    expect(warnings).toMatchObject([{ cardId: idOf("D"), kind: "edit-merged" }]);
  });

  test("are mended without turning a person's mention into text, or into a note if Notion refuses it", async () => {
    const world = await migratedWorld(linking(), { collection: ["Other"] });
    const block = world.notion.block("D", "see");
    const rich_text = [{ text: { content: "@Ann" } }, { text: { content: "C", link: { url: cardUrl("C") } } }];
    await world.notion.asPerson("PATCH", `blocks/${block.id}`, { paragraph: { rich_text } });
    world.notion.rewrite = ({ results }) => {
      const text = results?.find(({ id }) => id === block.id)?.paragraph.rich_text;
      if (text)
        text[0] = {
          type: "mention",
          mention: { type: "user", user: { object: "user", id: OWNER_ID } },
          plain_text: "@Ann",
          href: null,
        };
    };
    // The sandbox knows no mentions, and so refuses the update.
    const { warnings, calls } = await world.run("migrate", { collection: ["Docs"] });
    expect(
      calls
        .filter(({ id, writes }) => writes && id === block.id)
        .map(({ text }) => JSON.parse(text).paragraph.rich_text[0]),
    ).toEqual([{ mention: { user: { id: OWNER_ID } } }]);
    expect([kinds(warnings), world.notion.content("D")[0]]).toEqual([
      ["edit-merged", "link-not-mended"],
      "p @Ann[C](guru)",
    ]);
  });

  test("are all that sync --card changes on other pages", async () => {
    const world = await migratedWorld(twoCollections().edit("A", { content: html("old", link("New")) }));
    world.guru.card("New", "X").edit("A", { title: "Renamed", tags: ["Tagged"], content: html("new", link("New")) });
    await world.run("extract");
    await world.run("transform");
    await world.run("sync", { card: ["New"] });
    expect(world.notion.dump(world.notion.page("A"))).toEqual([
      expect.not.stringContaining("Tagged"),
      "p old",
      "p [@](page New)",
    ]);
    await world.run("sync", { full: true });
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });
});

describe("the same block changed on both sides", () => {
  async function inConflict() {
    const world = await oneCard(["the old text", "other"]);
    await world.notion.retype(world.block("old"), "my text");
    world.write("their text", "other, changed");
    const { problems, writes } = await world.finish("sync", { report: true });
    expect([kinds(problems), writes]).toEqual([["conflict"], 0]);
    return { world, problem: problems[0] };
  }

  test("is a conflict, and the report shows the three versions", async () => {
    const { world, problem } = await inConflict();
    const [card] = JSON.parse(readFileSync(world.path("report/report.json"), "utf8")).cards;
    expect(card.conflicts).toEqual([{ lastWritten: "the old text", guru: "their text", notion: "my text" }]);
    expect(readFileSync(world.path(`report/${card.preview}`), "utf8")).toContain(
      "<td>the old text</td><td>their text</td><td>my text</td>",
    );
    expect(problem.message).toMatch(/"the old text".*"their text".*"my text"/);
  });

  test("ends when Guru gets the same edit", async () => {
    const { world } = await inConflict();
    world.write("my text", "other, changed");
    expect(await world.run("sync", { full: true })).toMatchObject({ writes: 1, warnings: [] });
  });

  test.each([
    ["force", "their text"],
    ["keep", "my text"],
  ])("ends with the --%s that its message advises", async (flag, text) => {
    const { world, problem } = await inConflict();
    await world.follow(problem, flag);
    expect(world.shown()).toEqual([text, "other, changed"]);
    await world.run("validate", { full: true });
    expect((await world.run("sync")).writes).toBe(0);
  });

  test("is a conflict again when Guru changes a block that was kept", async () => {
    const { world, problem } = await inConflict();
    await world.follow(problem, "keep");
    world.write("their text", "other, changed again");
    expect(kinds((await world.run("sync", { full: true })).warnings)).toEqual(["edit-kept"]);
    world.write("their next text", "other, changed again");
    expect(kinds((await world.finish("sync")).problems)).toEqual(["conflict"]);
  });

  const CLASHES = {
    "edited here and removed there": [(world) => world.notion.retype(world.block("two"), "mine"), ["one", "three"]],
    "deleted here and edited there": [
      (world) => world.notion.trash(world.block("two")),
      ["one", "two, changed", "three"],
    ],
    "edited here and made a heading there": [
      (world) => world.notion.retype(world.block("two"), "mine"),
      ["one", "<h2>two</h2>", "three"],
    ],
    "given a child here and removed there": [
      (world) => world.notion.addBlock(world.block("two"), "mine"),
      ["one", "three"],
    ],
    "commented on here and removed there": [
      (world) => world.notion.comment(world.block("two"), "Why?"),
      ["one", "three"],
    ],
  };
  test.each(Object.keys(CLASHES))(
    "a block that is %s is a conflict, and --keep leaves the page as it is",
    async (name) => {
      const [work, lines] = CLASHES[name];
      const world = await oneCard(["one", "two", "three"]);
      await work(world);
      const before = world.shown();
      world.write(...lines);
      const { problems, writes } = await world.finish("sync");
      expect([kinds(problems), writes]).toEqual([["conflict"], 0]);
      await world.follow(problems[0], "keep");
      await world.run("validate", { full: true });
      expect(world.shown()).toEqual(before);
    },
  );

  test.each(["undoing it", "--keep"])(
    "typing over the grey line conflicts with any change of the card, until %s",
    async (way) => {
      const world = await oneCard(["one"]);
      const header = world.block("Original in Guru");
      const before = header.json;
      await world.notion.retype(header, "mine");
      world.write("two");
      const { problems, writes } = await world.finish("sync");
      expect([problems, writes]).toMatchObject([
        [{ kind: "conflict", message: expect.stringContaining("Undo that in Notion") }],
        0,
      ]);
      if (way === "--keep") await world.follow(problems[0], "keep");
      else header.json = before;
      world.write("three");
      await world.run("sync", { full: true });
      expect(world.shown().at(-1)).toBe("three");
    },
  );

  test("a comment that is in the way can be taken off its block", async () => {
    const world = await oneCard(["one", "two"]);
    const { id } = await world.notion.comment(world.block("two"), "Why?");
    world.write("one");
    expect((await world.finish("sync")).problems[0].message).toMatch(/the comment "Why\?".*Take that off it/);
    await world.notion.asPerson("DELETE", `comments/${id}`);
    await world.run("sync", { full: true });
    expect(world.shown()).toEqual(["one"]);
  });

  test("an addition or deletion that is made on both sides is made once", async () => {
    const world = await oneCard(["one", "two", "three"]);
    await world.notion.addBlock(world.notion.page("Card"), "it’s new", world.block("one"));
    await world.notion.trash(world.block("three"));
    world.write("zero", "one", "it's new", "two");
    await world.run("sync", { full: true });
    expect(world.shown()).toEqual(["zero", "one", "it’s new", "two"]);
  });

  test("a property is kept or given up like a block", async () => {
    const world = withAnn();
    await world.run("migrate", DATABASE);
    await world.notion.setValues(world.notion.page("A"), { Tags: { multi_select: [{ name: "Mine" }] } });
    world.guru.edit("A", { verification: "STALE" });
    expect(kinds((await world.run("sync")).warnings)).toContain("edit-merged");
    world.guru.edit("A", { tags: ["Theirs"] });
    const { problems } = await world.finish("sync");
    await world.follow(problems[0], "keep");
    await world.run("validate", { full: true });
    expect(world.notion.row("A")).toMatchObject({ Tags: ["Mine"], Verification: "Needs Review" });
    await world.run("sync", { force: ["A"] });
    expect(world.notion.row("A").Tags).toEqual(["Theirs"]);
  });

  test("--force and --keep cannot both name a card", async () => {
    const { world } = await inConflict();
    expect((await world.attempt("sync", { force: ["Card"], keep: ["Card"] })).error.kind).toBe("usage");
  });
});

describe("an upgrade that converts an unchanged card differently", () => {
  const p = (text) => ({ type: "paragraph", text: [{ text }] });
  const convertAs = (world, ...blocks) =>
    world.sql(`UPDATE trees SET blocks = '${JSON.stringify(blocks)}' WHERE item_id = '${idOf("Card")}'`);

  test("makes no conflict, and gives the new form to the blocks that nobody worked on", async () => {
    const world = await oneCard(["a b", "same", "c", "also same", "d"]);
    await world.notion.retype(world.block("a b"), "mine");
    await world.notion.comment(world.block("p d"), "Why?");
    convertAs(world, p("a"), p("b"), p("same"), p("new c"), p("also same"), { ...p("d"), type: "quote" });
    expect(kinds((await world.run("sync")).warnings)).toEqual(["edit-merged"]);
    expect(world.shown()).toEqual(["mine", "same", "new c", "also same", "d"]);
    expect((await world.run("sync")).writes).toBe(0);
  });

  test("does not hide a change in Guru that comes after it", async () => {
    const world = await oneCard(["one"]);
    await world.notion.retype(world.block("one"), "mine");
    convertAs(world, p("one, converted anew"));
    await world.run("sync");
    world.write("theirs");
    expect(kinds((await world.finish("sync")).problems)).toEqual(["conflict"]);
  });
});

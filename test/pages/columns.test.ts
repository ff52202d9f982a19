import { describe, expect, test } from "vitest";
import { cardUrl, gallery, grid, idOf, paragraphs, picture } from "../support/guru.ts";
import { oneCard, refuse, withPictures } from "../support/migrated.ts";
import { cleanDump, kinds } from "../support/world.ts";

const hasColumns = ({ text }) => text.includes("column_list");
const typesOn = (world) =>
  world.notion
    .nodes(world.notion.page("Card"))
    .map(({ type }) => type)
    .slice(1);
const inToggle = (inner) => `<details><summary>More</summary>${inner}</details>`;
const DEEP = "<ul><li>one</li><ul><li>two</li><ul><li>three</li></ul></ul></ul>";

async function expectInStep(world) {
  await world.run("validate", { full: true });
  expect([(await world.run("sync")).writes, world.notion.dump()]).toEqual([0, await cleanDump(world.guru)]);
}

describe("columns", () => {
  test("arrive whole, although they are deeper or longer than a request, or stand in a toggle", async () => {
    const world = await oneCard(
      [grid([DEEP + picture("left"), paragraphs(101) + picture("right")]), inToggle(gallery())],
      withPictures,
    );
    expect(world.notion.calls.filter(({ status }) => status !== 200)).toEqual([]);
    expect(
      world
        .shown()
        .slice(0, 8)
        .map((line) => line.trim()),
    ).toEqual([
      "column_list",
      "column(0.5)",
      "- one",
      "- two",
      "- three",
      "image <image.png>",
      "column(0.5)",
      "p line 0",
    ]);
    expect(typesOn(world).filter((type) => type === "paragraph")).toHaveLength(103);
    await world.run("validate", { full: true });
  });

  test("that Notion refuses become the table, with a warning whose advice brings them", async () => {
    const world = await oneCard([gallery(), `<p>${picture("left")}${picture("right")}</p>`], (each) => {
      withPictures(each);
      refuse(each, hasColumns);
    });
    expect(typesOn(world)).toEqual(["table", "table_row", "table_row", "image", "image", "image", "image"]);
    const { warnings, writes } = await world.run("sync", { full: true });
    expect([kinds(warnings), writes]).toEqual([["columns-refused"], 0]);
    world.notion.fault = () => undefined;
    await world.follow(warnings[0], "force");
    await expectInStep(world);
  });

  test("that are refused in a toggle still stand on the page itself", async () => {
    const world = await oneCard([gallery(), inToggle(gallery("a", "b"))], (each) => {
      withPictures(each);
      refuse(each, (call) => hasColumns(call) && each.notion.store.find(call.id ?? "")?.type === "toggle");
    });
    expect(typesOn(world).filter((type) => /^(column_list|toggle|table)$/.test(type))).toEqual([
      "column_list",
      "toggle",
      "table",
    ]);
    await world.run("validate", { full: true });
  });

  test("stay if Notion refuses only a link in them", async () => {
    const world = await oneCard([gallery('<a href="https://bad.example/">Fern</a>')], (each) => {
      withPictures(each);
      refuse(each, ({ text }) => text.includes('"url":"https://bad.example'));
    });
    expect(typesOn(world)).toEqual(["column_list", "column", "image", "paragraph", "column", "image", "paragraph"]);
    expect(kinds((await world.run("validate", { full: true })).warnings)).toEqual(["block-simplified"]);
  });

  test("take a changed label or width in place, and are made anew when their number changes", async () => {
    const world = await oneCard([gallery()], withPictures);
    const before = world.notion.nodes();
    world.write(gallery("Boston fern").replace("<table", '<table data-ghq-table-column-widths="300,100"'));
    expect([(await world.run("sync")).writes, world.notion.nodes()]).toEqual([3, before]);
    await expectInStep(world);
    for (const cells of [
      [picture("right"), "Palm", picture("left")],
      ["Palm", picture("left"), picture("right")],
    ]) {
      world.write(grid(cells));
      await world.run("sync");
      await expectInStep(world);
    }
  });

  test("keep a person's edit and width beside Guru's change, and are a conflict if they would have to go", async () => {
    const world = await oneCard([gallery()], withPictures);
    await world.notion.asPerson("PATCH", `blocks/${world.block("column(").id}`, { column: { width_ratio: 0.3 } });
    await world.run("validate", { full: true });
    await world.notion.retype(world.block("Palm"), "My palm");
    expect(kinds((await world.finish("validate", { full: true })).problems)).toEqual(["text-differs"]);
    world.write(gallery("Boston fern"));
    await world.run("sync");
    expect(world.shown().join()).toMatch(/column\(0.3\).*Boston fern.*My palm/);
    world.write(grid([picture("left"), picture("right"), "New"]));
    const { problems, writes } = await world.finish("sync");
    expect([kinds(problems), writes]).toEqual([["conflict"], 0]);
    await world.follow(problems[0], "force");
    await expectInStep(world);
  });

  test("can be linked into", async () => {
    const world = await oneCard(
      [`<p><a href="${cardUrl("Card")}#palm">down</a></p>`, gallery("Fern", '<h3 id="palm">Palm</h3>')],
      withPictures,
    );
    expect(world.shown()[0]).toBe("[down](page Card at heading_3 Palm)");
  });
});

test("a picture that a new form moves is not removed while its new place is held back", async () => {
  const world = await oneCard([picture("left"), "between", "end"], withPictures);
  await world.notion.retype(world.block("p end"), "mine");
  const [image, between] = JSON.parse(
    world.sql(`SELECT blocks FROM trees WHERE item_id = '${idOf("Card")}'`)[0].blocks,
  );
  const blocks = [between, { type: "toggle", text: [{ text: "end" }], children: [image] }];
  world.sql(`UPDATE trees SET blocks = '${JSON.stringify(blocks)}' WHERE item_id = '${idOf("Card")}'`);
  await world.run("sync");
  expect(world.shown()).toEqual(["image <image.png>", "between", "mine"]);
});

describe("a table that an earlier version wrote", () => {
  async function earlier() {
    const world = await oneCard([gallery(), "between", gallery("Ivy", "Oak")], (each) => {
      withPictures(each);
      refuse(each, hasColumns);
    });
    world.notion.fault = () => undefined;
    world.sql("DELETE FROM substitutes");
    return world;
  }
  const editRow = (world) =>
    world.notion.asPerson("PATCH", `blocks/${world.block("row Fern").id}`, {
      table_row: { cells: [[{ text: { content: "Mine" } }], []] },
    });
  const WORK = {
    "an edited row": editRow,
    "a comment on a picture": (world) => world.notion.comment(world.block("image <"), "Nice"),
    "a deleted picture": (world) => world.notion.trash(world.block("image <")),
    "its deletion": (world) => world.notion.trash(world.block("table")),
  };

  test("becomes columns", async () => {
    const world = await earlier();
    await world.run("sync");
    await expectInStep(world);
  });

  test.each(Object.keys(WORK))("stays as it is after %s, while the next becomes columns", async (name) => {
    const world = await earlier();
    await WORK[name](world);
    const upToBetween = () => world.shown().slice(0, world.shown().indexOf("between") + 1);
    const before = upToBetween();
    const { warnings } = await world.run("sync");
    expect([upToBetween(), world.shown()[before.length]]).toEqual([before, "column_list"]);
    expect((await world.run("sync", { validate: false })).writes).toBe(0);
    await world.follow(
      warnings.find(({ kind }) => kind === "layout-kept"),
      "force",
    );
    await expectInStep(world);
  });

  test("with a comment on it still passes validation, and still takes Guru's changes", async () => {
    const world = await earlier();
    await world.notion.comment(world.block("table"), "Nice");
    world.write(gallery("Fern", "Date palm"), "between", gallery("Ivy", "Oak"));
    await world.run("sync");
    expect(world.shown()).toContain("  row Fern | Date palm");
    expect((await world.run("validate", { full: true })).validation.read).toEqual([idOf("Card")]);
  });
});

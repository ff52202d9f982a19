// Decisions beside the other ways to read Guru and to run.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { refreshCards } from "../../src/extract/index.ts";
import { pipeline } from "../../src/operations/pipeline.ts";
import { sheetCommand } from "../../src/operations/plan/index.ts";
import { agreed } from "../support/advice.ts";
import { DROP, decide, importSheets, rowsIn, writtenSheet } from "../support/decisions.ts";
import { Guru, idOf, link } from "../support/guru.ts";
import { COMPANIES, company, deals, sales, worldWithRecords } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

const wiki = () =>
  new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .card("A", "X", `<p>${link("B", "there")}</p>`)
    .card("B", "X")
    .card("Junk", "X")
    .collection("Other")
    .card("C", "Other");

const DECISIONS = { A: { title: "Ay", place: "Other / New" }, B: { into: "C" }, Junk: DROP };

const FILES = {
  "an export": {
    "in/collection.yaml": "Title: Docs\nItems:\n- {ID: f, Type: folder}\n",
    "in/folders/f.yaml": "Title: X\nItems:\n- {ID: a, Type: card}\n- {ID: b, Type: card}\n- {ID: c, Type: card}\n",
    ...Object.fromEntries(
      ["a", "b", "c"].flatMap((id) => [
        [`in/cards/${id}.yaml`, `Title: ${id.toUpperCase()}`],
        [`in/cards/${id}.html`, `<p>${id}</p>`],
      ]),
    ),
  },
  "a CSV": { "in.csv": "Title,Content,Folders,Collection\nA,a,X,Docs\nB,b,X,Docs\nC,c,X,Docs\n" },
};

test.each(Object.entries(FILES))("decisions on %s without ids last through a sync from it", async (_, files) => {
  const world = new World();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(world.path(path)), { recursive: true });
    writeFileSync(world.path(path), text);
  }
  const from = [Object.keys(files)[0].split("/")[0]];
  await world.run(sheetCommand({ out: world.path("plan.csv"), isByOwner: false }), { from });
  const id = (title) => rowsIn(world.path("plan.csv")).find(({ Title }) => Title === title).Id;
  const sheet = `Id,Action,New title,New place\n${id("A")},,Ay,Docs / New\n${id("B")},drop\n${id("X")},,Ex`;
  expect((await importSheets(world, sheet)).error).toBeUndefined();
  await world.run("migrate", { from });
  expect(world.notion.tree()).toEqual(["page Docs", "  page Ex", "    page C", "  page New", "    page Ay"]);
  expect((await world.run("sync", { from, prune: true })).writes).toBe(0);
});

describe.each(["pages", "database"])("in the %s layout", (layout) => {
  async function decided(flags = {}) {
    const world = new World(wiki());
    await decide(world, DECISIONS);
    await world.run("migrate", { layout, ...flags });
    return world;
  }

  test("the stages one by one, an archive and a webhook come to the same wiki", async () => {
    const [world, staged] = [await decided(), new World(wiki())];
    await decide(staged, DECISIONS);
    for (const stage of ["extract", "transform", "load", "relink", "validate"]) await staged.run(stage, { layout });
    expect(staged.notion.everything()).toEqual(world.notion.everything());
    await world.archive();
    expect((await world.run("sync", { from: ["backup"], prune: true })).writes).toBe(0);
    world.guru.edit("Junk", { content: "<p>new</p>" }).move("A", "Docs");
    await world.run(
      pipeline((run) => refreshCards(run, ["Junk", "A", "B"].map(idOf))),
      { prune: true },
    );
    expect([world.notion.everything(), (await agreed(world)).ready]).toEqual([staged.notion.everything(), true]);
  });

  test("a rollback leaves nothing, and the decisions hold for the next migration", async () => {
    const world = await decided({ collection: ["Docs"] });
    const before = world.notion.everything();
    await world.run("rollback", { yes: true });
    expect(world.notion.tree()).toEqual([]);
    await world.run("migrate", { layout, collection: ["Docs"] });
    expect(world.notion.everything()).toEqual(before);
  });

  test.each(["Docs", "Other"])("%s is handed over first, and the rest still ends ready", async (first) => {
    const world = await decided();
    await world.run("cutover", { collection: [first], finish: true, yes: true });
    world.guru.card("Late", first === "Docs" ? "Other" : "X");
    await world.run("sync");
    await world.run("cutover", { finish: true, yes: true });
    expect([world.notion.guruLinks(), world.notion.pages("Ay").length, world.notion.pages("Late").length]).toEqual([
      [],
      1,
      1,
    ]);
  });

  test("a card that Guru moves to another collection keeps its decision", async () => {
    const world = await decided();
    const before = world.notion.everything();
    world.guru.move("A", "Other").move("Junk", "Other").move("B", "Other");
    await world.run("sync", { prune: true });
    expect([world.notion.everything(), (await agreed(world)).ready]).toEqual([before, true]);
  });

  test("a folder that was made goes with its last card", async () => {
    const world = await decided();
    world.guru.remove("A");
    await world.run("sync", { prune: true });
    expect([world.notion.pages("New"), (await agreed(world)).ready]).toEqual([[], true]);
  });

  test("a card that is put into a folder which people have deleted is not lost", async () => {
    const world = await decided();
    await world.notion.trash(world.notion.page("X"));
    await decide(world, { C: { place: "Docs / X" } });
    await world.finish("sync");
    expect([world.notion.pages("C").length, (await agreed(world)).ready]).toEqual([1, false]);
  });

  test("writing the sheet makes no verdict greener, and reads what has changed", async () => {
    const world = await decided();
    world.guru.edit("C", { content: "<p>new</p>" });
    await writtenSheet(world);
    expect(kinds((await world.finish("validate")).assessment.obstacles)).toEqual(["behind"]);
  });
});

test("a relation to a merged record leads to the one that stays", async () => {
  const guru = company(company(sales("<p>With: Co</p>"), "Co"), "Co Ltd");
  const world = await worldWithRecords(guru, deals({ With: { type: "relation", to: "Companies" } }), COMPANIES);
  await world.run("migrate");
  await decide(world, { Co: { into: "Co Ltd" } });
  await world.run("sync");
  expect([world.notion.row("Deal").With, (await agreed(world)).ready]).toEqual([["Co Ltd"], true]);
  world.config.cleanup = [{ replace: "Co", with: "Acme" }];
  await world.run("sync");
  expect(world.notion.row("Deal").With).toEqual(["Acme Ltd"]);
});

// Without the state, or with an old one, --adopt has to tell people's work from the tool's own.
// @module-tag sweep
import { copyFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { idOf } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { DATABASE, withAnn } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

async function adopt(world, flags = {}) {
  world.loseState();
  return world.finish("migrate", { adopt: true, ...flags });
}

function anHourLater({ notion }) {
  const now = notion.store.now() + 3_600_000;
  notion.store.now = () => now;
}

describe("after the tool has written to the page again", () => {
  test.each([
    ["title", (notion, row) => notion.rename(row, "Ours")],
    ["value", (notion, row) => notion.setValues(row, { Tags: { multi_select: [{ name: "Ours" }] } })],
    ["emptied value", (notion, row) => notion.setValues(row, { Tags: { multi_select: [] } })],
  ])("a person's %s stays", async (_, work) => {
    const world = withAnn();
    await world.run("migrate", DATABASE);
    anHourLater(world);
    const row = world.notion.page("A");
    await work(world.notion, row);
    world.guru.edit("A", { content: "<p>new</p>", modified: "2026-05-01T00:00:00Z" });
    await world.run("sync", { keep: ["A"] });
    const before = world.notion.row(row);
    const { problems } = await adopt(world, DATABASE);
    expect([kinds(problems), world.notion.row(row)]).toEqual([["conflict"], before]);
    await world.follow(problems[0], "keep");
    expect(world.notion.row(row)).toEqual(before);
  });

  test.each(["one", "three"])("the block %s, which a person deleted, stays away", async (text) => {
    const world = await oneCard(["one", "two", "three"]);
    anHourLater(world);
    await world.notion.trash(world.block(text));
    world.write("one", "two, changed", "three");
    await world.run("sync");
    const before = world.shown();
    expect([kinds((await adopt(world)).problems), world.shown()]).toEqual([["conflict"], before]);
  });

  test("it stays away too within the same minute, where a person's block shows that people were there", async () => {
    const world = await oneCard(["one", "two"]);
    await world.notion.trash(world.block("one"));
    await world.notion.addBlock(world.notion.page("Card"), "mine");
    world.write("one", "two, changed");
    await world.run("sync");
    expect([kinds((await adopt(world)).problems), world.shown()]).toEqual([["conflict"], ["two, changed", "mine"]]);
  });

  test("a person's later date of change stays", async () => {
    const world = await migratedWorld(twoCollections(), DATABASE);
    const row = world.notion.page("B");
    await world.notion.setValues(row, { "Last Modified": { date: { start: "2026-09-09" } } });
    const before = world.notion.row(row);
    expect([kinds((await adopt(world, DATABASE)).problems), world.notion.row(row)]).toEqual([["conflict"], before]);
  });

  test("a person's edit stays in a block that Guru has dropped since, although the tool wrote under it", async () => {
    const item = (child) => `<ul><li>parent<ul><li>${child}</li></ul></li></ul>`;
    const world = await oneCard([item("child"), "end"]);
    anHourLater(world);
    await world.notion.retype(world.block("parent"), "mine");
    world.write(item("child, changed"), "end");
    await world.run("sync");
    world.write("end");
    expect([kinds((await adopt(world)).problems), world.shown()[0]]).toEqual([["conflict"], "- mine"]);
  });

  test("a renamed page is not pruned without --force", async () => {
    const world = await migratedWorld();
    anHourLater(world);
    const page = world.notion.page("B");
    await world.notion.rename(page, "Ours");
    world.guru.edit("B", { content: "<p>new</p>" });
    await world.run("sync");
    world.guru.remove("B");
    await adopt(world);
    expect([kinds((await world.finish("sync", { prune: true })).problems), page.trashed]).toEqual([
      ["conflict"],
      false,
    ]);
  });

  test("a row that nobody has touched takes Guru's new text and date", async () => {
    const world = await migratedWorld(twoCollections(), DATABASE);
    anHourLater(world);
    world.guru.edit("B", { content: "<p>second text</p>", modified: "2026-05-01T00:00:00Z" });
    await world.run("sync");
    world.guru.edit("B", { content: "<p>third text</p>", modified: "2026-06-01T00:00:00Z" });
    expect([(await adopt(world, DATABASE)).problems, world.notion.content("B")]).toEqual([[], ["p third text"]]);
  });
});

test("a row whose address and collection a person has changed is not taken for one that was handed over", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  const row = world.notion.page("B");
  await world.notion.setValues(row, { "Guru URL": { url: null }, Collection: { select: { name: "Other" } } });
  expect(kinds((await adopt(world, DATABASE)).problems)).toEqual(["conflict"]);
});

describe("a page that people have moved", () => {
  const add = async ({ notion }, parent, title) => notion.store.find((await notion.addPage(parent, title)).id);
  const toggleOn = ({ notion }, page) => notion.addOddBlock(page, "toggle", { rich_text: [] });
  const PLACES = {
    "a page of theirs beside the collections": (world) => add(world, world.notion.root, "Home"),
    "a page of theirs in a folder": (world) => add(world, world.notion.page("Y"), "Home"),
    "a page of theirs in a card": async (world) =>
      add(world, await add(world, world.notion.page("D"), "Notes"), "Home"),
    "a toggle on the parent": (world) => toggleOn(world, world.notion.root),
    "a toggle in a toggle on a folder's page": (world) => toggleOn(world, toggleOn(world, world.notion.page("Y"))),
    "a row of their database": async ({ notion }) => {
      const { data_sources } = await notion.addDatabase(notion.root, "Projects");
      return notion.store.find((await notion.addRow(data_sources[0], "Home")).id);
    },
  };
  const cases = Object.keys(PLACES).flatMap((place) => [
    ["B", place, "pages"],
    ["X", place, "pages"],
    ["B", place, "database"],
  ]);

  test.each(cases)("%s, now in %s, is found and stays there (%s)", async (title, place, layout) => {
    const world = await migratedWorld(twoCollections(), { layout });
    const [page, holder] = [world.notion.page(title), await PLACES[place](world)];
    world.notion.store.move(page, holder);
    const { problems } = await adopt(world, { layout });
    expect([world.notion.page(title), page.parent]).toEqual([page, holder]);
    expect(kinds(problems)).toEqual(["page-moved"]);
    await world.follow(problems[0], "force");
    expect(page.parent).not.toBe(holder);
  });

  test.each(["pages", "database"])("is found if it is a collection's (%s)", async (layout) => {
    const world = await migratedWorld(twoCollections(), { layout });
    await world.notion.move(world.notion.page("Docs"), await add(world, world.notion.root, "Home"));
    expect(await adopt(world, { layout })).toMatchObject({ problems: [], writes: 0 });
  });

  test("is not confused with the page of another migration under the same parent", async () => {
    const world = await migratedWorld();
    const pilot = await add(world, world.notion.root, "Pilot");
    world.loseState();
    world.guru.card("E", "X");
    await world.run("migrate", { parent: pilot.id });
    await adopt(world);
    expect(world.notion.pages("E")).toHaveLength(2);
  });

  test("is not confused with a person's duplicate", async () => {
    const world = await migratedWorld();
    const page = world.notion.page("B");
    const home = await add(world, world.notion.root, "Home");
    await world.notion.move(page, home);
    page.createdBy = home.createdBy;
    await adopt(world);
    expect(world.notion.pages("B")).toHaveLength(2);
  });

  test("stops the run if it is a collection's that stands beside its own database", async () => {
    const world = await migratedWorld(twoCollections(), { collection: ["Docs"], ...DATABASE });
    await world.addParent("Managers", "Other");
    await world.run("migrate");
    delete world.config.parents;
    await expect(adopt(world, DATABASE)).rejects.toMatchObject({ kind: "other-parent" });
  });
});

describe.each(["pages", "database"])("with an old backup (%s)", (layout) => {
  async function withBackup(prepare = (_world) => {}) {
    const world = await migratedWorld(twoCollections(), { layout });
    await prepare(world);
    copyFileSync(world.path("migrations.db"), world.path("backup"));
    return Object.assign(world, {
      restore() {
        world.loseState();
        copyFileSync(world.path("backup"), world.path("migrations.db"));
      },
    });
  }

  test.each([
    ["has changed again", { content: "<p>D text</p><p>more of it</p>", title: "D3" }],
    ["is as the last run left it", {}],
    ["is as in the backup again", { content: twoCollections().get("D").content, title: "D" }],
  ])("the tool's later writes are its own, if the card %s", async (_, change) => {
    const world = await withBackup();
    world.guru.edit("D", { content: "<p>d, changed</p><p>more</p><h1>and more</h1>", title: "D2" });
    await world.run("sync");
    world.restore();
    world.guru.edit("D", change);
    expect((await world.run("migrate", { adopt: true, full: true })).warnings).toEqual([]);
    expect(world.notion.everything()).toEqual((await migratedWorld(world.guru, { layout })).notion.everything());
  });

  test.each([
    ["a block", { content: "<p>B text</p><p>more</p>" }],
    ["a title", { title: "B2" }],
  ])("%s that a later run wrote goes, once Guru has taken it back", async (_, change) => {
    const world = await withBackup();
    world.guru.edit("B", change);
    await world.run("sync");
    world.restore();
    world.guru.edit("B", twoCollections().get("B"));
    await world.run("migrate", { adopt: true, validate: false });
    expect(world.notion.content("B")).toEqual(["p B text"]);
  });

  describe("that knows of a person's title, where a later run has edited the page last", () => {
    function withTitle() {
      return withBackup(async (world) => {
        await world.notion.rename(world.notion.page("B"), "Ours");
        world.guru.edit("B", { content: "<p>one</p><p>two</p>" });
        await world.run("sync");
      });
    }

    async function adoptAfterSync(world) {
      world.guru.edit("B", { content: "<p>one</p><p>two</p><p>three</p>" });
      await world.run("sync");
      world.restore();
      return (await world.finish("migrate", { adopt: true })).problems;
    }

    test("the title is no sign of a later run", async () => {
      const world = await withTitle();
      expect((await world.run("migrate", { adopt: true, validate: false })).changes).toEqual([]);
    });

    test("the title stays", async () => {
      const world = await withTitle();
      expect([kinds(await adoptAfterSync(world)), world.notion.pages("Ours").length]).toEqual([["conflict"], 1]);
    });

    test("a block that they deleted stays away, also once the title is the card's again", async () => {
      const world = await withTitle();
      await world.notion.trash(world.notion.block("Ours", "one"));
      await world.notion.rename(world.notion.page("Ours"), "B");
      expect([kinds(await adoptAfterSync(world)), world.notion.content("B")]).toEqual([
        ["conflict"],
        ["p two", "p three"],
      ]);
    });
  });

  describe("a page that was handed over stays so, although its card has moved to a collection that was not", () => {
    async function withMovedCard() {
      const world = await withBackup();
      await world.run("cutover", { finish: true, yes: true, collection: ["Docs"] });
      world.restore();
      world.guru.move("B", "Other").edit("B", { content: "<p>new</p>" });
      return world;
    }

    function expectUntouched({ notion }) {
      expect([notion.content("B"), notion.page("B").parent]).toEqual([["p B text"], notion.page("A").parent]);
    }

    test("with --adopt", async () => {
      const world = await withMovedCard();
      await world.run("migrate", { adopt: true });
      expectUntouched(world);
    });

    test("without any state", async () => {
      const world = await withMovedCard();
      await adopt(world, { layout });
      expectUntouched(world);
    });

    test("without --adopt", async () => {
      const world = await withMovedCard();
      const { problems } = await world.finish("sync", { validate: false });
      expect(problems).toContainEqual(expect.objectContaining({ kind: "conflict", cardId: idOf("B") }));
      expect(world.notion.content("B")).toEqual(["p B text"]);
    });
  });

  test("a block that a later run wrote and a person deleted stays away", async () => {
    const world = await withBackup();
    world.guru.edit("B", { content: "<p>B text</p><p>more</p>" });
    await world.run("sync");
    await world.notion.trash(world.notion.block("B", "more"));
    world.restore();
    const { problems } = await world.finish("migrate", { adopt: true });
    expect([kinds(problems), world.notion.content("B")]).toEqual([["conflict"], ["p B text"]]);
  });

  test.each([false, true])(
    "a hand-over stands (people have deleted the collection's grey line: %s)",
    async (isDeleted) => {
      const world = await withBackup();
      await world.run("cutover", { finish: true, yes: true, collection: ["Docs"] });
      if (isDeleted) await world.notion.trash(world.notion.block("Docs", "Original in Guru"));
      world.restore();
      const before = world.notion.everything(world.notion.page("Docs"));
      world.guru.edit("B", { content: "<p>new</p>" }).edit("D", { content: "<p>new</p>" }).card("E", "X");
      await world.run("migrate", { adopt: true });
      expect(world.notion.everything(world.notion.page("Docs"))).toEqual(before);
      expect([world.notion.content("B"), world.notion.content("D"), world.notion.pages("E")]).toEqual([
        ["p B text"],
        ["p new"],
        [],
      ]);
    },
  );

  test("without --adopt, a page that was handed over is not written, and the problem says what to do", async () => {
    const world = await (await withBackup()).serve();
    await world.run("cutover", { finish: true, yes: true, collection: ["Docs"] });
    world.restore();
    world.guru.edit("B", { content: "<p>new</p>" });
    const { problems } = await world.finish("sync", { validate: false });
    expect((await world.obey(problems[0])).code).toBe(0);
    expect(world.notion.content("B")).toEqual(["p B text"]);
  });
});

import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MISHAPS } from "../support/faults.ts";
import { idOf } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { DATABASE, withAnn } from "../support/rows.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

async function inDatabase() {
  const world = withAnn();
  await world.run("migrate", DATABASE);
  return world;
}

async function isAllWell(world) {
  expect((await world.run("sync", { prune: true })).writes).toBe(0);
  await world.run("validate", { full: true });
}

describe("a property whose type a person changed", () => {
  const WAYS = { "changing it back": { type: "multi_select" }, "renaming it": { name: "Our tags" } };

  test.each(Object.keys(WAYS))("costs only its values, and %s brings them again", async (way) => {
    const world = await inDatabase();
    const tags = world.notion.row("A").Tags;
    const property = Object.assign(world.notion.property("Tags"), { type: "rich_text" });
    for (const row of [world.notion.page("A"), world.notion.page("B")])
      row.json = JSON.stringify({ ...JSON.parse(row.json), [property.id]: undefined });
    expect((await world.finish("validate")).problems[0].message).toContain('"sync" makes it again, or says what to do');
    world.guru.edit("B", { content: "<p>new</p>" });
    const { problems } = await world.finish("sync");
    expect(problems).toMatchObject([
      { kind: "property-retyped", message: expect.stringContaining("Change it back, or rename it") },
    ]);
    expect(world.notion.content("B")).toEqual(["p new"]);
    expect(kinds((await world.finish("validate")).problems)).toEqual(["property-retyped"]);

    Object.assign(property, WAYS[way]);
    await world.run("sync");
    expect(world.notion.row("A").Tags).toEqual(tags);
    await isAllWell(world);
  });

  test("stops the run if it is the card id, until it is renamed", async () => {
    const world = await inDatabase();
    const property = Object.assign(world.notion.property("Guru Card ID"), { type: "url" });
    world.guru.card("New", "X");
    expect((await world.attempt("sync")).error).toMatchObject({
      kind: "database",
      message: expect.stringContaining("rename it"),
    });
    property.name = "Old id";
    await world.run("sync");
    expect(["A", "New"].map((title) => world.notion.row(title)["Guru Card ID"])).toEqual([idOf("A"), idOf("New")]);
    await isAllWell(world);
  });
});

test("validation works straight after somebody renamed the property with the card ids", async () => {
  const world = await inDatabase();
  world.notion.property("Guru Card ID").name = "Key";
  expect((await world.run("validate", { full: true })).validation.present).toBe(2);
});

test.each([
  ["force", ["A", "B"]],
  ["keep", []],
])("a deleted view is settled by the --%s that its warning advises", async (flag, shown) => {
  const world = await inDatabase();
  await world.notion.trash(world.notion.page("Docs").children.find(({ type }) => type === "child_database"));
  const warning = (await world.run("sync")).warnings.find(({ kind }) => kind === "view-missing");
  expect(kinds((await world.follow(warning, flag)).warnings)).not.toContain("view-missing");
  expect(world.notion.shownOn("Docs")).toEqual(shown);
  await isAllWell(world);
});

test("a row that somebody dragged out of its database is reported, and no value of it is given up as refused", async () => {
  const world = await inDatabase();
  await world.notion.move(world.notion.page("A"), world.notion.page("X"));
  world.guru.edit("A", { tags: ["New"] });
  const { problems } = await world.finish("sync", { validate: false });
  expect(kinds(problems)).toEqual(["page-moved"]);
  await world.follow(problems[0], "force");
  expect(world.notion.row("A").Tags).toEqual(["New"]);
  await isAllWell(world);
});

describe("a folder that moved to a collection out of scope", () => {
  test("is not pruned, and follows with its cards when that collection is migrated", async () => {
    const world = await migratedWorld(twoCollections(), { collection: ["Docs"] });
    const page = world.notion.page("Y");
    world.guru.move("Y", "Other").get("C").collectionId = idOf("Other");
    const { warnings, writes } = await world.run("sync", { prune: true });
    expect([warnings.filter(({ kind }) => kind === "moved-away").length, writes]).toEqual([2, 0]);
    await world.run("migrate", { collection: ["Other"] });
    await world.run("sync", { prune: true });
    expect([world.notion.page("Y"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
  });

  test("a deleted folder is pruned although a card of it has moved there", async () => {
    const world = await migratedWorld(twoCollections(), { collection: ["Docs"] });
    world.guru.move("C", "Other").remove("Y");
    await world.run("sync", { prune: true });
    expect([world.notion.pages("Y"), world.notion.page("C").parent]).toEqual([[], world.notion.page("Docs")]);
  });
});

describe.each([false, true])(
  "a folder that is trashed in Notion and deleted in Guru (pages under it read as trashed: %s)",
  (inherited) => {
    test.each(["--force", "restoring it"])("gives up its cards after %s", async (way) => {
      const world = await migratedWorld();
      const { store } = world.notion;
      world.notion.rewrite = (reply) => {
        if (inherited && "in_trash" in reply) reply.in_trash = store.isTrashed(store.find(reply.id));
      };
      const [folder, page] = [world.notion.page("Y"), world.notion.page("C")];
      await world.notion.trash(folder);
      world.guru.move("C", "X").remove("Y");
      const { problems } = await world.finish("sync", { prune: true, validate: false });
      expect(problems).toMatchObject([
        { cardId: idOf("C"), kind: "trashed", message: expect.stringContaining("restore it in Notion") },
      ]);
      if (way === "--force") await world.follow(problems[0], "force");
      else folder.trashed = false;
      await world.run("sync", { prune: true });
      expect([world.notion.page("C"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
      await isAllWell(world);
    });
  },
);

test.each([{}, { from: ["cards.csv"] }])(
  "a sync after a killed rollback finishes it, and does not migrate the collection again (%j)",
  async (source) => {
    const world = new World(twoCollections());
    writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nA,a,Docs\nD,d,Other\n");
    await world.run("migrate", source);
    let writes = 0;
    await MISHAPS["a kill after saving"](world, () => world.notion.calls.at(-1).writes && writes++ === 0, "rollback", {
      yes: true,
      collection: ["Docs"],
    });
    [world.hooks, world.notion.fault] = [{}, () => undefined];
    await world.run("sync", source);
    expect(world.notion.tree()).toEqual(["page Other", "  page D"]);
  },
);

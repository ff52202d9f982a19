// Each of these checks stands before a trash, and nothing else would notice if it went.

import { describe, expect, test } from "vitest";
import { MISHAPS } from "../support/faults.ts";
import { idOf } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { DATABASE } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

/** Makes a second page like this one, as a write that Notion saves late does. */
function saveAgain({ store }, page) {
  const copy = store.add(page.parent, page.type, JSON.parse(page.json));
  for (const { type, json } of page.children) store.add(copy, type, JSON.parse(json));
  return copy;
}

describe.each(["pages", "database"])("a second page of a card (%s)", (layout) => {
  async function withCopy() {
    const world = await migratedWorld(twoCollections(), { layout });
    const page = world.notion.page("B");
    return { world, page, copy: saveAgain(world.notion, page) };
  }
  const afterUnclearWrite = (world) => world.sql(`UPDATE pages SET doubt_since = 1 WHERE item_id = '${idOf("B")}'`);

  test("is named by validation, until it is deleted", async () => {
    const { world, copy } = await withCopy();
    expect((await world.finish("validate")).problems).toMatchObject([
      { kind: "page-doubled", cardId: idOf("B"), message: expect.stringContaining(copy.id.replaceAll("-", "")) },
    ]);
    await world.notion.trash(copy);
    await world.run("validate");
  });

  test("goes after an unclear write, and the recorded one stays", async () => {
    const { world, page } = await withCopy();
    afterUnclearWrite(world);
    await world.run("sync");
    expect(world.notion.pages("B")).toEqual([page]);
  });

  test("stays if it is another card's", async () => {
    const { world, copy } = await withCopy();
    world.sql(`UPDATE pages SET doubt_since = 1 WHERE item_id = '${idOf("A")}'`);
    await world.finish("sync");
    expect(copy.trashed).toBe(false);
  });

  test.each([
    ["has worked on it", (notion, copy) => notion.addBlock(copy, "mine")],
    ["has made it", (_, copy) => Object.assign(copy, { createdBy: idOf("Ann"), editedBy: idOf("Ann") })],
  ])("stays if a person %s", async (_, work) => {
    const { world, copy } = await withCopy();
    await work(world.notion, copy);
    afterUnclearWrite(world);
    await world.finish("sync");
    expect(copy.trashed).toBe(false);
  });
});

test("a deleted folder stays for as long as the page of a card in it cannot be pruned, and keeps that page", async () => {
  const world = await migratedWorld();
  await world.notion.addBlock(world.notion.page("C"), "mine");
  world.guru.remove("C").remove("Y");
  const { problems, writes } = await world.finish("sync", { prune: true, validate: false, collection: ["Docs"] });
  expect([kinds(problems), writes, world.notion.page("C").parent]).toEqual([
    ["conflict", "conflict"],
    0,
    world.notion.page("Y"),
  ]);
});

test("a block that holds a person's database is not removed, not even with --force", async () => {
  const world = await oneCard(["<ul><li>tasks</li></ul>", "end"]);
  const database = world.notion.store.find((await world.notion.addDatabase(world.notion.page("Card"), "Ours")).id);
  world.notion.store.move(database, world.block("tasks"));
  world.write("end");
  for (const force of [false, true, ["Card"]])
    expect(await world.finish("sync", { force, validate: false })).toMatchObject({
      writes: 0,
      problems: [{ kind: "conflict" }],
    });
});

test("work that is done between a killed prune and the next one is spared", async () => {
  const world = await migratedWorld();
  world.guru.remove("B");
  await MISHAPS["a kill before saving"](world, () => world.notion.calls.at(-1).writes, "sync", { prune: true });
  [world.hooks, world.notion.fault] = [{}, () => undefined];
  await world.notion.addBlock(world.notion.page("B"), "mine");
  const { problems } = await world.finish("sync", { prune: true });
  expect([kinds(problems), world.notion.pages("B").length]).toEqual([["conflict"], 1]);
  await world.follow(problems[0], "force");
  expect(world.notion.pages("B")).toEqual([]);
});

describe("with a personal token, what its owner has made outlasts an unclear write", () => {
  async function withOwner(flags = {}) {
    const world = new World(twoCollections());
    world.notion.usePersonalToken();
    await world.run("migrate", flags);
    world.sql("UPDATE pages SET doubt_since = 1");
    return world;
  }

  test("a duplicate of a page", async () => {
    const world = await withOwner();
    const copy = saveAgain(world.notion, world.notion.page("B"));
    copy.json = JSON.stringify({ title: [{ text: { content: "B (1)" } }] });
    await world.finish("sync");
    expect(copy.trashed).toBe(false);
  });

  test("a view on a folder's page", async () => {
    const world = await withOwner(DATABASE);
    const view = world.notion.store.add(world.notion.page("X"), "child_database", {});
    await world.finish("sync");
    expect(view.trashed).toBe(false);
  });
});

const addLink = (notion, page, target) =>
  notion.asPerson("PATCH", `blocks/${page.id}/children`, { children: [{ link_to_page: { page_id: target.id } }] });

test.each([
  ["a block", (notion) => notion.addBlock(notion.page("Y"), "mine")],
  ["a link to a page", (notion) => addLink(notion, notion.page("Y"), notion.page("D"))],
])("a deleted folder is not pruned with %s that a person put on its page", async (_, work) => {
  const world = await migratedWorld();
  await work(world.notion);
  world.guru.move("C", "X").remove("Y");
  const { problems } = await world.finish("sync", { prune: true });
  expect([kinds(problems), world.notion.pages("Y").length]).toEqual([["conflict"], 1]);
});

test.each(["D", "B"])("a person's link to %s on a folder's page stays when the tool's own links go", async (title) => {
  const world = await migratedWorld(twoCollections().file("B", "Y"));
  await addLink(world.notion, world.notion.page("Y"), world.notion.page(title));
  const theirs = world.notion.page("Y").children.at(-1);
  world.guru.unfile("B").file("B", "X");
  await world.run("sync");
  expect([theirs.trashed, world.notion.content("Y")]).toEqual([false, ["page C", "  p C text", `link to ${title}`]]);
});

test("a person's page in a block that Guru removes moves up to the card's page", async () => {
  const world = await oneCard(["<ul><li>tasks</li></ul>", "end"]);
  const { store } = world.notion;
  const page = store.find((await world.notion.addPage(world.notion.page("Card"), "Ours")).id);
  store.move(page, world.block("tasks"));
  world.write("end");
  await world.run("sync", { force: ["Card"] });
  expect(world.shown()).toEqual(["end", "page Ours"]);
});

test("a page that was handed over is not pruned with the collection that its card has moved to", async () => {
  const world = await migratedWorld();
  await world.run("cutover", { finish: true, yes: true, collection: ["Docs"] });
  world.guru.move("B", "Other");
  await world.run("sync");
  world.guru.remove("B");
  await world.run("sync", { prune: true });
  expect(world.notion.pages("B")).toHaveLength(1);
});

test("the rows that a person's linked view shows stay in their database when the view is pruned", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  const { notion } = world;
  const view = notion.addOddBlock(notion.page("B"), "child_database");
  const [send, { database }] = [notion.fetch, notion.source()];
  // Notion may answer for a view with the data source that it shows.
  notion.fetch = (url, init) => send(url.replace(`databases/${view.id}`, `databases/${database.id}`), init);
  world.guru.remove("B");
  const { changes } = await world.run("sync", { prune: true, force: ["B"] });
  expect([notion.pages("B"), notion.page("C").parent, changes.flatMap(({ actions }) => actions).sort()]).toEqual([
    [],
    database,
    ["relink", "trash"],
  ]);
});

test("a row that was dragged out of its database is not recorded as having values that it cannot take", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  world.notion.store.move(world.notion.page("B"), world.notion.root);
  world.guru.edit("B", { tags: ["new"] });
  expect(await world.finish("sync", { validate: false })).toMatchObject({ problems: [{ kind: "page-moved" }] });
});

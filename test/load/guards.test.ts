// Each of these checks stands before a trash, and nothing else would notice if it went.

import { describe, expect, test } from "vitest";
import { MISHAPS } from "../support/faults.ts";
import { idOf } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { kinds } from "../support/world.ts";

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

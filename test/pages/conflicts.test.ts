import { expect, test } from "vitest";
import { cardUrl, idOf } from "../support/guru.ts";
import { migratedWorld } from "../support/migrated.ts";
import { cleanDump, kinds } from "../support/world.ts";

test("an edited page is a conflict with both links, until --force names it", async () => {
  const world = await migratedWorld();
  for (const title of ["B", "C"]) {
    await world.notion.retype(world.notion.block(title, "text"), "mine");
    world.guru.edit(title, { content: "<p>theirs</p>", modified: "2026-06-01T00:00:00Z" });
  }
  const { problems, writes, collections } = await world.finish("sync");
  expect([kinds(problems), writes, collections[0].landedUpTo]).toEqual([
    ["conflict", "conflict"],
    0,
    "2026-01-02T03:04:05.000Z",
  ]);
  expect(problems[0].message).toMatch(/app\.notion\.com.*app\.getguru\.com/);
  await world.finish("sync", { force: [cardUrl("B")] });
  expect([world.notion.content("B"), world.notion.content("C")]).toEqual([["p theirs"], ["p mine"]]);
  expect((await world.run("sync", { force: true })).collections[0].landedUpTo).toBe("2026-06-01T00:00:00.000Z");
});

test("an edit is still a conflict after the tool has renamed and moved the page", async () => {
  const world = await migratedWorld();
  await world.notion.retype(world.notion.block("A", "two"), "mine");
  world.guru.edit("A", { title: "Ay" }).move("A", "Y");
  await world.run("sync", { validate: false });
  world.guru.edit("A", { content: "<p>new</p>" });
  expect(await world.finish("sync")).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
});

test("a title that somebody changed stays, and conflicts only with a rename", async () => {
  const world = await migratedWorld();
  await world.notion.asPerson("PATCH", `pages/${world.notion.page("B").id}`, {
    properties: { title: { title: [{ text: { content: "Mine" } }] } },
  });
  world.guru.edit("B", { content: "<p>new</p>" });
  await world.run("sync", { validate: false });
  expect(world.notion.content("Mine")).toEqual(["p new"]);
  world.guru.edit("B", { title: "Bee" });
  expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
});

test("a trashed page is reported and not made again, until --force brings the same page back", async () => {
  const world = await migratedWorld();
  const page = world.notion.page("B");
  await world.notion.trash(page);
  expect(await world.finish("sync")).toMatchObject({ problems: [{ cardId: idOf("B"), kind: "trashed" }], writes: 0 });
  world.guru.edit("B", { content: "<p>new</p>" }).card("N", "X");
  expect((await world.finish("sync")).problems).toMatchObject([{ cardId: idOf("B"), kind: "trashed" }]);
  await world.run("sync", { force: true });
  expect([world.notion.page("B"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
});

import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MISHAPS } from "../support/faults.ts";
import { cardUrl, fileUrl, idOf, paragraphs } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { comment, DATABASE, withAnn } from "../support/rows.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

async function adopt(world, flags = {}) {
  world.loseState();
  return world.finish("migrate", { adopt: true, ...flags });
}

test.each(["pages", "database"])(
  "the %s of cards and folders that are private or gone can be pruned after --adopt",
  async (layout) => {
    const world = await migratedWorld(twoCollections(), { layout });
    world.guru.edit("A", { private: true }).edit("B", { archived: true }).remove("C").remove("Y");
    expect((await adopt(world, { layout })).problems).toEqual([]);
    await world.run("sync", { prune: true, full: true });
    expect(
      world.notion
        .tree()
        .filter((line) => line.includes("page"))
        .sort(),
    ).toEqual(["  page D", "  page X", "page Docs", "page Other"]);
  },
);

test("a page whose card an export lacks is not pruned, since only Guru can say that it is gone", async () => {
  const world = new World();
  const csv = (...titles) =>
    writeFileSync(
      world.path("cards.csv"),
      ["ID,Title,Content,Collection", ...titles.map((title) => `${idOf(title)},${title},text,Docs`)].join("\n"),
    );
  const from = ["cards.csv"];
  csv("A", "B");
  await world.run("migrate", { from });
  csv("A");
  await adopt(world, { from });
  expect(await world.run("sync", { from, prune: true })).toMatchObject({
    warnings: [{ kind: "page-without-card" }],
    writes: 0,
  });
});

test("a page whose card has moved to a collection that comes later is not made twice", async () => {
  const world = await migratedWorld(twoCollections(), { collection: ["Docs"] });
  world.guru.move("Y", "Other").get("C").collectionId = idOf("Other");
  await adopt(world, { collection: ["Docs"] });
  await world.run("migrate", { collection: ["Other"] });
  await world.run("sync", { prune: true });
  expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
});

test("an adopted view gets today's filter", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  const views = world.notion.store.views.length;
  world.guru.edit("X", { title: "Renamed" });
  await adopt(world, DATABASE);
  expect([world.notion.shownOn("Renamed"), world.notion.store.views.length]).toEqual([["A", "B"], views]);
});

test("properties that people renamed are recognised, and their own are left alone", async () => {
  const world = withAnn();
  await world.run("migrate", DATABASE);
  for (const [name, now] of [
    ["Guru Card ID", "Key"],
    ["Created", "Born"],
    ["Owner", "Owner (old)"],
  ])
    world.notion.property(name).name = now;
  await world.notion.asPerson("PATCH", `data_sources/${world.notion.source().id}`, {
    properties: { Deadline: { date: {} } },
  });
  const before = world.notion.everything();
  expect(await adopt(world, DATABASE)).toMatchObject({ problems: [], writes: 0 });
  expect(world.notion.everything()).toEqual(before);
});

test("a comment that was edited in Guru meanwhile is brought up to date, and not doubled", async () => {
  const [reply, thread] = [comment("a reply"), comment("a question")];
  const world = await migratedWorld(
    twoCollections().edit("B", { comments: [comment("same"), Object.assign(thread, { replies: [reply] })] }),
  );
  [thread.content, reply.content] = ["another question", "another reply"];
  await adopt(world);
  expect(world.notion.threads("B").map((texts) => texts.map((text) => text.split("\n")[1]))).toEqual([
    ["same"],
    ["another question", "another reply"],
  ]);
});

test("a page that a killed reorder parked in its sibling is found, however long that sibling is", async () => {
  const world = await migratedWorld(twoCollections().edit("B", { content: paragraphs(150) }));
  world.guru.move("B", "X", 0);
  await MISHAPS["a kill after saving"](
    world,
    () => world.notion.calls.at(-1).route === "POST pages/:id/move",
    "sync",
    {},
  );
  [world.hooks, world.notion.fault] = [{}, () => undefined];
  expect(world.notion.page("A").parent).toBe(world.notion.page("B"));
  expect((await adopt(world)).problems).toEqual([]);
  expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
});

test("a failed download does not replace a good picture, not even with --force", async () => {
  const world = await oneCard(["text", `<img src="${fileUrl("a")}">`], ({ guru }) => guru.upload("a"));
  world.guru.files.clear();
  expect(await adopt(world)).toMatchObject({ problems: [{ kind: "file-missing" }], writes: 0 });
  expect(await world.finish("sync", { force: true })).toMatchObject({
    problems: [{ kind: "file-missing" }],
    writes: 0,
  });
  world.guru.upload("a");
  expect((await world.run("sync", { full: true })).writes).toBe(0);
});

test("a person's duplicate of a row is not taken for an earlier migration", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  const text = (content) => [{ text: { content } }];
  const properties = { Name: { title: text("D (1)") }, "Guru Card ID": { rich_text: text(idOf("D")) } };
  await world.notion.asPerson("POST", "pages", { parent: { data_source_id: world.notion.source().id }, properties });
  await world.run("rollback", { yes: true, collection: ["Other"] });
  await world.run("migrate", { validate: false });
  expect([world.notion.pages("D").length, world.notion.pages("D (1)").length]).toEqual([1, 1]);
});

test("what people added to an adopted page stands beside Guru's changes", async () => {
  const world = await oneCard(["one", "two"]);
  await world.notion.addBlock(world.notion.page("Card"), "mine");
  world.write("one", "two, changed");
  expect([(await adopt(world)).problems, world.shown()]).toEqual([[], ["one", "two, changed", "mine"]]);
});

test("a row that somebody dragged out of its database, and whose card is gone, is reported and can be pruned", async () => {
  const world = await migratedWorld(twoCollections(), DATABASE);
  await world.notion.move(world.notion.page("B"), world.notion.page("Y"));
  world.guru.remove("B");
  expect(kinds((await adopt(world, DATABASE)).warnings)).toContain("page-without-card");
  await world.follow((await world.finish("sync", { prune: true })).problems[0], "force");
  expect(world.notion.pages("B")).toEqual([]);
});

test("a person's edit survives --adopt although the tool was the last to write to its block, to mend a link", async () => {
  const world = await migratedWorld(twoCollections(), { collection: ["Other"] });
  const rich_text = [{ text: { content: "mine", link: { url: cardUrl("C") } } }];
  await world.notion.asPerson("PATCH", `blocks/${world.notion.block("D", "p d ").id}`, { paragraph: { rich_text } });
  world.notion.store.now = () => Date.now() + 10 * 60_000;
  await world.run("migrate");
  expect([kinds((await adopt(world)).problems), world.notion.content("D")]).toEqual([
    ["conflict"],
    ["p [mine](page C)"],
  ]);
});

test("a folder's only link is removed after --adopt if its card has left the folder", async () => {
  const world = await migratedWorld(twoCollections().file("B", "Y"));
  world.guru.move("B", "X");
  await adopt(world);
  expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
});

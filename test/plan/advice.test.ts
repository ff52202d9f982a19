// Each test follows `next` to the letter, as a script or a new user would.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { GuruStandIn } from "../../src/sandbox/guru.ts";
import { agreed, followAdvice, named, take } from "../support/advice.ts";
import { MISHAPS } from "../support/faults.ts";
import { cardUrl, fileUrl, Guru, idOf } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

const withOldCard = () => twoCollections().card("Old", "X", undefined, { tags: ["old"] });
const killAtFirstWrite = (world, command, flags) =>
  MISHAPS["a kill before saving"](world, () => world.notion.calls.at(-1).writes, command, flags).then(() => {
    [world.hooks, world.notion.fault] = [{}, () => undefined];
  });

describe("the advice never brings what a run was told to leave out", () => {
  const expectLeftOut = async (world) => {
    expect(await followAdvice(world)).toMatchObject({ ready: true });
    expect([world.notion.pages("Old"), world.notion.pages("D").length]).toEqual([[], 1]);
  };

  test("after a phase with a filter, whose other collections go in one command", async () => {
    const world = await migratedWorld(withOldCard().collection("Third"), { collection: ["Docs"], excludeTag: ["old"] });
    expect((await agreed(world)).obstacles[0].next).toEqual([
      "migrate",
      "--collection",
      idOf("Other"),
      "--collection",
      idOf("Third"),
    ]);
    await expectLeftOut(world);
  });

  test("after a first run with a filter that was killed before its first page", async () => {
    const world = new World(withOldCard());
    delete world.env.NOTION_PARENT;
    await killAtFirstWrite(world, "migrate", { excludeTag: ["old"], parent: world.notion.parentId });
    await expectLeftOut(world);
  });

  test("where the config has a filter of its own besides the flag", async () => {
    const world = new World(withOldCard());
    world.config.filter = { excludeFolders: ["Y"] };
    await world.run("migrate", { excludeTag: ["old"] });
    world.guru.edit("B", { content: "<p>new</p>" });
    await expectLeftOut(world);
  });

  test("for a collection that was held back, or became restricted", async () => {
    const world = new World(withOldCard());
    world.config.restricted = "hold";
    world.guru.get("Docs").groups = ["Team"];
    await world.run("migrate", { excludeTag: ["old"] });
    expect(await followAdvice(world)).toMatchObject({ followed: [], obstacles: [{ kind: "not-migrated" }] });
    await world.addParent("Team only", "Docs");
    await expectLeftOut(world);
  });

  test("where a sync left a new card out, which then needs a person", async () => {
    const world = await migratedWorld();
    world.guru.card("Old", "X", undefined, { tags: ["old"] });
    await world.run("sync", { excludeTag: ["old"] });
    world.guru.edit("B", { content: "<p>new</p>" });
    const end = await followAdvice(world);
    expect([named(end), world.notion.pages("Old"), world.notion.content("B")]).toEqual([
      [["behind", idOf("Old")]],
      [],
      ["p new"],
    ]);
  });
});

test("the release of a collection that became restricted repeats its filter", { tags: "sweep" }, async () => {
  const world = await (await migratedWorld(withOldCard(), { excludeTag: ["old"] })).serve();
  world.config.restricted = "hold";
  world.guru.edit("B", { content: "<p>new</p>" }).get("Docs").groups = ["Team"];
  await world.run("sync");
  const { obstacles } = await agreed(world);
  expect(obstacles).toMatchObject([{ kind: "newly-restricted", next: null }]);
  await world.obey(obstacles[0]);
  expect([world.notion.pages("Old"), (await agreed(world)).ready]).toEqual([[], true]);
});

test("collections that nothing sets apart go with a bare migrate", async () => {
  const world = await migratedWorld(twoCollections().collection("Third"), { collection: ["Docs"] });
  expect(await followAdvice(world)).toMatchObject({ ready: true, followed: ["migrate"] });
});

test("a killed run is gone on with as it was asked for", async () => {
  const world = await migratedWorld(twoCollections().card("Secret", "X", undefined, { private: true }));
  await killAtFirstWrite(world, "migrate", { includePrivate: true, collection: ["Docs"] });
  const { obstacles } = (await world.finish("validate")).assessment;
  await take(world, obstacles[0].next);
  expect(world.notion.pages("Secret")).toHaveLength(1);
});

describe("with a config that narrows each run", () => {
  test("the cards that its filter skips are named, all in one command", async () => {
    const world = await migratedWorld();
    world.config.filter = { excludeTags: ["old"] };
    for (const key of ["A", "B"]) world.guru.edit(key, { tags: ["old"], content: "<p>new</p>" });
    expect(await followAdvice(world)).toMatchObject({
      ready: true,
      followed: [`sync --card ${idOf("A")} --card ${idOf("B")}`],
    });
  });

  test("a card that is named passes its filter, and brings no other", async () => {
    const world = new World(withOldCard().card("Older", "X", undefined, { tags: ["old"] }));
    world.config.filter = { excludeTags: ["old"] };
    await world.run("migrate");
    await world.run("migrate", { card: ["Old"] });
    await world.notion.retype(world.notion.block("Old", "text"), "Ours");
    await world.run("sync", { force: ["Old"] });
    expect([world.notion.content("Old")[0], world.notion.pages("Older")]).toEqual(["p Old text", []]);
    expect((await agreed(world)).ready).toBe(true);
  });

  test("a collection that it does not list is named", async () => {
    const world = await migratedWorld();
    world.config.collections = ["Docs"];
    world.guru.edit("D", { content: "<p>new</p>" });
    const end = await followAdvice(world, { flags: { collection: [] } });
    expect(end).toMatchObject({ ready: true, followed: [`sync --collection ${idOf("Other")}`] });
  });
});

test("a command names the state, the config and the export that the run had", { tags: "sweep" }, async () => {
  const world = await new World(new Guru()).serve();
  renameSync(world.path("config.json"), world.path("my config.json"));
  const files = ["--state", "wiki.db", "--config", "my config.json"];
  writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nFAQ,Hello,Support\nLeave,Days,HR\n");
  await world.cli("migrate", "--from", "cards.csv", "--collection", "Support", ...files);
  const [{ next }] = (await world.cli("status", ...files, "--json")).json.assessment.obstacles;
  expect((await world.cli(...next)).code).toBe(0);
  expect(world.notion.pages("Leave")).toHaveLength(1);
});

describe("before the first real run", () => {
  test("a dry run advises nothing that needs a migration", async () => {
    const world = new World(twoCollections().card("Broken", "X", `<img src="${fileUrl("absent")}">`));
    const { assessment } = await world.finish("migrate", { dryRun: true, collection: ["Docs"] });
    expect(JSON.stringify(assessment)).not.toContain("sync");
    expect(assessment.obstacles.map(({ next }) => next[0])).toEqual(["migrate", "migrate"]);
  });

  test("a collection can be excluded as status advises", { tags: "sweep" }, async () => {
    const world = await new World(twoCollections()).serve();
    await world.run("extract");
    const { assessment } = (await world.cli("status", "--json")).json;
    expect((await world.obey(assessment.obstacles[1], "sync")).code).toBe(0);
    await followAdvice(world);
    expect([world.notion.pages("A").length, world.notion.pages("D")]).toEqual([1, []]);
  });
});

test.each([[[]], [["Docs"]]])("after a killed finish of %j, it says to finish that and no more", async (collection) => {
  const world = await migratedWorld();
  await MISHAPS["a kill after saving"](world, () => world.notion.calls.at(-1).writes, "cutover", {
    finish: true,
    yes: true,
    collection,
  });
  [world.hooks, world.notion.fault] = [{}, () => undefined];
  expect(kinds((await world.finish("cutover")).problems)).toEqual(["finish-unfinished"]);
  expect(await followAdvice(world)).toMatchObject({
    ready: true,
    followed: [expect.stringContaining("--finish --yes")],
  });
  const { collections } = await world.run("validate");
  expect(collections.map(({ handedOverAt }) => !!handedOverAt)).toEqual([true, collection.length === 0]);
});

test("a rollback that was killed needs a person, and no advice finishes it by the way", async () => {
  const world = await migratedWorld();
  await killAtFirstWrite(world, "rollback", { yes: true, collection: ["Other"] });
  world.guru.edit("B", { content: "<p>new</p>" });
  const end = await followAdvice(world);
  expect([end.followed, named(end)[0], world.notion.pages("D").length]).toEqual([
    [],
    ["run-unfinished", idOf("Other")],
    1,
  ]);
});

test("a file that stays missing is tried a few times, and then needs a person", { tags: "sweep" }, async () => {
  const world = new World(twoCollections().card("Broken", "X", `<img src="${fileUrl("absent")}">`));
  await world.finish("migrate");
  const end = await followAdvice(world);
  expect([end.followed, named(end)]).toEqual([["sync", "sync"], [["file-missing", idOf("Broken")]]]);
  await (await world.serve()).obey(end.obstacles[0], "cutover");
  expect((await agreed(world)).ready).toBe(true);
});

describe("a page whose card has left", () => {
  test("is kept if it holds people's work", async () => {
    const world = await migratedWorld();
    await world.notion.addBlock(world.notion.page("B"), "Ours");
    world.guru.remove("B");
    expect(await followAdvice(world)).toMatchObject({
      ready: true,
      followed: ["sync --prune", `sync --keep ${idOf("B")}`],
    });
    expect(world.notion.content("B")).toContain("p Ours");
  });

  test("waits for a person where the cap on pruning has stopped a run", { tags: "sweep" }, async () => {
    const world = await migratedWorld();
    world.config.maxPrune = 1;
    world.guru.remove("B").remove("C");
    const end = await followAdvice(world);
    expect([end.followed, end.obstacles[0].kind]).toEqual([["sync --prune"], "too-many-to-prune"]);
    await (await world.serve()).obey(end.obstacles[0]);
    expect((await agreed(world)).ready).toBe(true);
  });

  test("for an excluded collection is kept", async () => {
    const world = await migratedWorld(twoCollections(), { excludeCollection: ["Other"] });
    world.guru.move("B", "Other");
    expect(await followAdvice(world)).toMatchObject({ ready: true, followed: [`sync --keep ${idOf("B")}`] });
  });
});

test("a link that people deleted from a folder's page can be kept so", async () => {
  const world = await migratedWorld(twoCollections().file("B", "Y"));
  await world.notion.trash(world.notion.nodes(world.notion.page("Y")).find(({ type }) => type === "link_to_page"));
  expect(await followAdvice(world)).toMatchObject({ ready: true, followed: [`sync --keep ${idOf("Y")}`] });
});

test("bringing back a trashed folder as its message says gives up nobody's edit elsewhere", async () => {
  const world = await migratedWorld();
  await world.notion.retype(world.notion.block("B", "text"), "Ours");
  await world.notion.trash(world.notion.page("Y"));
  world.guru.card("New", "Y");
  await world.finish("validate", { full: true });
  const { problems } = await world.finish("sync", { validate: false });
  await take(world, /"(sync --force [^"]*)"/.exec(problems[0].message)[1].split(" "));
  expect([world.notion.content("B"), world.notion.page("New").parent]).toEqual([["p Ours"], world.notion.page("Y")]);
});

describe.each(["pages", "database"])("a page that people trashed, in the %s layout", (layout) => {
  const leadsTo = async (world, page) => {
    writeFileSync(world.path("macro.txt"), cardUrl("C"));
    const { stdout } = await (await world.serve()).cli("rewrite-links", "macro.txt");
    const texts = [
      JSON.stringify(world.notion.nodes().map(({ json }) => json)),
      stdout,
      readFileSync(world.path("report/mapping.csv"), "utf8"),
    ];
    return texts.map((text) => text.replaceAll("-", "").includes(page.id.replaceAll("-", "")));
  };

  test("stays deleted with --keep, nothing leads to it, and --force brings it back", { tags: "sweep" }, async () => {
    const world = await migratedWorld(twoCollections().file("C", "X"), { layout });
    const page = world.notion.page("C");
    await world.notion.trash(page);
    expect(await followAdvice(world)).toMatchObject({ ready: true, followed: [`sync --keep ${idOf("C")}`] });
    world.guru.edit("C", { content: "<p>new</p>" });
    expect((await world.run("sync", { report: true })).writes).toBe(0);
    expect([await leadsTo(world, page), world.notion.pages("C")]).toEqual([[false, false, false], []]);
    expect(world.report().decisions).toMatchObject([{ message: "1 page that people deleted stays deleted." }]);
    await world.run("sync", { force: ["C"], full: true, report: true });
    expect([await leadsTo(world, page), world.notion.page("C"), world.notion.content("C")]).toEqual([
      [true, true, true],
      page,
      ["p new"],
    ]);
  });

  test("has no link left to it once that was accepted and the ties are cut", async () => {
    const world = await migratedWorld(twoCollections(), { layout });
    const page = world.notion.page("C");
    await world.notion.trash(page);
    await world.run("cutover", { accept: ["trashed"], finish: true, yes: true, report: true });
    expect(await leadsTo(world, page)).toEqual([false, false, false]);
  });
});

test("--keep on a page that is there does not take it for deleted", async () => {
  const world = await migratedWorld();
  await world.run("sync", { keep: ["C"] });
  world.guru.edit("C", { content: "<p>new</p>" });
  await world.run("sync");
  expect(world.notion.content("C")).toEqual(["p new"]);
});

test("pages that people dragged out of a collection before they deleted its page are moved, and stay in step", {
  tags: "sweep",
}, async () => {
  const world = await migratedWorld();
  const { notion } = world;
  const home = notion.store.find((await notion.addPage(notion.root, "Team home")).id);
  for (const title of ["A", "Y"]) await notion.move(notion.page(title), home);
  await notion.trash(notion.page("Docs"));
  const { problems } = await world.finish("cutover");
  expect(
    problems.map(({ kind, cardId, folderId, collectionId }) => [kind, cardId ?? folderId ?? collectionId]).sort(),
  ).toEqual(
    [
      ...["Docs", "X", "B"].map((key) => ["trashed", idOf(key)]),
      ...["A", "Y"].map((key) => ["page-moved", idOf(key)]),
    ].sort(),
  );
  expect(await followAdvice(world)).toMatchObject({ ready: true, followed: [`sync --keep ${idOf("Docs")}`] });
  await world.run("sync", { dryRun: true, full: true });
  world.guru.edit("A", { content: "<p>new</p>" }).card("New", "Y").card("Homeless", "X");
  const end = await followAdvice(world);
  expect([notion.content("A"), notion.page("A").parent, notion.page("New").parent]).toEqual([
    ["p new"],
    home,
    notion.page("Y"),
  ]);
  expect(end.obstacles).toMatchObject([{ cardId: idOf("Homeless"), next: null }]);
  await world.follow(end.obstacles[0], "force");
  expect([(await followAdvice(world)).ready, notion.pages("Homeless").length]).toEqual([true, 1]);
});

test("a database that people trashed is one obstacle, for a person", async () => {
  const world = await migratedWorld(twoCollections(), { layout: "database" });
  await world.notion.trash(world.notion.root.children.find(({ type }) => type === "child_database"));
  expect((await followAdvice(world)).obstacles[0]).toMatchObject({
    kind: "trashed",
    next: null,
    message: expect.stringContaining("3 more pages"),
  });
});

test("a card that a run has failed to make in a trashed folder goes above it, once that stays deleted", async () => {
  const world = await migratedWorld();
  await world.notion.trash(world.notion.page("Y"));
  world.guru.card("New", "Y");
  expect(named((await world.finish("sync", { validate: false })).assessment)).toEqual([["trashed", idOf("Y")]]);
  expect([(await followAdvice(world)).ready, world.notion.page("New").parent]).toEqual([
    true,
    world.notion.page("Docs"),
  ]);
});

test("a migrate that was refused leaves no trace in the advice", async () => {
  const guru = withOldCard().card("Secret", "X", undefined, { private: true }).collection("Third");
  const world = await migratedWorld(guru, { excludeTag: ["old"], collection: ["Docs", "Other"] });
  const { transport } = new GuruStandIn(guru);
  // Guru lists the collections, and refuses the cards.
  world.hooks = {
    guruTransport: (url, options) =>
      transport(url, options).then((reply) => Object.assign(reply, url.includes("search") && { statusCode: 403 })),
  };
  expect(
    (await world.attempt("migrate", { includePrivate: true, layout: "pages", collection: ["Docs"] })).error,
  ).toBeDefined();
  world.hooks = {};
  guru.edit("B", { content: "<p>new</p>" });
  const { ready, followed } = await followAdvice(world);
  expect([ready, followed.join(), world.notion.pages("Old"), world.notion.pages("Secret")]).toEqual([
    true,
    expect.not.stringContaining("--layout"),
    [],
    [],
  ]);
});

test("an export that has moved needs a person", async () => {
  const world = new World(new Guru());
  writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nFAQ,Hello,Support\nLeave,Days,HR\n");
  await world.run("migrate", { from: ["cards.csv"], collection: ["Support"] });
  renameSync(world.path("cards.csv"), world.path("moved.csv"));
  const [first] = (await world.run("validate")).assessment.obstacles;
  expect(first).toMatchObject({ kind: "not-migrated", next: null, message: expect.stringContaining("Add --from") });
});

test("bringing the other collections publishes nothing of one that has become restricted", async () => {
  const world = await migratedWorld(twoCollections().collection("Third"), { collection: ["Docs"] });
  world.guru.get("Docs").groups = ["Team"];
  expect((await agreed(world)).obstacles[0].next).toContain("--collection");
});

test("a row that would lose people's values on its way to another database needs a person", async () => {
  const world = await migratedWorld(twoCollections(), { layout: "database" });
  await world.notion.setValues(world.notion.page("C"), { Tags: { multi_select: [{ name: "Ours" }] } });
  world.config.records = [{ title: "Accounts", match: { tag: "account" }, properties: {} }];
  world.guru.edit("C", { tags: ["account"] });
  const { assessment } = await world.finish("sync");
  expect(assessment.obstacles).toMatchObject([{ kind: "conflict", cardId: idOf("C"), next: null }]);
});

import { describe, expect, test } from "vitest";
import { cardUrl, fileUrl, Guru, idOf } from "../support/guru.ts";
import { html, migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { DATABASE, deals, sales, withAnn, worldWithRecords } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

describe("a bare --force", () => {
  test("gives up what was reported, and reports what was done since", async () => {
    const world = await oneCard(["one", "two"]);
    await world.notion.retype(world.block("one"), "seen");
    await world.finish("validate");
    await world.notion.retype(world.block("two"), "unseen");
    expect((await world.finish("sync", { force: true })).problems).toMatchObject([
      { kind: "conflict", message: expect.stringContaining('"unseen"') },
    ]);
    expect(world.shown()).toEqual(["one", "unseen"]);
    await world.run("sync", { force: true });
    expect(world.shown()).toEqual(["one", "two"]);
  });

  test("does not give up an edit that was made anew in a reported block", async () => {
    const world = await oneCard(["one"]);
    await world.notion.retype(world.block("one"), "seen");
    world.write("theirs");
    await world.finish("sync");
    await world.notion.retype(world.block("seen"), "unseen");
    expect(await world.finish("sync", { force: true })).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
  });

  test("leaves alone the edits that were merged or kept", async () => {
    const world = await migratedWorld();
    for (const title of ["B", "C"]) await world.notion.addBlock(world.notion.page(title), "mine");
    await world.finish("validate", { full: true });
    world.guru.edit("B", { content: "<p>new</p>" });
    await world.run("sync", { keep: ["C"] });
    expect((await world.run("sync", { force: true })).writes).toBe(0);
  });

  test("stays within --collection, also when it mends links elsewhere", async () => {
    const world = await migratedWorld();
    await world.notion.addBlock(world.notion.page("D"), "mine");
    await world.finish("validate", { full: true });
    world.guru.remove("C");
    await world.run("sync", { force: true, prune: true, collection: ["Docs"] });
    expect(world.notion.content("D")).toEqual(["p d [C](guru)", "p mine"]);
  });

  test("never removes people's notes from a folder's page", async () => {
    const world = await migratedWorld(twoCollections().edit("X", { description: "About X" }));
    await world.notion.addBlock(world.notion.page("X"), "our note");
    await world.notion.retype(world.notion.block("X", "About"), "mine");
    await world.finish("validate");
    for (const force of [true, ["X"]]) {
      await world.run("sync", { force });
      expect(world.notion.content("X").filter((line) => line.startsWith("p "))).toEqual(["p About X", "p our note"]);
    }
  });

  test("does not move a page back whose move nobody was told of", async () => {
    const world = await migratedWorld();
    await world.notion.retype(world.notion.block("B", "text"), "mine");
    await world.finish("validate", { full: true });
    await world.notion.move(world.notion.page("B"), world.notion.page("Y"));
    const { problems } = await world.finish("sync", { force: true });
    expect([kinds(problems), world.notion.page("B").parent]).toEqual([["page-moved"], world.notion.page("Y")]);
    await world.follow(problems[0], "keep");
    await world.run("validate", { full: true });
    await world.follow(problems[0], "force");
    expect(world.notion.page("B").parent).toBe(world.notion.page("X"));
  });
});

const addColumn = async (world, title = "B") => {
  await world.notion.asPerson("PATCH", `data_sources/${world.notion.source().id}`, {
    properties: { Team: { rich_text: {} } },
  });
  await world.notion.setValues(world.notion.page(title), { Team: { rich_text: [{ text: { content: "mine" } }] } });
};
const WORK = {
  "a sub-page": (world) => world.notion.addPage(world.notion.page("B"), "mine"),
  "a comment on the page": (world) => world.notion.comment(world.notion.page("B"), "mine"),
  "a comment on a block": (world) => world.notion.comment(world.notion.page("B").children[0], "mine"),
  "a value in a column that people added": addColumn,
};

describe.each(Object.keys(WORK))("%s", (name) => {
  async function workedOn() {
    const world = withAnn();
    await world.run("migrate", { ...DATABASE, validate: false });
    await WORK[name](world);
    return world;
  }

  test("keeps a page from being pruned until it was reported and given up", async () => {
    const world = await workedOn();
    world.guru.remove("A").remove("B");
    const first = await world.finish("sync", { prune: true, force: true });
    expect([first.problems, world.notion.pages("A").length, world.notion.pages("B").length]).toMatchObject([
      [{ cardId: idOf("B"), kind: "conflict" }],
      0,
      1,
    ]);
    await world.run("sync", { prune: true, force: true });
    expect(world.notion.pages("B")).toEqual([]);
  });

  test("is named before a rollback", async () => {
    const { error } = await (await workedOn()).attempt("rollback");
    expect(error.message.match(/Warning, "\w+"/g)).toEqual(['Warning, "B"']);
  });
});

test("the advice on a page that is not pruned works, either way", async () => {
  const world = await migratedWorld();
  await world.notion.comment(world.notion.page("B"), "mine");
  world.guru.remove("B");
  const [problem] = (await world.finish("sync", { prune: true })).problems;
  await world.follow(problem, "keep");
  await world.run("sync", { prune: true });
  expect(world.notion.pages("B")).toHaveLength(1);
  await world.follow(problem, "force");
  expect(world.notion.pages("B")).toEqual([]);
});

test("a row keeps a value in people's column until that is given up, although its card belongs elsewhere now", async () => {
  const world = worldWithRecords(sales("<p>text</p>"), deals({}));
  await world.run("migrate");
  await addColumn(world, "Deal");
  world.guru.move("Deal", "Sales");
  const { problems } = await world.finish("sync", { validate: false });
  expect([kinds(problems), world.notion.row("Deal").Team]).toEqual([["conflict"], "mine"]);
  await world.follow(problems[0], "force");
  expect(world.notion.page("Deal").parent).toBe(world.notion.page("Sales"));
});

test("a token that cannot read comments still syncs, and says that it could not look", async () => {
  const world = await oneCard(["one", "two"]);
  world.notion.fault = ({ route }) => (route === "GET comments" ? { outcome: 403 } : undefined);
  world.write("one");
  expect([kinds((await world.run("sync", { validate: false })).warnings), world.shown()]).toEqual([
    ["comments-unseen"],
    ["one"],
  ]);
});

const ODD_BLOCKS = {
  "an AI block": ["unsupported", { block_type: "ai_block" }],
  "a synced copy": ["synced_block", { synced_from: { type: "block_id", block_id: idOf("elsewhere") } }],
  "a column that cannot be listed": ["column_list", {}],
  "a picture with no file": ["image", { type: "file" }],
  "a picture whose file is gone": ["image", { type: "file", file: { url: "https://sandbox.invalid/files/gone" } }],
  "an empty bookmark": ["bookmark", { url: "" }],
};

test.each(Object.keys(ODD_BLOCKS))("%s is just an added block", async (name) => {
  const world = await oneCard(["one"]);
  world.config.patienceSeconds = 0.1;
  const [type, payload] = ODD_BLOCKS[name];
  const block = world.notion.addOddBlock(world.notion.page("Card"), type, payload);
  if (!/image|bookmark/.test(type)) world.notion.addOddBlock(block, "paragraph", { rich_text: [] });
  world.notion.fault = ({ id }) => (id === block.id ? { outcome: 400 } : undefined);

  const validated = await world.finish("validate", { full: true, report: true });
  expect([kinds(validated.problems), validated.warnings]).toEqual([["block-added"], []]);
  world.write("two");
  await world.run("sync");
  expect(block.trashed).toBe(false);
  await world.run("rollback", { yes: true });
  expect(world.notion.dump()).toEqual([]);
  expect(world.notion.calls.some(({ id }) => id === block.id)).toBe(type === "column_list");
});

test("a rollback downloads no file, and still sees a picture that somebody replaced", async () => {
  const world = await oneCard([`<img src="${fileUrl("a")}">`], ({ guru }) => guru.upload("a"));
  const urls = [];
  const notionFetch = (url, init) => urls.push(url) && world.notion.fetch(url, init);
  world.hooks = { notionFetch };
  expect((await world.attempt("rollback")).error.message).not.toContain("Warning");
  await world.notion.asPerson("PATCH", `blocks/${world.block("image").id}`, { image: {} });
  expect((await world.attempt("rollback")).error.message).toContain("the edited image");
  expect(urls.filter((url) => url.includes("/files/"))).toEqual([]);
});

describe.each(["the collection's page", "a page that people added"])(
  "a database that somebody dragged into %s",
  (place) => {
    async function dragged() {
      const world = await migratedWorld(twoCollections(), DATABASE);
      const docs = world.notion.page("Docs");
      const { id } = place.includes("added") ? await world.notion.addPage(docs, "Ours") : docs;
      await world.notion.asPerson("PATCH", `databases/${world.notion.source().database.id}`, {
        parent: { type: "page_id", page_id: id },
      });
      return world;
    }

    test("survives the rollback of that collection, with the rows of the others", async () => {
      const world = await dragged();
      await world.run("rollback", { yes: true, collection: ["Docs"] });
      expect(world.notion.tree()).toEqual(["page Other", "  database", "database Guru cards", "  page D"]);
      await world.run("validate", { full: true });
    });

    test("is found by --adopt", async () => {
      const world = await dragged();
      const before = world.notion.everything();
      world.loseState();
      await world.run("migrate", { ...DATABASE, adopt: true, full: true });
      expect([world.notion.store.sources.size, world.notion.everything()]).toEqual([1, before]);
    });
  },
);

test("a link on a folder's page is not trashed with a person's comment", async () => {
  const world = await migratedWorld(twoCollections().file("B", "Y"));
  const link = world.notion.block("Y", "link to B");
  await world.notion.comment(link, "mine");
  world.guru.unfile("B").file("B", "X");
  expect([kinds((await world.run("sync")).warnings), link.trashed]).toEqual([["link-kept"], false]);
  expect((await world.attempt("rollback")).error.message).toMatch(/"Y".*the comment "mine"/);
});

test("the links that a rollback turns back need no file's bytes either", async () => {
  const world = await migratedWorld(
    twoCollections()
      .edit("D", { content: html(`<a href="${cardUrl("C")}">C</a>`, `<img src="${fileUrl("a")}">`) })
      .upload("a"),
  );
  const urls = [];
  world.hooks = { notionFetch: (url, init) => urls.push(url) && world.notion.fetch(url, init) };
  await world.run("rollback", { yes: true, collection: ["Docs"] });
  expect([urls.filter((url) => url.includes("/files/")), world.notion.content("D")]).toEqual([
    [],
    ["p [C](guru)", "image <image.png>"],
  ]);
});

test("a file that arrives at last is not held back quietly by a comment on its note", async () => {
  const world = new World(new Guru().collection("Docs").card("Card", "Docs", `<img src="${fileUrl("a")}">`));
  await world.finish("migrate");
  await world.notion.comment(world.notion.block("Card", "could not be brought"), "Where is it?");
  world.guru.upload("a");
  await world.follow((await world.finish("sync")).problems[0], "force");
  expect(world.notion.content("Card")).toEqual(["image <image.png>"]);
});

test("a caption that a person gave a code block is an edit", async () => {
  const world = await oneCard(["<pre>code</pre>", "text"]);
  await world.notion.asPerson("PATCH", `blocks/${world.block("code").id}`, {
    code: { caption: [{ text: { content: "mine" } }] },
  });
  world.write("text");
  expect(await world.finish("sync")).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
  world.write("<pre>code</pre>", "text");
  await world.run("sync", { force: ["Card"], full: true });
});

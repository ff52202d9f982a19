import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ANN, Guru, idOf, link, picture, png } from "../support/guru.ts";
import { migratedWorld } from "../support/migrated.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const GONE = {
  archived: (guru) => guru.edit("B", { archived: true }),
  private: (guru) => guru.edit("B", { private: true }),
  deleted: (guru) => guru.remove("B"),
};

test.each(Object.keys(GONE))(
  "a card that is %s is reported, and --prune trashes its page and turns links back to Guru",
  async (reason) => {
    const world = await migratedWorld();
    GONE[reason](world.guru);
    expect(await world.run("sync")).toMatchObject({
      writes: 0,
      warnings: [{ cardId: idOf("B"), kind: `gone-${reason}` }],
    });
    await world.run("sync", { prune: true });
    expect([world.notion.pages("B"), world.notion.content("A")[0]]).toEqual([[], "p a [B](guru)"]);
  },
);

test("a card that is restored gets its page back", async () => {
  const world = await migratedWorld();
  const page = world.notion.page("A");
  world.guru.edit("A", { archived: true });
  await world.run("sync", { prune: true });
  world.guru.edit("A", { archived: false }).file("A", "Y", 0);
  await world.run("sync");
  expect([world.notion.page("A"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
});

test("a deleted folder is pruned after its cards have left it", async () => {
  const world = await migratedWorld();
  world.guru.move("C", "X").remove("Y");
  await world.run("sync", { prune: true });
  expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
});

test("a page that people edited or added to is not pruned without --force", async () => {
  const world = await migratedWorld();
  await world.notion.addPage(world.notion.page("B"), "Ours");
  await world.notion.retype(world.notion.block("C", "text"), "mine");
  world.guru.remove("B").remove("C");
  expect(await world.finish("sync", { prune: true })).toMatchObject({
    writes: 0,
    problems: [{ kind: "conflict" }, { kind: "conflict" }],
  });
  await world.run("sync", { prune: true, force: true });
  expect([...world.notion.pages("B"), ...world.notion.pages("C")]).toEqual([]);
});

test("nothing is pruned outside the chosen collections, or for having moved out of them", async () => {
  const world = await migratedWorld();
  world.guru.remove("D").move("B", "Other");
  const { writes, warnings } = await world.run("sync", { prune: true, collection: ["Docs"] });
  expect([writes, kinds(warnings)]).toEqual([0, ["moved-away"]]);
});

test.each([
  ["/search/", "guru-access"],
  ["/items", "folder-unreadable"],
  ["/cards/", "card-unreadable"],
])("nothing is pruned after %s failed", async (path, kind) => {
  const world = await migratedWorld();
  const server = await world.serveGuru();
  world.guru.remove("B");
  server.intercept = (url) => (url.pathname.includes(path) ? 400 : undefined);
  const { error, problems } = await world.attempt("sync", { prune: true });
  expect([(error ?? problems[0]).kind, world.notion.pages("B").length]).toEqual([kind, 1]);
});

/** Returns the names of the files beside and in the state that hold the word. */
const holding = (world, word) =>
  readdirSync(world.folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name)).includes(word))
    .map(({ name }) => name);

function withSecret() {
  const comments = [{ id: "c", content: "zebra comment", owner: ANN, date: "2026-01-01T00:00:00Z" }];
  const content = `<h1 id="zebra-top">zebra text</h1><p hidden>zebra hidden</p><p>${picture("own")}${picture("shared")}</p>`;
  return new Guru()
    .collection("Docs")
    .card("Open", "Docs", `<p>${link("Secret", "see")} ${picture("shared")}</p>`)
    .card("Secret", "Docs", content.repeat(40), { title: "zebra title", comments })
    .upload("own", png("zebra picture"))
    .upload("shared");
}

test.each([
  ["pages", "private"],
  ["database", "private"],
  ["pages", "hidden from the token"],
])(
  "in the layout %s, a card that is pruned for being %s leaves no word in the state",
  { tags: "sweep" },
  async (layout, how) => {
    const world = new World(withSecret());
    const server = await world.serveGuru();
    await world.run("migrate", { layout, full: true, report: true });
    await world.run("sync", { dryRun: true });
    world.guru.edit("Secret", { content: "<p>zebra edit</p>".concat(world.guru.get("Secret").content) });
    await world.run("sync");
    if (how === "private") world.guru.edit("Secret", { private: true });
    else {
      world.guru.remove("Secret");
      server.intercept = (url) => (url.pathname.endsWith(idOf("Secret")) ? 403 : undefined);
    }
    await world.run("sync");
    expect(holding(world, "zebra")).toContain("migrations.db");
    const { changes } = await world.run("sync", { prune: true, report: true });
    expect(changes).toContainEqual(expect.objectContaining({ title: "zebra title", actions: ["trash"] }));
    expect(holding(world, "zebra")).toEqual([]);
    expect(holding(world, "shared")).not.toEqual([]);
    await world.run("validate", { full: true });
  },
);

test.each(["pages", "database"])(
  "in the layout %s, such a card gets its page back when it is shared again",
  { tags: "sweep" },
  async (layout) => {
    const world = new World(withSecret());
    await world.run("migrate", { layout });
    const page = world.notion.page("zebra title");
    world.guru.edit("Secret", { private: true });
    await world.run("sync", { prune: true });
    world.guru.edit("Secret", { private: false, title: "Renamed", content: `<p>new</p><p>${picture("own")}</p>` });
    await world.run("sync", { full: true });
    expect([world.notion.page("Renamed"), world.notion.dump()]).toEqual([
      page,
      await cleanDump(world.guru, { layout }),
    ]);
  },
);

describe("a bare --force spares what was done in an added page since it was reported", () => {
  async function withReportedPage() {
    const world = await migratedWorld();
    const { notion } = world;
    const notes = notion.store.find((await notion.addPage(notion.page("B"), "Notes")).id);
    const block = await notion.addBlock(notes, "first");
    await notion.comment(block, "Right?");
    const inner = notion.store.find((await notion.addPage(notes, "Inner")).id);
    const [source] = (await notion.addDatabase(notion.page("B"), "Tasks")).data_sources;
    const row = notion.store.find((await notion.addRow(source, "Task")).id);
    // All of it happens within a minute, so no time gives it away.
    const now = notion.store.now();
    notion.store.now = () => now;
    for (const node of notion.nodes()) notion.store.touch(node);
    world.guru.remove("B");
    expect(kinds((await world.finish("sync", { prune: true })).problems)).toEqual(["conflict"]);
    return { world, notion, notes, block, inner, source, row };
  }

  test.each([
    ["a new block", ({ notion, notes }) => notion.addBlock(notes, "more")],
    ["an edit", ({ notion, block }) => notion.retype(block, "second")],
    ["a title", ({ notion, notes }) => notion.rename(notes, "Ours")],
    ["a comment", ({ notion, block }) => notion.comment(block, "Why?")],
    ["a comment's new text", ({ notion }) => Object.assign(notion.store.comments[0].text[0].text, { content: "No" })],
    ["a block in a page in it", ({ notion, inner }) => notion.addBlock(inner, "more")],
    ["a row", ({ notion, source }) => notion.addRow(source, "Another")],
    ["a value", ({ notion, row }) => notion.setValues(row, { Note: { rich_text: [{ text: { content: "x" } }] } })],
    ["a block in a row", ({ notion, row }) => notion.addBlock(row, "more")],
  ])("%s", { tags: "sweep" }, async (_, work) => {
    const scene = await withReportedPage();
    await work(scene);
    expect(await scene.world.finish("sync", { prune: true, force: true })).toMatchObject({
      writes: 0,
      problems: [{ kind: "conflict" }],
    });
    await scene.world.run("sync", { prune: true, force: true });
    expect(scene.notion.pages("B")).toEqual([]);
  });

  test("and a page that cannot be read, which only a --force that names the card gives up", async () => {
    const { world, notion, inner } = await withReportedPage();
    notion.fault = ({ id }) => (id === inner.id ? { outcome: 404 } : undefined);
    await world.finish("sync", { prune: true });
    const { problems } = await world.finish("sync", { prune: true, force: true });
    expect(notion.pages("B")).toHaveLength(1);
    await world.follow(problems[0], "force");
    expect(notion.pages("B")).toEqual([]);
  });
});

describe("the cap", () => {
  async function withGoneCards(count) {
    const guru = new Guru().collection("Docs").collection("Other").card("Elsewhere", "Other");
    for (let index = 0; index < count; index++) guru.card(`${index}`, "Docs", "", { title: "Gone" });
    const world = await migratedWorld(guru);
    for (let index = 0; index < count; index++) guru.edit(`${index}`, { archived: true });
    return Object.assign(world, { left: () => world.notion.pages("Gone").length });
  }

  test("lets no page go if too many would, brings the rest, and its advice reaches no further than the run", {
    tags: "sweep",
  }, async () => {
    const world = await withGoneCards(3);
    world.config.maxPrune = 2;
    world.guru.card("New", "Docs").remove("Elsewhere");
    const { code, json } = await (await world.serve()).cli(
      "sync",
      "--prune",
      "--force",
      "--collection",
      "Docs",
      "--json",
    );
    expect([code, kinds(json.problems), world.left(), world.notion.pages("New").length]).toEqual([
      1,
      ["too-many-to-prune"],
      3,
      1,
    ]);
    expect(world.report().verdict.level).toBe("problems");
    expect([(await world.obey(json.problems[0])).code, world.left(), world.notion.pages("Elsewhere").length]).toEqual([
      0, 0, 1,
    ]);
  });

  test("may be 0, and shows in a dry run", async () => {
    const world = await withGoneCards(1);
    expect(kinds((await world.finish("sync", { prune: true, maxPrune: 0, dryRun: true })).problems)).toEqual([
      "too-many-to-prune",
    ]);
  });

  test.each(["", "-1", "1.5", "many"])("is not %o", (maxPrune) => {
    expect(() => new World().options({ maxPrune })).toThrow("whole number");
  });

  test.each([
    [21, { canAsk: true, confirm: async () => false }, 21],
    [21, { canAsk: true, confirm: async () => true }, 0],
    [20, { canAsk: true, confirm: async () => false }, 0],
    [21, {}, 0],
  ])("is a question on a terminal if it is not set (%d gone, %o)", async (count, hooks, left) => {
    const world = Object.assign(await withGoneCards(count), { hooks });
    const { problems } = await world.finish("sync", { prune: true });
    expect([world.left(), problems.length]).toEqual([left, Math.sign(left)]);
  });
});

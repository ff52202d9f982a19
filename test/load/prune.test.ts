import { expect, test } from "vitest";
import { idOf } from "../support/guru.ts";
import { migratedWorld } from "../support/migrated.ts";
import { cleanDump, kinds } from "../support/world.ts";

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

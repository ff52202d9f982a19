// What not everybody may read in Guru must not reach those who may not, by a report or by a sync.
import { describe, expect, test } from "vitest";
import { refreshCards } from "../../src/extract/index.ts";
import { pipeline } from "../../src/operations/pipeline.ts";
import { comment, filesOf } from "../support/archives.ts";
import { Guru, idOf, picture, png } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

const holding = (world, folder, word) =>
  [...filesOf(world, folder)].filter(([, bytes]) => bytes.includes(word)).map(([path]) => path);

test("a dry run's report for one team has nothing of another, also over an earlier one, and when it is written again", {
  tags: "sweep",
}, async () => {
  const guru = new Guru()
    .collection("Support")
    .card("Refunds", "Support")
    .collection("HR", { title: "zebra team", groups: ["zebra group"] })
    .folder("zebra folder", "HR")
    .card(
      "zebra title",
      "zebra folder",
      `<p>zebra text ${picture("own")} <a href="https://app.getguru.com/card/nowhere1/x">zebra</a></p>`,
    )
    .collection("Board", { title: "zebra board" })
    .upload("own", png("zebra picture"));
  const world = await (await migratedWorld(guru, { collection: [idOf("HR")] })).serve();
  const flags = { dryRun: true, report: true, out: "review" };
  await world.run("migrate", flags);
  expect(holding(world, "review", "zebra picture")).not.toEqual([]);
  await world.run("migrate", { ...flags, collection: ["Support"] });
  expect([holding(world, "review", "zebra"), world.report("review").cards.length]).toEqual([[], 1]);
  await world.cli("report", "--dry-run", "--out", "again");
  expect([holding(world, "again", "zebra"), world.report("again").cards.length]).toEqual([[], 1]);
  await world.run("migrate", flags);
  expect(world.report("review").cards).toHaveLength(2);
});

test("the report shows no text of a collection that was read before it was held", async () => {
  const guru = twoCollections()
    .edit("Other", { groups: ["Managers"] })
    .edit("D", { content: "<p>zebra</p>" });
  const world = new World(guru);
  for (const stage of ["extract", "transform"]) await world.run(stage);
  world.config.restricted = "hold";
  await world.run("migrate");
  await world.finish("cutover", { report: true });
  expect([world.report().cards.length, holding(world, "report", "zebra")]).toEqual([4, []]);
});

describe("a collection that becomes restricted", () => {
  async function restricted(config = { restricted: "hold" }, prepare = (_world) => {}) {
    const world = await migratedWorld(twoCollections().edit("B", { comments: [comment("old")] }));
    Object.assign(world.config, config);
    await prepare(world);
    world.guru
      .edit("Docs", { groups: ["Managers"] })
      .card("zebra", "X")
      .edit("A", { content: "<p>zebra</p>" });
    world.guru.get("B").comments[0].content = "zebra";
    return Object.assign(world, { isPublished: () => JSON.stringify(world.notion.everything()).includes("zebra") });
  }

  test("is held while the others go on, until the advice is followed, and then for good", {
    tags: "sweep",
  }, async () => {
    const world = await (await restricted()).serve();
    world.guru.card("E", "Other");
    const { warnings } = await world.run("sync", { report: true });
    expect([world.isPublished(), world.notion.pages("E").length, world.report().verdict.level]).toEqual([
      false,
      1,
      "incomplete",
    ]);
    expect(kinds((await world.finish("cutover")).problems)).toContain("newly-restricted");
    expect((await world.obey(warnings.find(({ kind }) => kind === "newly-restricted"))).code).toBe(0);
    world.guru.card("F", "X");
    expect([(await world.run("sync")).incomplete, world.isPublished(), world.notion.pages("F").length]).toEqual([
      undefined,
      true,
      1,
    ]);
  });

  test.each([
    ["migrate", (world) => world.run("migrate")],
    ["sync --collection", (world) => world.run("sync", { collection: ["Docs"] })],
    ["a webhook", (world) => world.run(pipeline((run) => refreshCards(run, ["zebra", "A", "B"].map(idOf))))],
    ["an archive", (world) => world.archive().then(() => world.run("sync", { from: ["backup"] }))],
    [
      "the stages one by one",
      async (world) => {
        for (const stage of ["extract", "transform", "relink", "load", "relink"]) await world.run(stage);
      },
    ],
  ])("is not published by %s", async (_, work) => {
    const world = await restricted();
    await work(world);
    expect(world.isPublished()).toBe(false);
  });

  test("shows no new text in the report once cutover has read it", async () => {
    const world = await restricted();
    world.guru.remove("zebra");
    await world.finish("cutover", { report: true });
    expect(holding(world, "report", "zebra")).toEqual([]);
  });

  test("says of each of its problems that the hold comes first, since no sync clears them", {
    tags: "sweep",
  }, async () => {
    const world = await (await restricted()).serve();
    await world.run("sync");
    world.guru.remove("C").card("E", "Other");
    const waiting = ({ problems }) =>
      problems.filter(({ message }) => message.endsWith('clear "newly-restricted" first.')).map(({ cardId }) => cardId);
    const cutover = await world.finish("cutover");
    const held = ["A", "C", "zebra"].map(idOf);
    expect(waiting(cutover)).toEqual(expect.arrayContaining(held));
    expect(waiting(cutover)).not.toContain(idOf("E"));
    expect(waiting(await world.finish("validate"))).toContain(idOf("zebra"));
    const hold = cutover.problems.find(({ kind }) => kind === "newly-restricted");
    expect(waiting({ problems: [hold] })).toEqual([]);
    await world.obey(hold);
    const released = await world.finish("cutover");
    expect([waiting(released), kinds(released.problems).includes("gone-deleted")]).toEqual([[], true]);
    await world.run("sync", { prune: true });
    await world.run("cutover");
  });

  test("goes on once it is open again", async () => {
    const world = await restricted();
    await world.run("sync");
    world.guru.edit("Docs", { groups: undefined });
    expect([(await world.run("sync")).warnings, world.isPublished()]).toEqual([[], true]);
  });

  test.each([
    [{ restricted: "migrate" }, {}, true],
    [{}, {}, true],
    [{}, { canAsk: true, confirm: async () => true }, true],
    [{}, { canAsk: true, confirm: async () => false }, false],
  ])("goes by the config %o, or asks on a terminal (%o)", async (config, hooks, isPublished) => {
    const world = Object.assign(await restricted(config), { hooks });
    await world.run("sync");
    expect(world.isPublished()).toBe(isPublished);
  });
});

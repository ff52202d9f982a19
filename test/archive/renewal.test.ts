// What a later run of the archive does not get from Guru must neither go nor pass for new.
import { describe, expect, test } from "vitest";
import { comment, everything, filesOf, holding, servedWorld, textOf } from "../support/archives.ts";
import { Guru, idOf, picture } from "../support/guru.ts";
import { kinds } from "../support/world.ts";

const from = ["backup"];

function answer(world, part, status) {
  world.guruServer.intercept = ({ pathname }) => (pathname.includes(part) ? status : undefined);
}

describe("a card that answers 403", () => {
  async function withRefusedCard() {
    const world = await servedWorld();
    await world.archive({ versions: true });
    const card = world.guru.get("Refunds");
    world.guru.remove("Refunds");
    answer(world, idOf("Refunds"), 403);
    return { world, card, result: await world.archive() };
  }

  test("stays with its files, comments and history, is marked and named, and is as ever once Guru shows it again", async () => {
    const { world, card, result } = await withRefusedCard();
    expect(result).toMatchObject({
      problems: [],
      warnings: [{ cardId: card.id, message: expect.stringContaining('"Refunds"') }],
    });
    for (const word of ["thirty days", "ninety days", "open thread", "Form.pdf"])
      expect(holding(world, word)).not.toEqual([]);
    expect(textOf(world, "cards/Refunds")).toContain("No longer shown by Guru");
    const record = () => filesOf(world).get(`data/cards/${card.id}.json`);
    const before = record();
    await world.archive();
    expect(record()).toEqual(before);

    world.guru.cards.push(card);
    world.guruServer.intercept = () => undefined;
    expect([(await world.archive()).warnings, textOf(world, "cards/Refunds")]).toEqual([
      [],
      expect.not.stringContaining("No longer"),
    ]);
  });

  test.each([{ card: ["Refunds"] }, { includePrivate: true }])(
    "may be private, and so is migrated only with %o",
    async (flags) => {
      const { world } = await withRefusedCard();
      const { incomplete } = await world.run("migrate", { from });
      expect([world.notion.pages("Refunds"), incomplete.length > 0]).toEqual([[], true]);
      await world.run("migrate", { from, ...flags });
      expect(world.notion.pages("Refunds")).toHaveLength(1);
    },
  );
});

describe("sync --from does not write what an archive has not renewed over what is newer", () => {
  /** Guru changes after the first archive, the migration reads that, and the second archive misses it. */
  async function afterPartialRun(change, spoil, flags = {}) {
    const world = await servedWorld();
    await world.archive();
    change(world.guru);
    await world.run("migrate", { includeTemplates: true });
    spoil(world);
    for (const _ of [1, 2]) await world.archive(flags);
    const before = world.notion.everything();
    await world.finish("sync", { from });
    expect(world.notion.everything()).toEqual(before);
    return world;
  }

  test("a card that has moved to a collection that the run left out", () =>
    afterPartialRun(
      (guru) => guru.move("Start", "HR").edit("Start", { content: "<p>newer</p>" }),
      () => {},
      { collection: ["Docs"] },
    ));

  test("a card that Guru failed to hand over", () =>
    afterPartialRun(
      (guru) => guru.edit("Start", { content: "<p>newer</p>" }),
      (world) => {
        world.guru.cards = world.guru.cards.filter(({ title }) => title !== "Start");
        answer(world, idOf("Start"), 500);
      },
    ));

  test("a template", { tags: "sweep" }, () =>
    afterPartialRun(
      (guru) => Object.assign(guru.templates[0], { content: "<p>newer</p>" }),
      (world) => answer(world, "/templates", 500),
    ),
  );

  test("a comment", { tags: "sweep" }, () =>
    afterPartialRun(
      (guru) =>
        guru.edit("Refunds", { comments: guru.get("Refunds").comments.map((each) => ({ ...each, content: "newer" })) }),
      (world) => answer(world, "/comments", 500),
    ),
  );

  test("the folders", () =>
    afterPartialRun(
      (guru) => guru.move("Start", "Shelf"),
      (world) => answer(world, "/items", 500),
    ));

  test("who may read a collection", { tags: "sweep" }, async () => {
    const world = await afterPartialRun(
      (guru) => guru.edit("Docs", { groups: ["Managers"] }),
      (world) => answer(world, "/groups", 500),
    );
    expect(world.sql(`SELECT record FROM ledger WHERE collection_id = '${idOf("Docs")}'`)[0].record).toContain(
      '"restricted":true',
    );
  });

  test("a card that was changed later than its record, whatever the dates of the readings say", async () => {
    const world = await servedWorld();
    await world.archive();
    world.guru.edit("Start", { content: "<p>newer</p>", modified: "2026-06-01T00:00:00Z" });
    await world.run("migrate");
    world.sql("UPDATE ledger SET record = json_set(record, '$.readAt', '2020-01-01T00:00:00Z')");
    await world.run("sync", { from });
    expect(world.notion.content("Start")).toEqual(["p newer"]);
  });

  test("nor does a run that is interrupted date the comments that it has not come to", async () => {
    const world = await servedWorld(everything().edit("Start", { comments: [comment("old")] }));
    await world.archive();
    world.guru.get("Start").comments[0].content = "newer";
    await world.run("migrate");
    const interrupt = new AbortController();
    world.hooks = { signal: interrupt.signal };
    world.guruServer.intercept = ({ pathname }) => void (pathname.endsWith("/comments") && interrupt.abort());
    await expect(world.archive()).rejects.toThrow("Interrupted");
    world.hooks = {};
    expect((await world.run("sync", { from })).writes).toBe(0);
  });
});

test("a card that has moved out of the run's collections is named, until a run renews it", async () => {
  const world = await servedWorld();
  await world.archive();
  world.guru.move("Start", "HR");
  expect((await world.archive({ collection: ["Docs"] })).warnings).toMatchObject([{ cardId: idOf("Start") }]);
  expect((await world.archive({ collection: ["HR"] })).warnings).toEqual([]);
});

test.each([
  ["is deleted", (world) => world.guru.remove("Card")],
  ["is refused", (world) => [world.guru.remove("Card"), answer(world, idOf("Card"), 403)]],
  ["goes with its collection", (world) => world.guru.remove("Card").remove("Docs")],
])("a missing file is a warning only, once its card %s", async (_, change) => {
  const world = await servedWorld(
    new Guru().collection("Docs").card("Card", "Docs", picture("lost")).collection("Other"),
  );
  expect(kinds((await world.archive()).problems)).toEqual(["file-missing"]);
  change(world);
  const { problems, warnings } = await world.archive();
  expect([problems, warnings]).toEqual([
    [],
    expect.arrayContaining([expect.objectContaining({ message: expect.stringContaining("the file") })]),
  ]);
});

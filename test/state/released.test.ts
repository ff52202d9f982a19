// The fixtures were written by the releases themselves: format 1 by commit abd55b3, and format 5 by commit 6889580.
// See scripts/record-release.ts.

import Database from "better-sqlite3";
import { describe, expect, test } from "vitest";
import { openState } from "../../src/state/index.ts";
import { MIGRATIONS } from "../../src/state/schema.ts";
import { idOf } from "../support/guru.ts";
import { releasedWorld } from "../support/releases.ts";
import { World } from "../support/world.ts";

function inFile(path, read) {
  const database = new Database(path);
  try {
    return read(database);
  } finally {
    database.close();
  }
}

/** Returns every row of every table, by the name of its table. */
function rowsIn(database) {
  const names = database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  return Object.fromEntries(names.map((name) => [name, database.prepare(`SELECT * FROM ${name}`).all()]));
}

const schemaIn = (database) => database.prepare("SELECT name, sql FROM sqlite_schema ORDER BY name").all();

const LAYOUTS = ["pages", "database"];

describe.each([1, 5].flatMap((format) => LAYOUTS.map((layout) => [format, layout])))(
  "a state of format %i in the %s layout",
  (format, layout) => {
    test("opens with every row kept, and with the schema that a new state has", async () => {
      const { world } = await releasedWorld(format, layout);
      const [path, fresh] = [world.path("migrations.db"), world.path("fresh.db")];
      const before = inFile(path, rowsIn);
      expect(inFile(path, (database) => database.pragma("user_version", { simple: true }))).toBe(format);
      const empty = Object.keys(before).filter((name) => before[name].length === 0);
      expect(empty).toEqual(format === 1 ? [] : ["drafts", "accepted", "staged"]);
      for (const file of [path, fresh]) openState(file, "write").close();
      const { drafts: _, merges = [], refusals, aliases, findings, ...unchanged } = before;
      const isHome = ({ ref }) => ref.startsWith("home-of:");
      expect(inFile(path, rowsIn)).toMatchObject({
        ...unchanged,
        ...(format === 5 && { page_facts: merges }),
        substitutes: refusals,
        names: aliases.filter((row) => !isHome(row)),
        unread: aliases.filter(isHome).map(({ ref, item_id }) => ({ id: ref.slice(8), collection_id: item_id })),
        findings,
      });
      expect(inFile(path, schemaIn)).toEqual(inFile(fresh, schemaIn));
      expect(inFile(path, (database) => database.pragma("user_version", { simple: true }))).toBe(MIGRATIONS.length);
    });

    test("has the status that its release gave", async () => {
      const { world, status } = await releasedWorld(format, layout);
      expect(status.collections).toHaveLength(2);
      // The first release never counted what else Guru holds.
      expect((await world.cli("status", "--json")).json).toMatchObject({
        ...status,
        warnings: status.warnings.map(({ message: _, ...warning }) => warning),
        ...(format === 1 && { warnings: [{ kind: "cards-uncounted" }] }),
      });
    });

    test("goes on where its release was killed, and every page takes the new form in place", {
      tags: "sweep",
    }, async () => {
      const { world, config } = await releasedWorld(format, layout);
      const pageIds = () => world.notion.nodes().flatMap(({ type, id }) => (type === "child_page" ? id : []));
      const before = pageIds();
      const resumed = await world.run("migrate");
      expect(resumed.changes.flatMap(({ actions }) => actions)).not.toContain("create");
      expect(pageIds()).toEqual(before);
      expect((await world.run("sync")).writes).toBe(0);
      expect((await world.run("validate", { full: true })).validation.read).toHaveLength(8);

      // The recorded picture lacks the end of a PNG, which a new download has to have.
      const clean = new World(world.guru.upload("picture"));
      Object.assign(clean.config, config);
      clean.notion.store.users.push(...world.notion.store.users);
      clean.notion.fault = ({ text }) =>
        text.includes('"url":"https://refused.example') ? { outcome: 400 } : undefined;
      await clean.run("migrate", { layout });
      for (const title of ["Long", "Deep", "Owned", "Deal", "Refused", "Later card"])
        expect(world.notion.everything(world.notion.page(title))).toEqual(
          clean.notion.everything(clean.notion.page(title)),
        );
    });

    test("takes an edit in Guru, and still knows a person's edit in Notion", async () => {
      const { world } = await releasedWorld(format, layout);
      world.guru.edit("Deal", { content: "<p>Amount: 13</p>" }).edit("Refused", { content: "<p>new</p>" });
      await world.notion.retype(world.notion.block("Refused", "odd link"), "mine");
      expect((await world.finish("sync")).problems).toMatchObject([
        { kind: "conflict", message: expect.stringContaining('"Refused"') },
      ]);
      expect([world.notion.row("Deal").Amount, world.notion.content("Refused")]).toEqual([13, ["p mine"]]);
    });
  },
);

describe.each(LAYOUTS)("a state of format 1 in the %s layout", (layout) => {
  const format = 1;

  test.each([false, true])(
    "tells a new conversion from a change that its release held back in a conflict (%s)",
    async (heldBack) => {
      const { world } = await releasedWorld(format, layout);
      await world.notion.retype(world.notion.block("Refused", "odd link"), "mine");
      const blocks = JSON.stringify([{ type: "paragraph", text: [{ text: "odd link, otherwise" }] }]);

      if (heldBack)
        world.sql(`INSERT INTO findings VALUES ('${idOf("Refused")}', 'load', 'problem', 'conflict', 'Edited.')`);
      for (const stage of ["extract", "transform"]) await world.finish(stage);
      world.sql(`UPDATE trees SET blocks = '${blocks}' WHERE item_id = '${idOf("Refused")}'`);
      const { problems } = await world.finish("sync", { validate: false });
      expect([problems.map(({ kind }) => kind), world.notion.content("Refused")]).toEqual([
        heldBack ? ["conflict"] : [],
        ["p mine"],
      ]);
    },
  );

  test("knows which of its collections are restricted, and names one that it has never heard of", async () => {
    const { world, status } = await releasedWorld(format, layout);
    const { id } = status.collections[1];
    world.sql(`UPDATE items SET details = json_set(details, '$.readers', json('["Managers"]')) WHERE id = '${id}'`);
    await world.finish("transform");
    expect(world.sql("SELECT collection_id AS id FROM ledger WHERE record ->> 'restricted'")).toEqual([{ id }]);
    world.guru.collection("Forgotten");
    const { warnings } = await world.finish("sync", { validate: false });
    expect(warnings).toContainEqual(expect.objectContaining({ kind: "not-migrated", collectionId: idOf("Forgotten") }));
  });

  test("is not behind for its form alone, and the dry run says how many pages will take the new one", {
    tags: "sweep",
  }, async () => {
    const { world } = await releasedWorld(format, layout);
    const restyled = ({ changes }) =>
      changes
        .filter(({ actions }) => actions.includes("restyle"))
        .map(({ title }) => title)
        .sort();
    const { problems } = await world.finish("validate", { full: true });
    expect(problems.filter(({ cardId }) => cardId === idOf("Long") || cardId === idOf("Deep"))).toEqual([]);
    const expected = restyled(await world.run("sync", { dryRun: true }));
    expect(expected).toContain("Owned");
    expect(restyled(await world.run("sync"))).toEqual(expected);
    world.guru.edit("Long", { content: "<p>short</p>" });
    expect(restyled(await world.run("sync"))).toEqual([]);
  });
});

test.each(LAYOUTS)("the decisions in a late state of format 5 still hold, in the %s layout", async (layout) => {
  const { world, status } = await releasedWorld(5, `${layout}-late`);
  expect((await world.cli("status", "--json")).json).toMatchObject(status);
  const { decisions } = await world.run("cutover");
  expect(decisions.map(({ kind }) => kind)).toEqual(expect.arrayContaining(["kept", "accepted"]));
  world.guru.edit("Later card", { content: "<p>after the hand-over</p>" });
  await world.run("sync", { full: true });
  const firstLines = ["Later card", "Owned", "Long"].map((title) => world.notion.content(title).slice(0, 2).join());
  expect(firstLines).toEqual(["theirs now", "mine", "mine"].map((text) => expect.stringContaining(text)));
  expect(world.notion.row("Deal").Amount).toBe(13);
});

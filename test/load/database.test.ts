import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { idOf, shortIdOf } from "../support/guru.ts";
import { annotatedCards, DATABASE, withAnn } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

async function migrated(guru = annotatedCards()) {
  const world = withAnn(guru);
  await world.run("migrate", DATABASE);
  return world;
}

describe("rows", () => {
  test("a card is a row with its metadata as properties, and its content as the body", async () => {
    const world = withAnn();
    const { warnings } = await world.run("migrate", DATABASE);
    expect(world.notion.row("A")).toEqual({
      Name: "A",
      "Guru Card ID": idOf("A"),
      Collection: "Docs",
      Folder: "[X]",
      Tags: [expect.stringMatching(/^billing$/i), "Refunds; returns"],
      Verification: "Verified",
      Owner: ["Ann in Notion"],
      Verifier: [],
      Created: "2025-01-02T03:04:05.000Z",
      "Last Modified": "2026-01-02T03:04:05.000Z",
      "Last Verified": "2026-03-02T09:30:00.000Z",
      "Next Verification": null,
      "Verification Interval (days)": null,
      "Next Review": null,
      "Review Status": null,
      "Guru URL": `https://app.getguru.com/card/${shortIdOf("A")}/A`,
      "Guru Notes": "Verifier: Experts (group)\nTags as in Guru: Refunds, returns",
    });
    expect(world.notion.row("B")).toMatchObject({
      Verification: "Needs Review",
      Folder: "[X / X 2]",
      Tags: world.notion.row("A").Tags.slice(0, 1),
      "Guru Notes": "Owner: Gil Left (gone@example.com)",
    });
    expect([world.notion.dump(world.notion.page("A")), kinds(warnings)]).toEqual([
      ["p [@](page B)"],
      ["person-not-in-notion", "person-not-in-notion"],
    ]);
    expect((await world.run("migrate")).writes).toBe(0);
  });

  test("folders show their own cards, collections all of theirs, and the database has its review views", async () => {
    const { notion } = await migrated();
    expect([notion.shownOn("Docs"), notion.shownOn("X"), notion.shownOn("X 2")]).toEqual([["A", "B"], ["A"], ["B"]]);
    expect(
      notion.store.views
        .filter(({ holder, source }) => holder === source.database)
        .map(({ name, type }) => `${name}: ${type}`),
    ).toEqual([
      "Default view: table",
      "Needs review: table",
      "Overdue: table",
      "By next review: table",
      "By owner: table",
      "By verification: board",
    ]);
  });

  test("130 long tags fail no card, and none is lost", async () => {
    const tags = Array.from({ length: 130 }, (_, index) => `${"long ".repeat(index < 2 ? 30 : 1)}${index}`);
    const world = await migrated(annotatedCards().edit("A", { tags }));
    const row = world.notion.row("A");
    expect(new Set(row.Tags).size).toBe(100);
    expect(tags.filter((tag) => !row.Tags.includes(tag) && !row["Guru Notes"].includes(tag))).toEqual([]);
  });

  test("properties can be renamed, in the config and in Notion, and people can be mapped", async () => {
    const world = await migrated();
    const [source] = world.notion.store.sources.values();
    source.properties.find(({ name }) => name === "Tags").name = "Topics";
    Object.assign(world.config, {
      database: { properties: { owner: "Keeper" } },
      people: { "GONE@example.com": "ann@example.com", Experts: idOf("ann") },
    });
    world.guru.edit("B", { tags: ["new"] });
    await world.run("sync");
    expect([world.notion.row("B").Keeper, world.notion.row("B").Topics, world.notion.row("A").Verifier]).toEqual([
      ["Ann in Notion"],
      ["new"],
      ["Ann in Notion"],
    ]);
  });

  test("a token that cannot list users gives one warning about that", async () => {
    const world = withAnn();
    world.notion.fault = ({ route }) => (route === "GET users" ? { outcome: 403 } : undefined);
    const { warnings } = await world.run("migrate", DATABASE);
    expect([
      kinds(warnings).filter((kind) => kind === "users-unlisted").length,
      world.notion.row("A")["Guru Notes"],
    ]).toEqual([1, expect.stringContaining("Owner: Ann Lee")]);
  });

  test("a value that Notion refuses costs that value", async () => {
    const world = withAnn(annotatedCards().edit("B", { tags: ["poison"] }));
    world.notion.fault = ({ text }) => (text.includes("poison") ? { outcome: 403, html: true } : undefined);
    expect((await world.finish("migrate", DATABASE)).problems).toMatchObject([
      { cardId: idOf("B"), kind: "value-refused" },
    ]);
    expect([world.notion.row("B").Verification, world.notion.content("B")]).toEqual([
      "Needs Review",
      ["p [@](page A)"],
    ]);
  });

  test("another layout than the remembered one is refused", async () => {
    expect((await (await migrated()).attempt("migrate", { layout: "pages" })).error.kind).toBe("other-layout");
  });
});

describe("keeping rows in step", () => {
  test("changed metadata, folders and names reach the same rows and views, as a dry run says", async () => {
    const world = await migrated();
    const row = world.notion.page("A");
    world.guru
      .edit("A", { verification: "STALE" })
      .move("B", "X")
      .edit("X", { title: "Y" })
      .edit("Docs", { title: "Manual" });
    const dry = await world.run("sync", { dryRun: true });
    const real = await world.run("sync");
    const plan = ({ changes }) => changes.map(({ title, actions }) => `${title} ${actions}`).sort();
    expect(plan(dry)).toEqual(plan(real));
    expect([
      world.notion.page("A"),
      world.notion.row("A").Verification,
      world.notion.shownOn("Y"),
      world.notion.shownOn("X 2"),
    ]).toEqual([row, "Needs Review", ["A", "B"], []]);
  });

  test("a value that somebody set is found by validation, stays, and conflicts only with a change of that value", async () => {
    const world = await migrated();
    await world.notion.asPerson("PATCH", `pages/${world.notion.page("B").id}`, {
      properties: { Tags: { multi_select: [{ name: "mine" }] } },
    });
    expect((await world.finish("validate")).problems).toMatchObject([
      { cardId: idOf("B"), kind: "property-differs", message: expect.stringContaining('"Tags" holds "mine"') },
    ]);
    world.guru.edit("B", { verification: "TRUSTED" });
    await world.run("sync", { validate: false });
    expect(world.notion.row("B")).toMatchObject({ Tags: ["mine"], Verification: "Verified" });
    world.guru.edit("B", { tags: ["theirs"] });
    expect(await world.finish("sync", { validate: false })).toMatchObject({
      problems: [{ kind: "conflict" }],
      writes: 0,
    });
  });

  test("a rollback takes the database too, unless people added rows to it", async () => {
    const world = await migrated();
    expect(kinds((await world.run("rollback", { yes: true })).warnings)).toEqual(["comments-unseen"]);
    expect(world.notion.dump()).toEqual([]);
    await world.run("migrate", DATABASE);
    const { id } = world.notion.store.sourceIn(world.notion.page("A").parent);
    await world.notion.asPerson("POST", "pages", {
      parent: { data_source_id: id },
      properties: { Name: { title: [{ text: { content: "Ours" } }] } },
    });
    await world.run("rollback", { yes: true });
    expect(world.notion.tree()).toEqual(["database Guru cards", "  page Ours"]);
  });

  test("a lost state adopts the database, its rows, views and comments", async () => {
    const world = await migrated();
    rmSync(world.path("migrations.db"));
    expect((await world.attempt("migrate", { adopt: true })).error.kind).toBe("other-layout");
    expect((await world.attempt("migrate", DATABASE)).error.kind).toBe("earlier-migration");
    expect((await world.run("migrate", { ...DATABASE, adopt: true })).writes).toBe(0);
  });

  test("a row that a lagging query missed is not left twice", async () => {
    const world = withAnn();
    let lagging = false;
    world.notion.store.isIndexed = () => !lagging;
    world.notion.fault = ({ route, text }) => {
      if (route === "POST views") lagging = false;
      if (route !== "POST pages" || !text.includes(idOf("B")) || world.notion.pages("B").length > 0) return undefined;
      lagging = true;
      return { outcome: 503, saved: true };
    };
    await world.run("migrate", DATABASE);
    expect(
      world.notion.calls.filter(({ route, text }) => route === "POST pages" && text.includes(idOf("B"))),
    ).toHaveLength(2);
    expect(world.notion.pages("B")).toHaveLength(1);
  });
});

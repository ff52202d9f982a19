// Every command gives the same account of a migration.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { agreed, followAdvice, named } from "../support/advice.ts";
import { MISHAPS } from "../support/faults.ts";
import { ANN, Guru, idOf, paragraphs } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

test("a card that was made private is an obstacle to cutover, its report and status", { tags: "sweep" }, async () => {
  const world = await (await migratedWorld()).serve();
  world.guru.edit("B", { private: true });
  const assessment = await agreed(world);
  expect(assessment).toMatchObject({ ready: false, obstacles: [{ kind: "gone-private", next: ["sync", "--prune"] }] });
  await world.cli("report");
  expect(world.report().verdict).toMatchObject({ level: "incomplete", headline: expect.stringContaining("private") });
  expect(readFileSync(world.path("report/report.html"), "utf8")).toContain("guru-to-notion sync --prune");
  expect((await world.cli("status", "--json")).json.assessment).toEqual(assessment);
});

describe.each(["pages", "database"])("in the %s layout", (layout) => {
  test.each([
    ["a merged edit", true, (notion) => notion.addBlock(notion.page("B"), "Ours")],
    ["a merged new title", true, (notion) => notion.rename(notion.page("B"), "Ours")],
    ["an edit that no run has met", false, (notion) => notion.addBlock(notion.page("B"), "Ours")],
  ])("after %s, a sync is the same before and after validate", { tags: "sweep" }, async (_, isMerged, work) => {
    const world = await migratedWorld(twoCollections(), { layout, validate: true });
    await work(world.notion);
    if (isMerged) world.guru.edit("B", { content: "<p>B text</p><p>more</p>" });
    expect((await world.run("sync")).assessment.ready).toBe(!isMerged);
    const before = await world.run("sync");
    const { assessment } = await world.finish("validate", { full: true });
    const after = await world.run("sync");
    expect([after.warnings, after.calls.length]).toEqual([before.warnings, before.calls.length]);
    for (const { obstacles } of [assessment, after.assessment])
      expect(obstacles).toMatchObject([{ cardId: idOf("B"), next: ["sync", "--keep", idOf("B")] }]);
  });
});

test("validate does not make a later run go by its flags", async () => {
  const world = await migratedWorld();
  await world.run("validate", { comments: false });
  world.guru.edit("B", { comments: [{ id: "Why?", content: "Why?", date: "2026-03-01T00:00:00Z", owner: ANN }] });
  await world.run("sync");
  expect(world.notion.threads(world.notion.page("B"))).toHaveLength(1);
});

test("a page that a write has left wrong fails each run, also after a validate", async () => {
  const world = new World(twoCollections());
  world.notion.alter.text = (text) => text.replace("B text", "B test");
  await world.run("migrate", { validate: false });
  await world.finish("validate");
  const { problems, assessment } = await world.finish("sync");
  expect(kinds(problems)).toEqual(["text-differs"]);
  expect(assessment.obstacles, "nobody's work is there to keep").toMatchObject([{ next: null }]);
});

test("three edits are three obstacles, however many blocks and pages they touch", { tags: "sweep" }, async () => {
  const guru = twoCollections().card("Long", "Other", paragraphs(12));
  for (let index = 0; index < 5; index++) guru.card(`In Y ${index}`, "Y");
  const world = await migratedWorld(guru);
  const { notion } = world;
  for (const block of notion.nodes(notion.page("Long")).slice(1)) await notion.retype(block, "Ours");
  await notion.trash(notion.page("Y"));
  await notion.move(notion.page("B"), notion.root);
  world.guru.edit("C", { content: "<p>new</p>" }).card("Newer", "Y");
  const assessment = await agreed(world);
  expect(named(assessment)).toEqual([
    ["trashed", idOf("Y")],
    ["page-moved", idOf("B")],
    ["behind", idOf("Newer")],
    ["text-differs", idOf("Long")],
  ]);
  expect(assessment.obstacles[0].message).toContain("6 more pages");
  expect(await followAdvice(world)).toMatchObject({ ready: true });
  expect(notion.page("Newer").parent).toBe(notion.page("Docs"));
});

test("a run that is not over is the one obstacle of its collections", async () => {
  const world = await (await migratedWorld()).serve();
  world.guru.edit("A", { content: "<p>new</p>" }).edit("B", { content: "<p>new</p>" });
  await MISHAPS["a kill before saving"](world, () => world.notion.calls.at(-1).writes, "sync", {
    collection: ["Docs"],
  });
  const { assessment } = (await world.cli("status", "--json")).json;
  expect(assessment.obstacles).toMatchObject([{ kind: "run-unfinished", collectionId: idOf("Docs"), next: ["sync"] }]);
});

test("status does not go by the answer of another version", async () => {
  const world = await (await migratedWorld()).serve();
  world.guru.edit("B", { content: "<p>new</p>" });
  await world.finish("cutover");
  world.sql(`UPDATE settings SET value = '{"version":"0.0.1","obstacles":[]}' WHERE key = 'assessment'`);
  expect(named((await world.cli("status", "--json")).json.assessment)).toEqual([["behind", idOf("B")]]);
});

test("a card that a narrow sync has put off is still an obstacle", async () => {
  const world = await migratedWorld();
  world.guru.card("New", "X");
  const { assessment } = await world.run("sync", { card: ["A"], report: true });
  expect([named(assessment), world.report().verdict.level]).toEqual([[["behind", idOf("New")]], "incomplete"]);
});

test("a page that people moved stays an obstacle through a sync that skips it", async () => {
  const world = await migratedWorld();
  await world.notion.move(world.notion.page("B"), world.notion.root);
  expect(named((await world.run("sync", { card: ["A"] })).assessment)).toEqual([["page-moved", idOf("B")]]);
});

test("a collection that Guru lists no more stays an obstacle through a sync of another", async () => {
  const world = await migratedWorld();
  world.guru.folders.pop();
  world.guru.cards.pop();
  await world.run("sync");
  const { assessment } = await world.run("sync", { collection: ["Docs"] });
  expect(named(assessment)).toEqual([["collection-unlisted", idOf("Other")]]);
});

test("the report on an export is green only until cutover is asked about all of Guru", async () => {
  const world = new World(new Guru());
  writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nFAQ,<p>Hello</p>,Support\n");
  const { assessment } = await world.run("migrate", { from: ["cards.csv"], report: true });
  expect([named(assessment), world.report().verdict.level]).toEqual([[["cards-uncounted", undefined]], "proven"]);
  expect(await agreed(world, { from: ["cards.csv"] })).toEqual(assessment);
});

test("a report that is out of date is not ready", async () => {
  const world = await migratedWorld(twoCollections(), { report: true });
  expect(world.report().assessment.ready).toBe(true);
  await world.run("sync");
  expect(world.report().assessment).toMatchObject({ ready: false, obstacles: [{ next: ["report"] }] });
});

test("accepting a difference does not cover a later edit far into the same text", async () => {
  const world = await migratedWorld();
  const [block, long] = [world.notion.block("B", "text"), "word ".repeat(40)];
  await world.notion.retype(block, `${long}one`);
  await world.run("cutover", { accept: ["text-differs"] });
  await world.notion.retype(block, `${long}two`);
  expect(named(await agreed(world))).toEqual([["text-differs", idOf("B")]]);
});

describe("an excluded collection", () => {
  const mapping = (world) => readFileSync(world.path("report/mapping.csv"), "utf8");

  test("has its cards in mapping.csv, without the titles of private ones, and loses those that Guru deletes", async () => {
    const guru = twoCollections().card("Secret", "Other", "", { private: true }).card("Soon gone", "Other");
    const world = await migratedWorld(guru, { excludeCollection: ["Other"], report: true });
    expect(mapping(world)).toMatch(new RegExp(`${idOf("D")}","D",.*"left out \\(excluded\\)","Other"`));
    expect([mapping(world).includes(idOf("Secret")), mapping(world).includes("Secret")]).toEqual([true, false]);
    guru.remove("Soon gone");
    await world.run("sync", { report: true });
    expect(mapping(world)).not.toContain("Soon gone");
  });

  test("shows no title there if it is restricted", async () => {
    const guru = twoCollections()
      .collection("Pay", { groups: ["HR"] })
      .card("Salaries", "Pay");
    const world = await migratedWorld(guru, { excludeCollection: ["Pay"], report: true });
    expect([mapping(world).includes(idOf("Salaries")), mapping(world).includes("Salaries")]).toEqual([true, false]);
  });

  test("of a CSV has its cards there too", async () => {
    const world = new World(new Guru());
    writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nFAQ,Hello,Support\nLeave,Days,HR\n");
    await world.run("migrate", { from: ["cards.csv"], excludeCollection: ["HR"], report: true });
    expect(mapping(world)).toMatch(/"Leave",.*"left out \(excluded\)","HR"/);
  });

  test("counts as archived until one of its own cards changes", async () => {
    const world = await migratedWorld(twoCollections().card("Old", "X", "", { archived: true }), {
      excludeCollection: ["Other"],
    });
    await world.archive();
    const inArchive = async () =>
      (await world.run("cutover")).decisions.find(({ kind }) => kind === "excluded").inArchive;
    world.guru.edit("Old", { content: "<p>changed</p>" });
    expect(await inArchive()).toBe(true);
    world.guru.edit("D", { content: "<p>changed</p>" });
    expect(await inArchive()).toBeUndefined();
  });
});

test("what differs on a page in conflict is part of the conflict", async () => {
  const world = await migratedWorld();
  await world.notion.retype(world.notion.block("B", "text"), "Ours");
  await world.finish("validate");
  world.guru.edit("B", { content: "<p>Theirs</p>" });
  expect(named((await world.finish("sync")).assessment)).toEqual([["conflict", idOf("B")]]);
});

test("a change that a sync has read and not even converted is an obstacle", async () => {
  const world = await migratedWorld();
  world.guru.get("B").content = "<p>new, with the old date</p>";
  expect(named((await world.run("sync", { card: ["A"] })).assessment)).toEqual([["behind", idOf("B")]]);
});

test("a page that was handed over and is half written is an obstacle, and is not compared", async () => {
  const world = await migratedWorld();
  await world.run("cutover", { finish: true, yes: true });
  world.sql(`UPDATE pages SET status = 'writing' WHERE item_id = '${idOf("B")}'`);
  expect(await followAdvice(world)).toMatchObject({ ready: true, followed: ["sync"] });
});

test("mapping.csv has no address for a page in the trash, and has it again once people restore that", async () => {
  const world = await migratedWorld();
  const page = world.notion.page("B");
  const address = () => world.report().cards.find(({ title }) => title === "B").notionUrl;
  await world.notion.trash(page);
  world.guru.edit("B", { content: "<p>new</p>" });
  await world.finish("sync", { report: true });
  expect(address()).toBeNull();
  page.trashed = false;
  const { assessment } = await world.finish("validate", { report: true });
  expect([address(), named(assessment)]).toEqual([expect.any(String), [["behind", idOf("B")]]]);
});

test("accepting a conflict settles the page, though an earlier edit of it was merged", async () => {
  const world = await migratedWorld();
  await world.notion.addBlock(world.notion.page("B"), "Ours");
  world.guru.edit("B", { content: "<p>B text</p><p>more</p>" });
  await world.run("sync");
  await world.notion.retype(world.notion.block("B", "more"), "less");
  world.guru.edit("B", { content: "<p>B text</p><p>most</p>" });
  expect(named((await world.finish("sync")).assessment)).toEqual([["conflict", idOf("B")]]);
  await world.run("cutover", { accept: ["conflict"] });
});

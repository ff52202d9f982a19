import { describe, expect, test } from "vitest";
import { agreed, followAdvice } from "../support/advice.ts";
import { DROP, decide } from "../support/decisions.ts";
import { Guru, link } from "../support/guru.ts";
import { pilotWorld } from "../support/migrated.ts";
import { COMPANIES, company, deals, sales } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

const LAYOUTS = ["pages", "database"];

function wiki(cards = 0) {
  const guru = new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .card("A", "X", `<p>${link("C")}</p>`)
    .card("B", "Docs")
    .file("B", "X")
    .collection("Other")
    .card("C", "Other");
  for (let index = 0; index < cards; index++) guru.card(`Card ${index}`, "X");
  return guru;
}

const sorted = ({ notion }, title) => notion.dump(notion.page(title)).sort();

async function expectSettled(world) {
  expect((await world.run("sync")).writes).toBe(0);
  expect((await agreed(world)).obstacles).toEqual([]);
}

describe.each(LAYOUTS.flatMap((from) => LAYOUTS.map((to) => [from, to])))("from %s to %s", (from, to) => {
  test("it is refused without --move, and with it ends as a first run there would, on the same pages", async () => {
    const [world, fresh] = [await pilotWorld(wiki(), from), await pilotWorld(wiki(), to)];
    const { notion } = world;
    const pages = ["A", "B", "C", "X"].map((title) => notion.page(title));
    await notion.comment(pages[0], "Why?");
    const flags = { parent: notion.page("Wiki").id, layout: to };
    expect(await world.attempt("sync", flags)).toMatchObject({
      writes: 0,
      error: { message: expect.stringContaining("--move") },
    });
    const rehearsed = await world.run("sync", { ...flags, move: true, dryRun: true });
    const { changes } = await world.run("sync", { ...flags, move: true });
    expect(rehearsed.changes.map(({ id }) => id).sort()).toEqual(changes.map(({ id }) => id).sort());
    expect([sorted(world, "Pilot"), sorted(world, "Wiki")]).toEqual([[], sorted(fresh, "Pilot")]);
    expect([["A", "B", "C", "X"].map((title) => notion.page(title)), notion.threads("A")]).toEqual([pages, [["Why?"]]]);
    await expectSettled(world);
  });

  test("one collection moves alone, with the card that has come into it", { tags: "sweep" }, async () => {
    const world = await pilotWorld(wiki(), from);
    await decide(world, { A: { place: "Other / New" } });
    await world.run("sync");
    await world.run("sync", { collection: ["Other"], parent: world.notion.page("Wiki").id, layout: to, move: true });
    await world.run("sync");
    expect(["A", "B", "C"].map((title) => world.notion.topOf(title))).toEqual(["Wiki", "Pilot", "Wiki"]);
    await expectSettled(world);
  });
});

test.each(LAYOUTS)("a whole move in the %s layout costs no request for a card", { tags: "sweep" }, async (layout) => {
  const cost = async (cards) => {
    const world = await pilotWorld(wiki(cards), layout);
    return (await world.run("sync", { parent: world.notion.page("Wiki").id, move: true })).calls.length;
  };
  expect(await cost(40)).toBe(await cost(0));
});

test.each(LAYOUTS)(
  "a new place costs a card at most two requests in the %s layout",
  { tags: "sweep" },
  async (layout) => {
    const cost = async (cards) => {
      const world = await pilotWorld(wiki(cards), layout);
      await decide(world, { X: { into: "Other" } });
      return (await world.run("sync", { validate: false })).calls.length;
    };
    expect((await cost(40)) - (await cost(10))).toBeLessThanOrEqual(60);
  },
);

test.each(LAYOUTS)(
  "a restricted collection's rows or pages go to its own parent at two requests each, from the %s layout",
  { tags: "sweep" },
  async (layout) => {
    const cost = async (cards) => {
      const world = await pilotWorld(wiki(cards), layout);
      world.config.restricted = "hold";
      world.guru.edit("Docs", { groups: ["Managers"] });
      await world.finish("sync");
      expect(kinds((await agreed(world)).obstacles)).toContain("newly-restricted");
      await world.addParent("Managers only", "Docs");
      const { calls } = await world.run("sync", { move: true, validate: false });
      expect(["A", "C"].map((title) => world.notion.topOf(title))).toEqual(["Managers only", "Pilot"]);
      await expectSettled(world);
      return calls.length;
    };
    expect((await cost(30)) - (await cost(10))).toBeLessThanOrEqual(40);
  },
);

test.each(LAYOUTS)("a new common parent takes no restricted collection along in the %s layout", async (layout) => {
  const world = await pilotWorld(wiki(), layout, { restricted: "hold" });
  const flags = { parent: world.notion.page("Wiki").id, move: true };
  world.guru.edit("Other", { groups: ["Managers"] });
  expect(await world.attempt("sync", flags)).toMatchObject({
    writes: 0,
    error: { message: expect.stringContaining("restricted") },
  });
  await world.addParent("Managers only", "Other");
  await world.run("sync", { move: true });
  world.config.parents = undefined;
  await world.run("sync", flags);
  expect(["A", "C"].map((title) => world.notion.topOf(title))).toEqual(["Wiki", "Managers only"]);
});

test("a database that Notion has not moved is an obstacle until it has", async () => {
  const world = await pilotWorld(wiki(), "database");
  const { notion } = world;
  notion.fault = () => (notion.calls.at(-1).route.startsWith("PATCH databases") ? { outcome: 400 } : undefined);
  await world.finish("sync", { parent: notion.page("Wiki").id, move: true });
  expect(kinds((await agreed(world)).obstacles)).toEqual(["move-unfinished"]);
  notion.fault = () => undefined;
  expect([(await followAdvice(world)).ready, notion.topOf("A")]).toEqual([true, "Wiki"]);
});

test("a page that people have dragged there already is accepted", async () => {
  const world = await pilotWorld(wiki(), "pages");
  const { notion } = world;
  await notion.move(notion.page("Docs"), notion.page("Wiki"));
  const { changes } = await world.run("sync", { parent: notion.page("Wiki").id, move: true });
  expect(changes.map(({ title }) => title)).toEqual(["Other"]);
  await expectSettled(world);
});

test("layouts chooses for each collection, is remembered, and changes only with --move", async () => {
  const world = await pilotWorld(wiki(), "pages", { layouts: { Other: "database" } });
  const areRows = () => ["A", "C"].map((title) => world.notion.page(title).parent.type === "child_database");
  world.config.layouts = undefined;
  await expectSettled(world);
  expect(areRows()).toEqual([false, true]);
  world.config.layouts = { Other: "pages", Docs: "database" };
  expect((await world.attempt("sync")).error.kind).toBe("other-layout");
  await world.run("sync", { move: true });
  expect(areRows()).toEqual([true, false]);
  await expectSettled(world);
});

test("a database with a person's row stays, and a row with a person's value does not lose it", async () => {
  const world = await pilotWorld(wiki(), "database");
  const { notion } = world;
  await notion.addRow(notion.source(), "Ours");
  await notion.setValues(notion.page("A"), { Tags: { multi_select: [{ name: "Mine" }] } });
  const { problems } = await world.finish("sync", { layout: "pages", move: true });
  expect([kinds(problems), notion.row("A").Tags]).toEqual([["conflict"], ["Mine"]]);
  const { warnings } = await world.follow(problems[0], "--force");
  expect([kinds(warnings).includes("database-kept"), notion.pages("Ours").length]).toEqual([true, 1]);
  await expectSettled(world);
});

test("a dropped row that a change of layout has left behind is not forgotten with the state", async () => {
  const world = await pilotWorld(wiki(), "database");
  await world.notion.addBlock(world.notion.page("B"), "Ours");
  await decide(world, { B: DROP });
  await world.finish("sync", { layout: "pages", move: true });
  world.loseState();
  await decide(world, { B: DROP });
  await world.finish("migrate", { parent: world.notion.page("Pilot").id, adopt: true });
  expect(kinds((await agreed(world)).obstacles)).toEqual(["gone-dropped"]);
  await world.run("sync", { force: ["B"] });
  expect(world.notion.tree().filter((line) => line.includes("database"))).toEqual([]);
});

test("record databases go along, with their relations", async () => {
  const records = [deals({ With: { type: "relation", to: "Companies" } }), COMPANIES];
  const world = await pilotWorld(company(sales("<p>With: Co</p>"), "Co"), "pages", { records });
  await world.run("sync", { parent: world.notion.page("Wiki").id, layout: "database", move: true });
  expect([sorted(world, "Pilot"), world.notion.topOf("Co"), world.notion.row("Deal").With]).toEqual([
    [],
    "Wiki",
    ["Co"],
  ]);
  await expectSettled(world);
});

test("a collection does not move under its own page, or under one that is not there", async () => {
  const world = await pilotWorld(wiki(), "pages");
  for (const parent of [world.notion.page("X").id, "0e750000-0000-4000-8000-00000000dead"])
    expect(await world.attempt("sync", { parent, move: true })).toMatchObject({ writes: 0, error: expect.any(Error) });
  await expectSettled(world);
});

test.each(LAYOUTS)("a bare --keep accepts all that a team has done in the %s layout", async (layout) => {
  const world = await pilotWorld(wiki(), layout);
  const { notion } = world;
  await notion.rename(notion.page("A"), "Ours");
  await notion.retype(notion.block("B", "B text"), "Better");
  await notion.trash(notion.page("C"));
  await notion.move(notion.page("X"), notion.page("Wiki"));
  const before = notion.dump().filter((line) => /Ours|Better|page [CX]$/.test(line));
  await world.run("sync", { keep: true });
  expect(notion.dump().filter((line) => /Ours|Better|page [CX]$/.test(line))).toEqual(
    before.filter((line) => !line.includes("trashed")),
  );
  await expectSettled(world);
});

// Each case spoils a migration that was proven, in a way that only one check notices.

import { expect, test } from "vitest";
import { Guru, idOf } from "../support/guru.ts";
import { twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

async function provenWorld(flags = {}) {
  const world = new World(twoCollections().file("B", "Y"));
  await world.run("migrate", { report: true, ...flags });
  expect(world.report().verdict.level).toBe("proven");
  return world;
}

test("a folder that has lost its link to a card has problems", async () => {
  const world = await provenWorld();
  await world.notion.trash(world.notion.block("Y", "link to B"));
  const { problems } = await world.finish("validate", { report: true });
  expect([kinds(problems), world.report().verdict.level]).toEqual([["link-missing"], "problems"]);
});

test.each([
  ["text", { content: "<p>new</p>" }],
  ["title", { title: "C2" }],
])("a page whose %s is written again is unchecked until it is read back again", async (_, change) => {
  const world = await provenWorld();
  world.guru.edit("C", change);
  await world.run("sync", { validate: false, report: true });
  expect(world.report().verdict.level).toBe("unchecked");
});

test("a card whose page has yet to follow it to another folder is pending", { tags: "sweep" }, async () => {
  const world = await provenWorld();
  world.guru.move("A", "Y");
  for (const stage of ["extract", "transform"]) await world.run(stage);
  await (await world.serve()).cli("report");
  expect(world.report().cards.find(({ title }) => title === "A").status).toBe("pending");
});

test("a row's value that differs is not forgotten by a sync that leaves the row alone", async () => {
  const world = await provenWorld({ layout: "database" });
  await world.notion.setValues(world.notion.page("C"), { Tags: { multi_select: [{ name: "Ours" }] } });
  const { assessment } = await world.finish("validate");
  expect(assessment.obstacles).toMatchObject([{ kind: "property-differs", cardId: idOf("C") }]);
  expect((await world.run("migrate", { report: true })).assessment).toEqual(assessment);
  expect(world.report().verdict.level).toBe("problems");
});

test("a migration without any card proves nothing", async () => {
  const world = new World(new Guru().collection("Docs"));
  await world.run("migrate", { report: true });
  expect(world.report().verdict).toMatchObject({ level: "incomplete", headline: "No card is in scope" });
});

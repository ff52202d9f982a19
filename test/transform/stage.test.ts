// `extract` stores the sources, and `transform` converts them.
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { Guru, png, shortIdOf, tangled } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const oneCard = (content) => new World(new Guru().collection("Docs").card("A", "Docs", content));

test("transform converts the sources that have no blocks, and finds the files that they name", async () => {
  const world = new World(tangled());
  await world.run("extract");
  for (const table of ["trees", "file_uses"]) world.sql(`DELETE FROM ${table}`);
  for (const stage of ["transform", "load", "relink"]) await world.run(stage);
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
});

test("transform names the warnings of the cards that extract has read", async () => {
  const world = oneCard("<h5>small</h5>");
  expect((await world.run("extract")).warnings).toEqual([]);
  expect(kinds((await world.run("transform")).warnings)).toEqual(["heading-level"]);
});

test("what was only extracted does not reach Notion through relink", async () => {
  const world = new World(tangled());
  await world.run("migrate");
  world.guru.edit("Twin 1", { content: `${world.guru.get("Twin 1").content}<p>new</p>` });
  await world.run("extract");
  expect((await world.run("relink")).writes).toBe(0);
});

test("a picture that stands inside a card is taken out again when the cache has lost it", async () => {
  const world = oneCard(`<img src="data:image/png;base64,${png("inside").toString("base64")}">`);
  await world.run("extract");
  rmSync(world.path("migrations.files"), { recursive: true });
  await world.run("load");
  expect(world.notion.content("A")).toEqual([expect.stringContaining("image")]);
});

test("the note in place of a refused card links to its original", async () => {
  const world = oneCard("<div>".repeat(3000));
  expect(kinds((await world.finish("migrate")).problems)).toEqual(["card-too-deep"]);
  const [note] = world.notion.nodes(world.notion.page("A")).filter(({ type }) => type === "callout");
  expect(note.json).toContain(`https://app.getguru.com/card/${shortIdOf("A")}`);
});

// A card is converted once: `extract` stores the draft, and `transform` finishes it.
import { expect, test } from "vitest";
import { Guru, idOf, shortIdOf, tangled } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const drafted = (world) => world.sql("SELECT item_id FROM drafts").map(({ item_id }) => item_id);
const oneCard = (content) => new World(new Guru().collection("Docs").card("A", "Docs", content));

test("transform takes the blocks that extract made, and does not convert again", async () => {
  const world = oneCard("<h5>from the source</h5>");
  await world.run("extract");
  world.sql("UPDATE drafts SET record = replace(record, 'from the source', 'from the draft')");
  expect(kinds((await world.run("transform")).warnings)).toEqual(["heading-level"]);
  await world.run("load");
  expect([world.notion.content("A"), drafted(world)]).toEqual([["heading_4 from the draft"], []]);
});

test.each([
  ["a state of format 1, which has none", "DELETE FROM drafts"],
  ["another version's drafts", "UPDATE drafts SET version = '0.0.1', record = '{}'"],
])("with %s, transform converts the sources", async (_, change) => {
  const world = new World(tangled());
  await world.run("extract");
  world.sql(change);
  for (const stage of ["transform", "load", "relink"]) await world.run(stage);
  expect([world.notion.dump(), drafted(world)]).toEqual([await cleanDump(tangled()), []]);
});

test("what was only extracted does not reach Notion through relink, and a change that is taken back leaves no draft", async () => {
  const world = new World(tangled());
  await world.run("migrate");
  const { content } = world.guru.get("Twin 1");
  world.guru.edit("Twin 1", { content: `${content}<p>new</p>` });
  await world.run("extract");
  expect([(await world.run("relink")).writes, drafted(world)]).toEqual([0, [idOf("Twin 1")]]);
  world.guru.edit("Twin 1", { content });
  await world.run("extract");
  expect(drafted(world)).toEqual([]);
});

test("the draft of a card that is made private leaves the state", async () => {
  const world = oneCard("<p>secret</p>");
  await world.run("extract");
  expect(drafted(world)).toContain(idOf("A"));
  world.guru.edit("A", { private: true });
  await world.run("extract");
  expect(drafted(world)).not.toContain(idOf("A"));
});

test("the note in place of a refused card links to its original", async () => {
  const world = oneCard("<div>".repeat(3000));
  expect(kinds((await world.finish("migrate")).problems)).toEqual(["card-too-deep"]);
  const [note] = world.notion.nodes(world.notion.page("A")).filter(({ type }) => type === "callout");
  expect(note.json).toContain(`https://app.getguru.com/card/${shortIdOf("A")}`);
});

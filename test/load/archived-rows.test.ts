// Notion leaves the rows in its own archive out of a query.
import { expect, test } from "vitest";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { DATABASE } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

const withRows = () => migratedWorld(twoCollections(), DATABASE);

function archive(world, ...titles) {
  for (const title of titles) world.notion.page(title).archived = true;
}

function refuseArchive({ notion }) {
  notion.fault = (call) => (call.text.includes("is_archived") ? { outcome: 400 } : undefined);
}

test("a rollback leaves the database that holds a person's archived row", async () => {
  const world = await withRows();
  await world.notion.addRow(world.notion.source(), "Ours");
  archive(world, "Ours");
  expect(kinds((await world.run("rollback", { yes: true })).warnings)).toContain("database-kept");
  expect(world.notion.pages("Ours")).toHaveLength(1);
});

test("a rollback takes the database whose archived rows are all cards", async () => {
  const world = await withRows();
  archive(world, "A");
  await world.run("rollback", { yes: true });
  expect(world.notion.tree()).toEqual([]);
});

test("a rollback leaves the database if Notion will not show its archive", async () => {
  const world = await withRows();
  refuseArchive(world);
  expect(kinds((await world.run("rollback", { yes: true })).warnings)).toContain("database-kept");
  expect(world.notion.tree()).toHaveLength(1);
});

test("a rollback leaves the database if Notion will not show its rows at all", async () => {
  const world = await withRows();
  world.notion.fault = ({ route }) => (route.endsWith("/query") ? { outcome: 400 } : undefined);
  expect(kinds((await world.run("rollback", { yes: true })).warnings)).toContain("database-kept");
  expect(world.notion.tree()).toHaveLength(1);
});

test("a rollback leaves the database whose query ends at Notion's limit", { tags: "sweep" }, async () => {
  const world = await withRows();
  world.notion.rewrite = (reply, path) => {
    if (path.endsWith("/query") && reply.results.length > 0) reply.results = Array(10_000).fill(reply.results[0]);
  };
  expect(kinds((await world.run("rollback", { yes: true })).warnings)).toContain("database-kept");
});

test.each([[["A"]], [["A", "B", "C", "D"]]])("--adopt finds the archived rows %s", async (titles) => {
  const world = await withRows();
  archive(world, ...titles);
  world.notion.property("Guru Card ID").name = "Key";
  world.loseState();
  expect((await world.run("migrate", { adopt: true, ...DATABASE })).writes).toBe(0);
});

test("an archived row that an old backup does not know is not made again", async () => {
  const world = await withRows();
  archive(world, "A");
  world.sql(`DELETE FROM pages WHERE page_id = '${world.notion.page("A").id}'`);
  expect((await world.attempt("sync")).error.kind).toBe("earlier-migration");
});

test("a plan without an archive, which refuses the question, migrates and adopts as ever", async () => {
  const world = await withRows();
  refuseArchive(world);
  world.guru.card("E", "X");
  await world.run("sync");
  world.loseState();
  expect((await world.run("migrate", { adopt: true, ...DATABASE })).writes).toBe(0);
});

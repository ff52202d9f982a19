// A name that fits several cards must not reach them all.
import { expect, test } from "vitest";
import { Guru, idOf } from "../support/guru.ts";
import { migratedWorld } from "../support/migrated.ts";
import { World } from "../support/world.ts";

const namesakes = (more = {}) =>
  new Guru()
    .collection("Support")
    .folder("Money", "Support")
    .card("ours", "Money", "<p>open</p>", { title: "Refunds" })
    .collection("HR", { groups: ["Managers"] })
    .card("theirs", "HR", "<p>secret</p>", { title: "refunds", ...more });

const addressIn = ({ message }, place) => new RegExp(`(https:\\S+) \\(${place}\\)`).exec(message)[1];

test.each(["force", "keep"])("--%s refuses it before any write, and takes an address that it offers", async (flag) => {
  const world = await migratedWorld(namesakes());
  for (const title of ["Refunds", "refunds"]) await world.notion.addBlock(world.notion.page(title), "mine");
  world.guru.card("New", "Money");
  const { error, writes } = await world.attempt("sync", { [flag]: ["Refunds"] });
  expect([error.kind, writes, addressIn(error, "HR")]).toEqual(["usage", 0, expect.stringContaining("getguru")]);
  await world.run("sync", { [flag]: [addressIn(error, "Support / Money")], validate: false });
  expect(world.notion.content("Refunds").includes("p mine")).toBe(flag === "keep");
  expect((await world.finish("validate", { full: true })).problems).toMatchObject([{ cardId: idOf("theirs") }]);
});

test("--collection settles it, and a namesake without a page does not count", async () => {
  await (await migratedWorld(namesakes())).run("sync", { force: ["Refunds"], collection: ["Support"] });
  const world = await migratedWorld(namesakes({ archived: true }));
  await world.notion.addBlock(world.notion.page("Refunds"), "mine");
  await world.run("sync", { force: ["Refunds"] });
  expect(world.notion.content("Refunds")).toEqual(["p open"]);
});

test("a namesake that was handed over counts", async () => {
  const world = await migratedWorld(namesakes());
  await world.run("cutover", { finish: true, yes: true, collection: ["Support"] });
  await expect(world.run("sync", { force: ["Refunds"] })).rejects.toThrow("2 are called so");
});

test.each([
  ["is restricted", "HR", () => {}],
  ["was deleted", "HR, deleted", (guru) => guru.remove("theirs")],
])("restoring a card from an archive refuses it if the other %s", async (_, place, change) => {
  const world = new World(namesakes());
  await world.archive();
  change(world.guru);
  await world.archive();
  const { error, writes } = await world.attempt("migrate", { from: ["backup"], card: ["Refunds"] });
  expect([error.kind, writes, addressIn(error, place)]).toEqual(["usage", 0, expect.stringContaining("getguru")]);
  await world.run("migrate", { from: ["backup"], card: [addressIn(error, "Support / Money")] });
  expect(world.notion.tree()).toEqual(["page Support", "  page Money", "    page Refunds"]);
});

test("an archived namesake counts there only with --include-archived", async () => {
  const world = new World(namesakes({ archived: true }));
  await world.archive();
  const flags = { from: ["backup"], card: ["Refunds"] };
  await expect(world.run("migrate", { ...flags, includeArchived: true })).rejects.toThrow("2 are called so");
  await world.run("migrate", flags);
  expect(world.notion.tree()).toEqual(["page Support", "  page Money", "    page Refunds"]);
});

import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cardUrl, Guru, idOf, link } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

function workspace() {
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("Inner", "X")
    .folder("Y", "Docs")
    .card("A", "Inner", `<p>${link("B")}</p>`, { tags: ["Keep"], verification: "TRUSTED" })
    .card("B", "Y", "<p>b</p>", { tags: ["Later"], verification: "STALE", modified: "2021-01-01T00:00:00Z" })
    .card("C", "Docs", "<p>c</p>", { tags: ["keep", "Draft"] });
}

const cardsIn = (world) => ["A", "B", "C", "N", "M"].filter((title) => world.notion.pages(title).length > 0).join("");

test.each([
  [{ tag: ["KEEP"] }, "AC"],
  [{ tag: ["keep"], excludeTag: ["draft"] }, "A"],
  [{ folder: ["x", "Y"] }, "AB"],
  [{ excludeFolder: ["Docs/X/Inner"] }, "BC"],
  [{ verification: ["needs-review", "not-tracked"] }, "BC"],
  [{ modifiedSince: "2024-01-01" }, "AC"],
  [{ notModifiedSince: "1 Jan 2024" }, "B"],
  [{ card: [idOf("A").toUpperCase()], cardsFile: "list.txt" }, "ABC"],
])("%o moves %s, and counts the rest as left out", async (flags, expected) => {
  const world = new World(workspace());
  writeFileSync(world.path("list.txt"), `\ufeff"c"\r\n\r\n${cardUrl("B")}\r\n`);
  const { collections } = await world.run("migrate", flags);
  expect([cardsIn(world), collections[0].leftOut.filter ?? 0]).toEqual([expected, 3 - expected.length]);
});

test("a folder with nothing left in it is left out, and a name that matches nothing is reported", async () => {
  const world = new World(workspace());
  const { warnings } = await world.run("migrate", { tag: ["Later", "Typo"] });
  expect([world.notion.tree(), kinds(warnings)]).toEqual([
    ["page Docs", "  page Y", "    page B"],
    ["filter-unmatched"],
  ]);
});

test("a sync keeps to the filters that the collection was migrated with, and prunes nothing for them", async () => {
  const world = new World(workspace());
  await world.run("migrate", { folder: ["Inner"] });
  await world.run("migrate", { tag: ["Later"] });
  expect(world.notion.content("A")).toEqual(["p [@](page B)"]);
  world.guru.card("N", "Inner").card("M", "Docs").edit("B", { tags: [], content: "<p>new</p>" });
  await world.run("sync", { prune: true });
  expect([cardsIn(world), world.notion.content("B")]).toEqual(["ABN", ["p new"]]);
  await world.run("migrate");
  expect(cardsIn(world)).toBe("ABCNM");
});

test("a filter on a sync narrows that run alone", async () => {
  const world = new World(workspace());
  await world.run("migrate");
  world.guru.edit("A", { content: "<p>new</p>" }).move("A", "Y").edit("B", { content: "<p>new</p>" }).remove("C");
  expect((await world.run("sync", { card: ["B"], prune: true })).changes).toMatchObject([{ title: "B" }]);
  await world.run("sync", { prune: true });
  expect([cardsIn(world), world.notion.content("A")]).toEqual(["AB", ["p new"]]);
});

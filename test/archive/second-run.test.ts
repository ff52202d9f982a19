import { rmSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { StandaloneCard } from "../../src/transform/html/index.ts";
import { comment, EVERYTHING, filesOf, pathOf } from "../support/archives.ts";
import { fileUrl, Guru, link, picture } from "../support/guru.ts";
import { World } from "../support/world.ts";

async function archived() {
  const guru = new Guru()
    .collection("Docs")
    .folder("Shelf", "Docs")
    .folder("Box", "Docs")
    .card("A", "Shelf", `<p>${link("B")} ${link("Later")}</p>${picture("a")}`, { template: "Form", views: 1 })
    .card("B", "Docs", "<p>now</p>", { earlier: [{ content: "<p>before</p>", modified: "2025-06-01T00:00:00Z" }] })
    .card("C", "Docs", `<a href="${fileUrl("c")}">c.txt</a>`)
    .upload("a")
    .upload("c", "text");
  const world = new World(guru);
  await world.archive(EVERYTHING);
  return world;
}

/** All that people see, but for the index, which has the time of the reading. */
const shown = (world, folder) =>
  new Map(
    [...filesOf(world, folder)]
      .filter(([path]) => /^(cards|history|files|search|tables|made)\//.test(path))
      .map(([path, bytes]) => [path, String(bytes)]),
  );

test("a second run draws only the cards that have changed", async () => {
  const world = await archived();
  const drawing = vi.spyOn(StandaloneCard.prototype, "html");
  const cardsDrawn = async () => {
    drawing.mockClear();
    await world.archive();
    return drawing.mock.results.filter(({ value }) => /href|now|before/.test(value)).length;
  };
  const none = await cardsDrawn();
  world.guru.edit("C", { content: "<p>now</p>" });
  const one = await cardsDrawn();
  drawing.mockRestore();
  expect([none, one]).toEqual([0, 1]);
});

const damage = (start) => (world) => writeFileSync(world.path(`backup/${pathOf(world, start)}`), "damaged");

test.each([
  ["nothing", () => {}],
  ["a new text", ({ guru }) => guru.edit("A", { content: "<p>new</p>" })],
  ["a comment", ({ guru }) => guru.edit("A", { comments: [comment("hello")] })],
  ["a link's target renamed", ({ guru }) => guru.edit("B", { title: "Bee" })],
  ["a link's target arriving", ({ guru }) => guru.card("Later", "Docs")],
  ["a link's target made private", ({ guru }) => guru.edit("B", { private: true })],
  ["its collection renamed", ({ guru }) => guru.edit("Docs", { title: "Manuals" })],
  ["its folder moved", ({ guru }) => guru.move("Shelf", "Box")],
  ["another view", ({ guru }) => guru.edit("A", { views: 2 })],
  [
    "its template renamed",
    ({ guru }) => Object.assign(guru, { templates: [{ id: "id-of-Form", templateTitle: "New" }] }),
  ],
  ["a page damaged", damage("cards/A")],
  ["a version's page damaged", damage("history/")],
  ["a note damaged", damage("made/")],
  ["a file lost", (world) => rmSync(world.path(`backup/${pathOf(world, "files/")}`))],
])("after %s, a second run gives what a first one does", async (_, change) => {
  const world = await archived();
  change(world);
  const { problems } = await world.archive();
  await world.archive({ ...EVERYTHING, out: "fresh" });
  const [second, first] = [shown(world, "backup"), shown(world, "fresh")];
  expect([problems, [...second.keys()].sort()]).toEqual([[], [...first.keys()].sort()]);
  for (const [path, text] of first) if (!path.startsWith("made/")) expect(second.get(path), path).toBe(text);
});

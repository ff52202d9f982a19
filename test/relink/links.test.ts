import { expect, test } from "vitest";
import { cardUrl, Guru, idOf, link, shortIdOf, tangled } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

test("links in cycles, to the card itself and to sections lead to their pages and blocks", async () => {
  const world = new World(
    tangled().edit("Twin 2", {
      content: `<p>${link("Twin 2", "me")} <a href="#top">up</a></p><p id="top">here</p>`,
      title: "Self",
    }),
  );
  await world.run("migrate");
  expect(world.notion.content("Twin")).toEqual(["p first [@](page Long)"]);
  expect(world.notion.content("Long")[0]).toBe("p [Twin 1](page Twin)");
  expect(world.notion.content("Deep").at(-1)).toBe("p [section](page Long at heading_2 End)");
  expect(world.notion.content("Self")[0]).toBe("p [me](page Self) [up](page Self at p here)");
});

test("links to folders, home folders and collections lead to their pages", async () => {
  const paths = [
    `folders/${shortIdOf("Shelf")}/x`,
    `boards/${shortIdOf("Shelf")}`,
    `collections/${shortIdOf("Docs")}/x`,
    `folders/H${shortIdOf("Docs")}`,
  ];
  const content = paths.map((path) => `<p><a href="https://app.getguru.com/${path}">x</a></p>`).join("");
  const world = new World(
    new Guru()
      .collection("Docs")
      .card("A", "Docs", content)
      .folder("Shelf", "Docs", { description: `<p>${link("A")}</p>` }),
  );
  await world.run("migrate");
  expect(world.notion.content("A")).toEqual([
    "p [x](page Shelf)",
    "p [x](page Shelf)",
    "p [x](page Docs)",
    "p [x](page Docs)",
  ]);
  expect(world.notion.content("Shelf")).toEqual(["p [@](page A)"]);
});

test("a link into a collection that comes later is mended by the run that brings it", async () => {
  const world = new World(
    new Guru()
      .collection("Docs")
      .collection("Other")
      .card("A", "Docs", `<p>${link("B", "see B")}</p>`)
      .card("B", "Other"),
  );
  const { warnings } = await world.run("migrate", { collection: ["docs"] });
  expect([world.notion.content("A"), kinds(warnings)]).toEqual([
    ["p [see B](guru)"],
    ["not-migrated", "link-not-moved"],
  ]);
  await world.run("migrate", { collection: [idOf("Other")] });
  expect(world.notion.content("A")).toEqual(["p [see B](page B)"]);
});

test("a link to a deleted card or a missing section is a warning that names the card", async () => {
  const world = new World(
    new Guru()
      .collection("Docs")
      .card("A", "Docs", `<p>${link("Gone")} <a href="${cardUrl("B")}#no">b</a></p>`)
      .card("B", "Docs"),
  );
  const { warnings } = await world.run("migrate");
  expect(warnings).toMatchObject(
    ["dead-link", "dead-section-link"].map((kind) => ({
      cardId: idOf("A"),
      kind,
      message: expect.stringContaining('Card "A"'),
    })),
  );
  expect(world.notion.content("A")).toEqual(["p [Gone](guru) [b](page B)"]);
});

test("a chain of links costs one request a card", async () => {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 20; index++) guru.card(`C${index}`, "Docs", `<p>${link(`C${index + 1}`)}</p>`);
  const { calls } = await new World(guru).run("migrate", { validate: false });
  expect(calls.filter(({ route }) => route === "POST pages")).toHaveLength(21);
  expect(calls.filter(({ route }) => route === "PATCH blocks/:id")).toEqual([]);
});

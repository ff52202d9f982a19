import { describe, expect, test } from "vitest";
import { fileUrl, Guru, idOf, link, paragraphs, tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

describe("validation", () => {
  const content = `<p>intro ${link("Other")}</p><ul><li>outer</li><ul><li>inner</li></ul></ul><table><tr><td>cell</td></tr></table><p><img src="${fileUrl("picture")}"></p>`;
  const damages = {
    "text-differs": (notion) => notion.retype(notion.block("Card", "inner"), "changed"),
    "link-differs": (notion) => notion.retype(notion.block("Card", "intro"), "intro Other"),
    "block-missing": (notion) => notion.trash(notion.block("Card", "table")),
    "block-added": (notion) =>
      notion.asPerson("PATCH", `blocks/${notion.page("Card").id}/children`, { children: [{ divider: {} }] }),
    "nesting-differs": (notion) => void notion.page("Card").children.push(notion.block("Card", "outer").children.pop()),
    "file-differs": (notion) => {
      const [picture, other] = notion.store.uploads.values();
      [picture.hash, other.hash] = [other.hash, picture.hash];
    },
    "title-differs": (notion) =>
      notion.asPerson("PATCH", `pages/${notion.page("Card").id}`, {
        properties: { title: { title: [{ text: { content: "Mine" } }] } },
      }),
    "page-moved": (notion) =>
      notion.asPerson("POST", `pages/${notion.page("Card").id}/move`, { parent: { page_id: notion.parentId } }),
    trashed: (notion) => notion.trash(notion.page("Card")),
  };

  test.each(Object.keys(damages))("names the card, says %s, and writes nothing", async (kind) => {
    const guru = new Guru()
      .collection("Docs")
      .card("Card", "Docs", `${content}<a href="${fileUrl("second")}">b.png</a>`)
      .card("Other", "Docs");
    const world = new World(guru.upload("picture").upload("second"));
    await world.run("migrate");
    await damages[kind](world.notion);
    const { problems, writes } = await world.finish("validate", { full: true });
    expect([[...new Set(problems.map(({ cardId }) => cardId))], problems[0].kind, writes]).toEqual([
      [idOf("Card")],
      kind,
      0,
    ]);
    await world.run("sync", { force: true });
    await world.run("validate", { full: true });
  });

  test("counts what Notion holds in each folder", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    await world.notion.trash(world.notion.page("Deep"));
    const { validation } = await world.finish("validate");
    expect(validation.counts).toMatchObject([
      { path: ["Docs"], guru: 2, notion: 2 },
      { path: ["Docs", "Shelf"], guru: 3, notion: 2 },
    ]);
  });

  test("without Markdown, migrate reads back a tenth of what it wrote, at least 50, from every collection", {
    tags: "sweep",
  }, async () => {
    const guru = new Guru().collection("Big").collection("Small").card("Only", "Small");
    for (let index = 0; index < 599; index++) guru.card(`C${index}`, "Big", paragraphs(1));
    const world = new World(guru);
    world.notion.fault = ({ route }) => (route.endsWith("markdown") ? { outcome: 400 } : undefined);
    const { validation } = await world.run("migrate");
    expect(validation.read).toHaveLength(60);
    expect(validation.read).toContain(idOf("Only"));
    expect((await world.run("validate", { collection: ["Small"] })).validation.read).toEqual([idOf("Only")]);
  });
});

describe("in a collection that is larger than a sample", () => {
  async function withManyCards() {
    const guru = new Guru().collection("Docs");
    for (let index = 0; index < 60; index++) guru.card(`C${index}`, "Docs");
    const world = new World(guru);
    await world.run("migrate");
    return world;
  }

  test("cutover reads every page back, before and after it finishes", { tags: "sweep" }, async () => {
    const world = await withManyCards();
    for (const finish of [false, true])
      expect((await world.run("cutover", { finish, yes: true })).validation.read).toHaveLength(60);
  });

  test("a page that a sync found to differ is read by every sync, until it does not", { tags: "sweep" }, async () => {
    const world = await withManyCards();
    await world.notion.retype(world.notion.block("C7", "text"), "mine");
    await world.finish("sync", { full: true });
    expect((await world.finish("sync")).problems).toMatchObject([{ kind: "text-differs" }]);
    await world.notion.retype(world.notion.block("C7", "mine"), "C7 text");
    expect((await world.run("sync")).validation.read).toEqual([idOf("C7")]);
    expect((await world.run("sync")).validation.read).toEqual([]);
  });
});

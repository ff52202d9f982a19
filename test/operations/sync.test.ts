import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cardUrl, fileUrl, Guru, link, paragraphs } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { cleanDump } from "../support/world.ts";

const CHANGES = {
  "a new card between two others": (guru) => guru.card("N", "X", `<p>${link("A")}</p>`).move("N", "X", 1),
  "an edited card": (guru) =>
    guru
      .edit("A", {
        content: `<h1>new</h1><ul><li>one</li><ul><li>2</li><li>3</li></ul></ul><img src="${fileUrl("p")}">`,
      })
      .upload("p"),
  "a renamed card": (guru) => guru.edit("A", { title: "Ay" }),
  "new tags and verification": (guru) => guru.edit("B", { tags: ["new"], verification: "STALE" }),
  "a card moved to the top of another folder": (guru) => guru.move("C", "X", 0),
  "a card moved to another collection": (guru) => guru.move("A", "Other", 0),
  "cards in another order": (guru) => guru.move("B", "X", 0),
  "a card put in a second folder": (guru) => guru.file("A", "Y", 0),
  "a new, a renamed and a described folder": (guru) =>
    guru.folder("Z", "X").move("Z", "X", 0).edit("Y", { title: "Why", description: "About it" }),
  "a folder moved into another": (guru) => guru.move("X", "Y", 0),
};

describe("changes", () => {
  test.each(Object.keys(CHANGES))(
    "%s comes over, with lastModified unchanged, and every page keeps its id",
    { tags: "sweep" },
    async (name) => {
      const world = await migratedWorld();
      const pages = world.notion.nodes().filter(({ type }) => type === "child_page");
      CHANGES[name](world.guru);
      await world.run("sync");
      expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
      expect(world.notion.nodes()).toEqual(expect.arrayContaining(pages));
      expect((await world.run("sync")).writes).toBe(0);
    },
  );

  test("a folder and its sub-folder can swap places", async () => {
    const world = await migratedWorld(twoCollections().move("Y", "X"));
    world.guru.move("Y", "Docs").move("X", "Y");
    await world.run("sync");
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });

  test("a card keeps its page while it stays in that folder, and its link goes when it leaves the other", async () => {
    const world = await migratedWorld();
    world.guru.file("C", "X");
    await world.run("sync");
    expect(world.notion.tree().slice(1, 7)).toEqual([
      "  page X",
      "    page A",
      "    page B",
      "    link to C",
      "  page Y",
      "    page C",
    ]);
    world.guru.move("C", "X");
    await world.run("sync");
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });

  test("two changed paragraphs of a long card cost two writes, and the other blocks keep their ids", async () => {
    const world = await migratedWorld(new Guru().collection("Docs").card("A", "Docs", paragraphs(300)));
    const before = [...world.notion.page("A").children];
    world.guru.edit("A", {
      content: paragraphs(300).replace("line 7<", "seven<").replace("<p>line 250", "<h2>new</h2><p>line 250"),
    });
    expect((await world.run("sync")).writes).toBe(2);
    expect(before.filter(({ trashed }) => trashed)).toEqual([]);
  });

  test("new content is written before old content is removed, and pages that people added stay", async () => {
    const world = await migratedWorld();
    await world.notion.addPage(world.notion.page("A"), "Ours");
    world.guru.edit("A", { content: "<h1>other</h1>" });
    const { calls } = await world.run("sync");
    expect(calls.filter(({ writes }) => writes).map(({ route }) => route.split(" ")[0])).toEqual([
      "PATCH",
      "DELETE",
      "DELETE",
    ]);
    expect(world.notion.content("A")).toEqual(["heading_1 other", "page Ours"]);
  });

  test("a link to a section follows the section to its new block", async () => {
    const world = await migratedWorld(
      twoCollections()
        .edit("A", { content: `<a href="${cardUrl("B")}#s">x</a>` })
        .edit("B", { content: '<p id="s">old</p>' }),
    );
    world.guru.edit("B", { content: '<p>old</p><h2 id="s">new</h2>' });
    await world.run("sync");
    expect(world.notion.content("A")).toEqual(["p [x](page B at heading_2 new)"]);
    world.guru.edit("B", { content: '<p id="s">older</p><h2>new</h2>' });
    await world.run("sync");
    expect(world.notion.content("A")).toEqual(["p [x](page B at p older)"]);
  });

  test("any card can be turned into any other", { tags: "sweep" }, async () => {
    const { blocks } = fc.letrec((tie) => ({
      blocks: fc.array(tie("block"), { maxLength: 5 }).map((each) => each.join("")),
      block: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(
          "<p>a</p>",
          "<p>b</p>",
          "<h1>a</h1>",
          "<hr>",
          "<pre>a</pre>",
          `<img src="${fileUrl("p")}">`,
          `<img src="${fileUrl("q")}">`,
          "<table><tr><td>a<tr><td>b</table>",
          "<table><tr><td>c<td>d</table>",
        ),
        fc
          .tuple(fc.constantFrom("li", "blockquote", "details"), fc.constantFrom("a", "b"), tie("blocks"))
          .map(([tag, word, inner]) => `<${tag}>${word}${inner}</${tag}>`),
      ),
    }));
    const pairs = fc.sample(fc.tuple(blocks, blocks), { seed: 3, numRuns: 80 });
    const guru = new Guru().collection("Docs").upload("p").upload("q");
    for (const [index, [content]] of pairs.entries()) guru.card(`C${index}`, "Docs", content);
    const world = await migratedWorld(guru);
    for (const [index, [, content]] of pairs.entries()) guru.edit(`C${index}`, { content });
    await world.run("sync", { full: true });
    expect(world.notion.dump()).toEqual(await cleanDump(guru));
  });

  test("a collection that was never migrated stays out", async () => {
    const world = await migratedWorld(twoCollections(), { collection: ["Docs"] });
    await world.run("sync");
    expect(world.notion.pages("Other")).toEqual([]);
  });

  test("a dry run shows the plan card by card, and changes nothing", async () => {
    const world = await migratedWorld();
    world.guru
      .edit("A", { content: "<p>new</p>" })
      .edit("B", { title: "Bee" })
      .move("C", "X")
      .card("N", "Y")
      .edit("D", { archived: true });
    const { changes, calls } = await world.run("sync", { dryRun: true, prune: true });
    expect([changes.map(({ title, actions }) => `${title} ${actions}`).sort(), calls]).toEqual([
      ["A update", "Bee rename", "C move", "D trash", "N create"],
      [],
    ]);
    expect((await world.run("sync", { prune: true })).changes).toHaveLength(5);
  });
});

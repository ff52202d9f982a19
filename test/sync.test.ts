import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { atEveryRequest, MISHAPS } from "./support/faults.ts";
import { cardUrl, fileUrl, Guru, idOf, link, paragraphs } from "./support/guru.ts";
import { cleanDump, kinds, World } from "./support/world.ts";

function workspace() {
  return new Guru()
    .collection("Docs")
    .folder("X", "Docs")
    .folder("Y", "Docs")
    .card("A", "X", `<p>a ${link("B")}</p><ul><li>one</li><ul><li>two</li></ul></ul>`)
    .card("B", "X")
    .card("C", "Y")
    .collection("Other")
    .card("D", "Other", `<p>d ${link("C")}</p>`);
}

async function migrated(guru = workspace(), flags = {}) {
  const world = new World(guru);
  await world.run("migrate", { validate: false, ...flags });
  return world;
}

const CHANGES = {
  "a new card between two others": (guru) => guru.card("N", "X", `<p>${link("A")}</p>`).move("N", "X", 1),
  "an edited card": (guru) =>
    guru
      .edit("A", {
        content: `<h1>new</h1><ul><li>one</li><ul><li>2</li><li>3</li></ul></ul><img src="${fileUrl("p")}">`,
      })
      .upload("p"),
  "a renamed card": (guru) => guru.edit("B", { title: "Bee" }),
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
    async (name) => {
      const world = await migrated();
      const pages = world.notion.nodes().filter(({ type }) => type === "child_page");
      CHANGES[name](world.guru);
      await world.run("sync");
      expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
      expect(world.notion.nodes()).toEqual(expect.arrayContaining(pages));
      expect((await world.run("sync")).writes).toBe(0);
    },
  );

  test("a folder and its sub-folder can swap places", async () => {
    const world = await migrated(workspace().move("Y", "X"));
    world.guru.move("Y", "Docs").move("X", "Y");
    await world.run("sync");
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });

  test("a card keeps its page while it stays in that folder, and its link goes when it leaves the other", async () => {
    const world = await migrated();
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
    const world = await migrated(new Guru().collection("Docs").card("A", "Docs", paragraphs(300)));
    const before = [...world.notion.page("A").children];
    world.guru.edit("A", {
      content: paragraphs(300).replace("line 7<", "seven<").replace("<p>line 250", "<h2>new</h2><p>line 250"),
    });
    expect((await world.run("sync")).writes).toBe(2);
    expect(before.filter(({ trashed }) => trashed)).toEqual([]);
  });

  test("new content is written before old content is removed, and pages that people added stay", async () => {
    const world = await migrated();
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
    const world = await migrated(
      workspace()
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

  test("any card can be turned into any other", async () => {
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
    const world = await migrated(guru);
    for (const [index, [, content]] of pairs.entries()) guru.edit(`C${index}`, { content });
    await world.run("sync", { full: true });
    expect(world.notion.dump()).toEqual(await cleanDump(guru));
  });

  test("a collection that was never migrated stays out", async () => {
    const world = await migrated(workspace(), { collection: ["Docs"] });
    await world.run("sync");
    expect(world.notion.pages("Other")).toEqual([]);
  });

  test("a dry run shows the plan card by card, and changes nothing", async () => {
    const world = await migrated();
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

  test.each(Object.keys(MISHAPS))("%s at any request of a sync changes nothing in its result", async (mishap) => {
    const prepare = async () => {
      const world = await migrated(workspace());
      world.guru
        .edit("A", { content: "<p>a</p><h1>new</h1>", title: "Ay" })
        .move("C", "X", 1)
        .file("B", "Y")
        .edit("D", { archived: true });
      return world;
    };
    await atEveryRequest(mishap, prepare, "sync", { validate: false, prune: true });
  });
});

describe("people's work", () => {
  test("an edited page is a conflict with both links, until --force names it", async () => {
    const world = await migrated();
    for (const title of ["B", "C"]) {
      await world.notion.retype(world.notion.block(title, "text"), "mine");
      world.guru.edit(title, { content: "<p>theirs</p>", modified: "2026-06-01T00:00:00Z" });
    }
    const { problems, writes, collections } = await world.finish("sync");
    expect([kinds(problems), writes, collections[0].landedUpTo]).toEqual([
      ["conflict", "conflict"],
      0,
      "2026-01-02T03:04:05.000Z",
    ]);
    expect(problems[0].message).toMatch(/app\.notion\.com.*app\.getguru\.com/);
    await world.finish("sync", { force: [cardUrl("B")] });
    expect([world.notion.content("B"), world.notion.content("C")]).toEqual([["p theirs"], ["p mine"]]);
    expect((await world.run("sync", { force: true })).collections[0].landedUpTo).toBe("2026-06-01T00:00:00.000Z");
  });

  test("an edit is still a conflict after the tool has renamed and moved the page", async () => {
    const world = await migrated();
    await world.notion.trash(world.notion.block("A", "two"));
    world.guru.edit("A", { title: "Ay" }).move("A", "Y");
    await world.run("sync", { validate: false });
    world.guru.edit("A", { content: "<p>new</p>" });
    expect(await world.finish("sync")).toMatchObject({ problems: [{ kind: "conflict" }], writes: 0 });
  });

  test("a title that somebody changed stays, and conflicts only with a rename", async () => {
    const world = await migrated();
    await world.notion.asPerson("PATCH", `pages/${world.notion.page("B").id}`, {
      properties: { title: { title: [{ text: { content: "Mine" } }] } },
    });
    world.guru.edit("B", { content: "<p>new</p>" });
    await world.run("sync", { validate: false });
    expect(world.notion.content("Mine")).toEqual(["p new"]);
    world.guru.edit("B", { title: "Bee" });
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
  });

  test("mending a link overwrites no edit either", async () => {
    const world = await migrated(workspace(), { collection: ["Other"] });
    await world.notion.retype(world.notion.block("D", "d "), "mine");
    expect((await world.finish("migrate", { collection: ["Docs"] })).problems).toMatchObject([
      { cardId: idOf("D"), kind: "conflict" },
    ]);
    await world.run("sync", { force: ["D"] });
    expect(world.notion.content("D")).toEqual(["p d [C](page C)"]);
  });

  test("a trashed page is reported and not made again, until --force brings the same page back", async () => {
    const world = await migrated();
    const page = world.notion.page("B");
    await world.notion.trash(page);
    expect(await world.finish("sync")).toMatchObject({ problems: [{ cardId: idOf("B"), kind: "trashed" }], writes: 0 });
    world.guru.edit("B", { content: "<p>new</p>" }).card("N", "X");
    expect((await world.finish("sync")).problems).toMatchObject([{ cardId: idOf("B"), kind: "trashed" }]);
    await world.run("sync", { force: true });
    expect([world.notion.page("B"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
  });
});

describe("cards that are gone", () => {
  const GONE = {
    archived: (guru) => guru.edit("B", { archived: true }),
    private: (guru) => guru.edit("B", { private: true }),
    deleted: (guru) => guru.remove("B"),
  };

  test.each(Object.keys(GONE))(
    "one that is %s is reported, and --prune trashes its page and turns links back to Guru",
    async (reason) => {
      const world = await migrated();
      GONE[reason](world.guru);
      expect(await world.run("sync")).toMatchObject({
        writes: 0,
        warnings: [{ cardId: idOf("B"), kind: `gone-${reason}` }],
      });
      await world.run("sync", { prune: true });
      expect([world.notion.pages("B"), world.notion.content("A")[0]]).toEqual([[], "p a [B](guru)"]);
    },
  );

  test("one that is restored gets its page back", async () => {
    const world = await migrated();
    const page = world.notion.page("A");
    world.guru.edit("A", { archived: true });
    await world.run("sync", { prune: true });
    world.guru.edit("A", { archived: false }).file("A", "Y", 0);
    await world.run("sync");
    expect([world.notion.page("A"), world.notion.dump()]).toEqual([page, await cleanDump(world.guru)]);
  });

  test("a deleted folder is pruned after its cards have left it", async () => {
    const world = await migrated();
    world.guru.move("C", "X").remove("Y");
    await world.run("sync", { prune: true });
    expect(world.notion.dump()).toEqual(await cleanDump(world.guru));
  });

  test("a page that people edited or added to is not pruned without --force", async () => {
    const world = await migrated();
    await world.notion.addPage(world.notion.page("B"), "Ours");
    await world.notion.retype(world.notion.block("C", "text"), "mine");
    world.guru.remove("B").remove("C");
    expect(await world.finish("sync", { prune: true })).toMatchObject({
      writes: 0,
      problems: [{ kind: "conflict" }, { kind: "conflict" }],
    });
    await world.run("sync", { prune: true, force: true });
    expect([...world.notion.pages("B"), ...world.notion.pages("C")]).toEqual([]);
  });

  test("nothing is pruned outside the chosen collections, or for having moved out of them", async () => {
    const world = await migrated();
    world.guru.remove("D").move("B", "Other");
    const { writes, warnings } = await world.run("sync", { prune: true, collection: ["Docs"] });
    expect([writes, kinds(warnings)]).toEqual([0, ["moved-away"]]);
  });

  test.each(["/search/", "/items", "/cards/"])("nothing is pruned after %s failed", async (path) => {
    const world = await migrated();
    const server = await world.serveGuru();
    world.guru.remove("B");
    server.intercept = (url) => (url.pathname.includes(path) ? 400 : undefined);
    const { error, writes } = await world.attempt("sync", { prune: true });
    expect([error.kind, writes]).toEqual(["guru-access", 0]);
  });
});

describe("rollback", () => {
  test("asks first, and shows the pages that people edited or added", async () => {
    const world = await migrated();
    await world.notion.retype(world.notion.block("B", "text"), "mine");
    await world.notion.addPage(world.notion.page("Y"), "Ours");
    const { error, writes } = await world.attempt("rollback", { collection: ["Docs"] });
    expect([error.kind, writes]).toEqual(["not-confirmed", 0]);
    for (const words of [
      "Docs: its page, 2 folders and 3 cards",
      '"B": Its page was edited',
      '"Y": Somebody added a page',
    ])
      expect(error.message).toContain(words);
  });

  test("trashes only its own pages, wherever they stand, turns links back, and allows a new migration", async () => {
    const world = await migrated();
    await world.notion.addPage(world.notion.root, "Ours");
    await world.notion.asPerson("POST", `pages/${world.notion.page("A").id}/move`, {
      parent: { page_id: world.notion.page("Ours").id },
    });
    await world.run("rollback", { collection: ["Docs"], yes: true });
    expect([world.notion.tree(), world.notion.content("D")]).toEqual([
      ["page Other", "  page D", "page Ours"],
      ["p d [C](guru)"],
    ]);
    await world.run("migrate");
    expect(world.notion.dump()).toEqual([...(await cleanDump(world.guru)), "page Ours"]);
  });

  test("of everything frees the state for another parent", async () => {
    const world = await migrated();
    await world.run("rollback", { yes: true });
    const { id } = await world.notion.addPage(world.notion.root, "Second home");
    await world.run("migrate", { parent: id });
    expect(world.notion.tree().slice(0, 2)).toEqual(["page Second home", "  page Docs"]);
  });

  test.each(["a 503 after saving", "a kill after saving", "a kill before saving"])(
    "%s at any request changes nothing in its result",
    async (mishap) => {
      await atEveryRequest(mishap, migrated, "rollback", { collection: ["Docs"], yes: true });
    },
  );
});

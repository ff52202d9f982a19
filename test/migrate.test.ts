import { readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ANN, cardUrl, fileUrl, Guru, idOf, link, paragraphs, shortIdOf, tangled } from "./support/guru.ts";
import { NOTION_TOKEN } from "./support/notion.ts";
import { GURU_TOKEN } from "./support/servers.ts";
import { cleanDump, kinds, World } from "./support/world.ts";

const twoCollections = () =>
  new Guru()
    .collection("Docs")
    .collection("Other")
    .card("A", "Docs", `<p>${link("B", "see B")}</p>`)
    .card("B", "Other");

describe("pages", () => {
  test("collections, folders and cards become pages in Guru's order", async () => {
    const guru = tangled().card("Loose", "Docs").unfile("Loose");
    const world = new World(guru);
    await world.run("migrate");
    expect(world.notion.tree()).toEqual([
      "page Docs",
      "  page Twin",
      "  page Shelf",
      "    page Long",
      "    page Twin",
      "    page Deep",
      "  link to Twin",
      "  page Loose",
    ]);
  });

  test("a folder of many cards that link to each other keeps its order", async () => {
    const guru = new Guru().collection("Docs", { description: "About <b>us</b>" });
    const titles = Array.from({ length: 130 }, (_, index) => `Card ${(index * 37) % 130}`);
    for (const [index, title] of titles.entries())
      guru.card(title, "Docs", `<p>${link(titles[(index * 7 + 3) % 130])}</p>`);
    const world = new World(guru);
    await world.run("migrate");
    const top = world.notion.dump().filter((line) => /^ {2}\S/.test(line));
    expect(top).toEqual([
      "  p [{gray:Original in Guru}](guru)",
      "  p About {b:us}",
      ...titles.map((title) => `  page ${title}`),
    ]);
  });

  test("a page shows its owner, verification, tags and original in one line", async () => {
    const fields = {
      owner: ANN,
      verification: "TRUSTED",
      lastVerified: "2026-03-02T09:30:00Z",
      tags: ["Billing", "EU"],
    };
    const world = new World(new Guru().collection("Docs").card("A", "Docs", "", fields));
    await world.run("migrate");
    const [header] = world.notion.page("A").children;
    expect(world.notion.line(header, ({ url }) => url)).toBe(
      `p {gray:Owner: Ann Lee (ann@example.com) · Verified 2026-03-02 · Tags: Billing, EU · }[{gray:Original in Guru}](https://app.getguru.com/card/${shortIdOf("A")}?activeCard=${idOf("A")})`,
    );
  });

  test("folders that hold each other still arrive once", async () => {
    const world = new World(
      new Guru().collection("Docs").folder("X", "Docs").folder("Y", "X").unfile("X").file("X", "Y").card("A", "Y"),
    );
    await world.run("migrate");
    expect(world.notion.tree()).toEqual(["page Docs", "  page X", "    page Y", "      link to X", "      page A"]);
  });

  test("private and archived cards are counted, and move only on request", async () => {
    const world = new World(
      new Guru()
        .collection("Docs")
        .card("Salaries", "Docs", "<p>hush</p>", { private: true })
        .card("Old", "Docs", "", { archived: true }),
    );
    const { collections } = await world.run("migrate");
    expect([world.notion.tree(), collections[0].leftOut]).toEqual([["page Docs"], { private: 1, archived: 1 }]);
    expect(readFileSync(world.path("migrations.db"), "latin1")).not.toMatch(/hush|Salaries/);
    await world.run("migrate", { includePrivate: true, includeArchived: true });
    expect(world.notion.tree()).toEqual(["page Docs", "  page Salaries", "  page Old"]);
    expect((await world.run("sync", { prune: true })).writes).toBe(0);
  });

  test("a finished migration writes nothing, and its state is private and holds no token", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    expect((await world.run("migrate")).writes).toBe(0);
    expect(statSync(world.path("migrations.db")).mode & 0o777).toBe(0o600);
    expect(readFileSync(world.path("migrations.db"), "latin1")).not.toMatch(
      new RegExp(`${NOTION_TOKEN}|${GURU_TOKEN}`),
    );
  });

  test("the stages alone give what migrate gives, and need Guru only for the first", async () => {
    const world = new World(tangled());
    expect((await world.run("extract")).calls).toEqual([]);
    world.guru = new Guru();
    for (const stage of ["transform", "load", "relink", "validate"]) await world.run(stage);
    expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
  });

  test("a run that names another parent is refused", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    const { error, writes } = await world.attempt("migrate", { parent: idOf("elsewhere") });
    expect([error.kind, writes]).toEqual(["other-parent", 0]);
  });
});

describe("links", () => {
  test("links in cycles, to the card itself and to sections lead to their pages and blocks", async () => {
    const world = new World(
      tangled().edit("Twin 2", {
        content: `<p>${link("Twin 2", "me")} <a href="#top">up</a></p><p id="top">here</p>`,
        title: "Self",
      }),
    );
    await world.run("migrate");
    expect(world.notion.content("Twin")).toEqual(["p first [Long](page Long)"]);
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
    expect(world.notion.content("Shelf")).toEqual(["p [A](page A)"]);
  });

  test("a link into a collection that comes later is mended by the run that brings it", async () => {
    const world = new World(twoCollections());
    const { warnings } = await world.run("migrate", { collection: ["docs"] });
    expect([world.notion.content("A"), kinds(warnings)]).toEqual([["p [see B](guru)"], ["link-not-moved"]]);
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
});

describe("a dry run", () => {
  test("needs no token, predicts the requests, and leaves the real run everything to do", async () => {
    const world = new World(tangled());
    const dry = await world.run("migrate", {
      dryRun: true,
      env: { ...world.env, NOTION_TOKEN: undefined, NOTION_PARENT: undefined },
    });
    expect(dry.calls).toEqual([]);
    const real = await world.run("migrate");
    expect(Math.abs(dry.notionRequests - real.calls.length)).toBeLessThanOrEqual(2);
    expect(real.changes).toHaveLength(6);
  });

  test("of a finished migration finds nothing to do", async () => {
    const world = new World(tangled());
    await world.run("migrate");
    expect((await world.run("migrate", { dryRun: true, full: true })).changes).toEqual([]);
  });
});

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

  test("migrate reads back a tenth of what it wrote, at least 50, from every collection", async () => {
    const guru = new Guru().collection("Big").collection("Small").card("Only", "Small");
    for (let index = 0; index < 599; index++) guru.card(`C${index}`, "Big", paragraphs(1));
    const world = new World(guru);
    const { validation } = await world.run("migrate");
    expect(validation.read).toHaveLength(60);
    expect(validation.read).toContain(idOf("Only"));
    expect((await world.run("validate", { collection: ["Small"] })).validation.read).toEqual([idOf("Only")]);
  });
});

import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SILENT } from "../../src/core/progress.ts";
import { refreshCards } from "../../src/extract/index.ts";
import { pipeline } from "../../src/operations/pipeline.ts";
import { ANN, Guru, idOf, link } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

async function overHttp(guru) {
  const world = Object.assign(new World(guru), { config: { patienceSeconds: 0.1 } });
  return { world, server: await world.serveGuru() };
}

const filed = () =>
  new Guru()
    .collection("Docs")
    .folder("Shelf", "Docs", { description: "<p>About</p>" })
    .folder("Box", "Shelf")
    .folder("Empty", "Shelf")
    .card("A", "Box")
    .card("B", "Shelf")
    .card("C", "Docs")
    .collection("Other")
    .card("D", "Other");
const isSearch = (url) => url.pathname.includes("/search/");

describe("a search that ignores queryType", () => {
  async function ignoring({ postWorks }) {
    const made = await overHttp(filed().card("Old", "Docs", "<p>old</p>", { archived: true }));
    made.server.intercept = (url, _, search) => {
      url.searchParams.delete("queryType");
      return search && !postWorks ? 403 : undefined;
    };
    return made;
  }

  test("is noticed, and the POST lists the archived cards for a migration, an archive and the cutover", async () => {
    const { world } = await ignoring({ postWorks: true });
    await world.run("migrate");
    expect((await world.run("cutover")).unarchived.find(({ what }) => what === "cards").ids).toEqual([idOf("Old")]);
    expect((await world.archive()).archive).toMatchObject({ cards: 5, archivedCards: 1 });
    await world.run("migrate", { includeArchived: true });
    expect(world.notion.content("Old")).toEqual(["p old"]);
  });

  test("cannot hide the archived cards of a Guru that has no others", async () => {
    const { world, server } = await overHttp(
      new Guru().collection("Docs").card("Old", "Docs", "<p>old</p>", { archived: true }),
    );
    server.intercept = (url) => void url.searchParams.delete("queryType");
    expect((await world.archive()).archive.archivedCards).toBe(1);
  });

  test("is named where the POST is refused too, and no live card passes for an archived one", async () => {
    const { world } = await ignoring({ postWorks: false });
    expect(kinds((await world.run("migrate")).warnings)).toEqual(["archive-unlisted"]);
    expect(world.notion.dump()).toEqual(await cleanDump(filed()));
  });

  test("is not assumed for a card that is archived between the two listings", async () => {
    const { world, server } = await overHttp(filed());
    server.intercept = (url) => void (url.search.includes("archived") && world.guru.edit("D", { archived: true }));
    server.rewrite = (reply, url) => (isSearch(url) ? reply.map(({ archived: _, ...card }) => card) : reply);
    await world.run("extract");
    expect(server.requests.filter((each) => each.startsWith("POST"))).toEqual([]);
  });
});

describe("folders that Guru refuses", () => {
  const ofDocs = (url) => url.pathname.endsWith("/folders") && url.search.includes(idOf("Docs"));

  test.each([403, 500])("with %i in one collection cost no card, and the collection is named", async (status) => {
    const { world, server } = await overHttp(filed());
    server.intercept = (url) => (ofDocs(url) ? status : undefined);
    const { problems } = await world.finish("migrate");
    expect([problems, world.notion.dump()]).toEqual([
      [expect.objectContaining({ kind: "folder-unreadable", collectionId: idOf("Docs") })],
      await cleanDump(filed()),
    ]);
  });

  test("altogether are taken from the cards, and take their places once Guru tells", async () => {
    const { world, server } = await overHttp(filed());
    server.intercept = (url) => (url.pathname.includes("/folders") ? 403 : undefined);
    expect(kinds((await world.finish("migrate")).problems)).toEqual(["folder-unreadable", "folder-unreadable"]);
    expect(world.notion.page("A").parent).toBe(world.notion.page("Box"));
    server.intercept = () => undefined;
    await world.run("sync");
    expect(world.notion.dump()).toEqual(await cleanDump(filed()));
  });

  test("after they have moved are not pruned, moved or emptied", async () => {
    const { world, server } = await overHttp(filed());
    await world.run("migrate");
    server.intercept = (url) => (url.pathname.includes("/folders") ? 403 : undefined);
    server.rewrite = (reply) =>
      JSON.parse(JSON.stringify(reply, (key, value) => (key === "description" ? undefined : value)));
    const { writes, warnings } = await world.finish("sync", { prune: true });
    expect([writes, warnings]).toEqual([0, []]);
  });

  test("at the top of a collection alone are made up for by the listings, with a warning", async () => {
    const { world, server } = await overHttp(filed());
    server.intercept = (url) => (url.pathname.includes(`home-${idOf("Docs")}`) ? 403 : undefined);
    expect(kinds((await world.run("migrate")).warnings)).toEqual(["folders-unlisted"]);
    expect(world.notion.dump().sort()).toEqual((await cleanDump(filed())).sort());
    await world.run("cutover");
  });
});

test("a 404 on an archived card's comments and versions is a warning, and no obstacle", async () => {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 15; index++) guru.card(`Old ${index}`, "Docs", "<p>old</p>", { archived: true });
  const { world, server } = await overHttp(guru.card("Live", "Docs"));
  server.intercept = (url) =>
    /cards\/.*\/(comments|versions)/.test(url.pathname) && !url.pathname.includes(idOf("Live")) ? 404 : undefined;
  const { warnings, assessment } = await world.run("migrate", { includeArchived: true });
  expect([[...new Set(kinds(warnings))], assessment.ready]).toEqual([["comments-archived"], true]);
  expect((await world.archive({ versions: true })).problems).toEqual([]);
  expect((await world.run("cutover")).unarchived).toEqual([]);
});

describe("a listing of cards that fails part way", () => {
  /** The cards are in no folder, so only a listing can bring them. */
  async function many({ isSorted = true } = {}) {
    const guru = new Guru().collection("Docs").collection("Other");
    for (let index = 0; index < 130; index++) {
      const created = new Date(Date.UTC(2025, 0, isSorted ? index : (index * 67) % 130)).toISOString();
      guru.card(`C${index}`, index % 2 ? "Docs" : "Other", "<p>text</p>", { created }).unfile(`C${index}`);
    }
    return overHttp(guru);
  }
  const cardsOf = ({ collections }) => collections.map(({ cards }) => cards);
  const isLater = (url) => url.pathname.endsWith("/query") && url.searchParams.has("token");

  test.each([400, 500])("with %i goes on by dates", async (status) => {
    const { world, server } = await many();
    server.intercept = (url, _, search) => (isLater(url) || search ? status : undefined);
    expect(cardsOf(await world.run("extract"))).toEqual([65, 65]);
  });

  test("in silence, as with a cap, goes on by dates", async () => {
    const { world, server } = await many();
    server.intercept = (url) => (isLater(url) ? [] : undefined);
    expect(cardsOf(await world.run("extract"))).toEqual([65, 65]);
  });

  test("goes on by collection if it is not in the order of the dates", async () => {
    const { world, server } = await many({ isSorted: false });
    server.intercept = (url) => (isLater(url) ? 400 : undefined);
    expect(cardsOf(await world.run("extract"))).toEqual([65, 65]);
  });

  test("costs only the collection that cannot be listed either way", async () => {
    const { world, server } = await many();
    server.intercept = (url, _, search) =>
      isLater(url) || url.searchParams.has("q") || search.includes(idOf("Other")) ? 403 : undefined;
    const result = await world.finish("extract");
    expect([cardsOf(result)[0], result.problems]).toEqual([
      65,
      [expect.objectContaining({ kind: "card-unreadable", collectionId: idOf("Other") })],
    ]);
  });

  test("blames the token only if no way works", async () => {
    const { world, server } = await many();
    server.intercept = (url) => (isSearch(url) ? 403 : undefined);
    expect((await world.attempt("migrate")).error.kind).toBe("guru-access");
  });
});

test("a run that can move nothing, since the grants are refused, has a problem", async () => {
  const { world, server } = await overHttp(filed());
  world.config.restricted = "hold";
  const refuse = (url) => (url.pathname.endsWith("/groups") ? 403 : undefined);
  server.intercept = refuse;
  expect(kinds((await world.finish("migrate")).problems)).toEqual(["restricted-collection", "restricted-collection"]);
  server.intercept = () => undefined;
  await world.run("migrate");
  server.intercept = refuse;
  expect(kinds((await world.finish("sync")).problems)).toEqual(["newly-restricted", "newly-restricted"]);
});

describe("a field that one address leaves out", () => {
  const FACTS = { owner: ANN, verifier: "Experts", verification: "TRUSTED", interval: 90, tags: ["urgent"] };
  const without = (field, isAt) => (reply, url) =>
    isAt(url) ? JSON.parse(JSON.stringify(reply, (key, value) => (key === field ? undefined : value))) : reply;
  const isSingle = (url) => /cards\/[^/]+(\/extended)?$/.test(url.pathname);
  const FIELDS = ["verifiers", "owner", "tags", "verificationState", "verificationInterval", "preferredPhrase"];

  async function asRow() {
    const made = await overHttp(new Guru().collection("Docs").card("A", "Docs", "<p>text</p>", FACTS));
    await made.world.run("migrate", { layout: "database" });
    return made;
  }

  test.each(FIELDS)("empties no value: %s", async (field) => {
    const { world, server } = await asRow();
    server.rewrite = without(field, isSingle);
    expect((await world.run(pipeline((run) => refreshCards(run, [idOf("A")])))).writes).toBe(0);
    server.rewrite = without(field, isSearch);
    expect((await world.run("sync")).writes).toBe(0);
  });

  test("is emptied once both addresses lack it", async () => {
    const { world } = await asRow();
    world.guru.edit("A", { tags: undefined });
    await world.run("sync");
    expect(world.notion.row("A").Tags).toEqual([]);
  });

  test("does not empty a page, or a card in the archive, if it is the content", async () => {
    const { world, server } = await asRow();
    await world.archive();
    world.guru.edit("A", { title: "Renamed" });
    server.rewrite = without("content", () => true);
    expect([kinds((await world.finish("sync")).problems), world.notion.content("Renamed")]).toEqual([
      ["card-unreadable"],
      ["p text"],
    ]);
    expect(kinds((await world.archive()).problems)).toEqual(["card-unreadable"]);
    expect(readFileSync(world.path(`backup/data/cards/${idOf("A")}.json`), "utf8")).toContain("<p>text</p>");
  });

  test("does not publish a private card, if it is the sharing", async () => {
    const { world, server } = await overHttp(filed().edit("C", { private: true }));
    await world.run("migrate");
    server.rewrite = without("shareStatus", () => true);
    expect((await world.run("sync")).writes).toBe(0);
  });

  const recordOf = (world) => JSON.parse(readFileSync(world.path(`backup/data/cards/${idOf("A")}.json`), "utf8")).reply;

  test.each([...FIELDS, "shareStatus"])("stays in the archive's record: %s", async (field) => {
    const { world, server } = await asRow();
    await world.archive();
    const value = recordOf(world)[field];
    expect(value).toBeDefined();
    for (const [isAt, intercept] of [
      [isSearch, () => undefined],
      [isSearch, (url) => (isSingle(url) ? 403 : undefined)],
      [isSingle, (url) => (isSearch(url) ? [] : undefined)],
    ]) {
      Object.assign(server, { rewrite: without(field, isAt), intercept });
      await world.archive();
      expect(recordOf(world)[field]).toEqual(value);
    }
  });

  test("leaves the archive's record once both addresses lack it", async () => {
    const { world, server } = await asRow();
    await world.archive();
    server.rewrite = without("tags", () => true);
    await world.archive();
    expect(recordOf(world)).not.toHaveProperty("tags");
  });
});

test("a linked card that no listing has is asked for, and so are those that it links to", async () => {
  const guru = filed().edit("C", { content: `<p>${link("Hidden")} ${link("Gone")}</p>` });
  guru
    .card("Hidden", "Docs", `<p>${link("Deeper")}</p>`)
    .card("Deeper", "Docs")
    .unfile("Hidden")
    .unfile("Deeper");
  const { world, server } = await overHttp(guru);
  server.rewrite = (reply, url) =>
    isSearch(url) ? reply.filter(({ preferredPhrase }) => preferredPhrase.length === 1) : reply;
  expect(kinds((await world.run("migrate")).warnings)).toEqual(["dead-link"]);
  expect([world.notion.content("C"), world.notion.content("Hidden")]).toEqual([
    ["p [@](page Hidden) [Gone](guru)"],
    ["p [@](page Deeper)"],
  ]);
});

test("a collection token does not follow a link out of its collection", async () => {
  const { world, server } = await overHttp(filed().edit("C", { content: `<p>${link("D")}</p>` }));
  server.intercept = (url) =>
    url.pathname.endsWith("/whoami") && { tokenType: "COLLECTION", collection: { id: idOf("Docs") } };
  server.rewrite = (reply, url) => (isSearch(url) ? reply.filter(({ id }) => id !== idOf("D")) : reply);
  expect(kinds((await world.run("migrate")).warnings)).not.toContain("cards-unseen");
});

test("a card is not taken for deleted on a 404 from one of its addresses alone", async () => {
  const { world, server } = await overHttp(filed());
  await world.run("migrate");
  world.guru.remove("C");
  server.intercept = (url) => (url.pathname.endsWith("/extended") ? 500 : undefined);
  expect([kinds((await world.finish("sync", { prune: true })).problems), world.notion.pages("C").length]).toEqual([
    ["card-unreadable"],
    1,
  ]);
});

describe("a CSV", () => {
  async function migrated(csv) {
    const world = new World();
    writeFileSync(world.path("cards.csv"), csv);
    const said = [];
    const info = (line) => said.push([line, world.notion.calls.filter(({ writes }) => writes).length]);
    world.hooks = { progress: { ...SILENT, info } };
    const { warnings } = await world.run("migrate", { from: ["cards.csv"] });
    return { world, warnings: kinds(warnings), said: said.filter(([line]) => line.includes("who may read")) };
  }

  test.each([
    ["no column", "Title,Content\nPay,<p>secret</p>\n"],
    ...["", "n/a", "Only me", "Finance team"].map((cell) => [
      `the cell "${cell}"`,
      `Title,Content,Share status\nFAQ,<p>a</p>,Team\nPay,<p>secret</p>,${cell}\n`,
    ]),
  ])("that does not say who may read is warned of before the first write: %s", async (_, csv) => {
    expect(await migrated(csv)).toMatchObject({
      said: [[expect.any(String), 0]],
      warnings: expect.arrayContaining(["readers-unknown"]),
    });
  });

  test("with the column that the warning advises keeps its private cards back", async () => {
    const { world, said } = await migrated(
      "Title,Content,Share status\nPay,<p>secret</p>,Private\nFAQ,<p>a</p>,Team\n",
    );
    expect([said, world.notion.tree()]).toEqual([[], ["page cards", "  page FAQ"]]);
  });
});

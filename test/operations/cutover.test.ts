import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ANN, fileUrl, idOf } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { FINISH } from "../support/tied.ts";
import { kinds, World } from "../support/world.ts";

const comment = { id: "c1", content: "Right?", owner: ANN, date: "2026-01-03T00:00:00Z" };
const blamed = ({ problems }) =>
  problems.map(({ kind, cardId, folderId, collectionId }) => [kind, cardId ?? folderId ?? collectionId]);

describe("an obstacle stops the cutover, and the command that it names clears it", () => {
  const OBSTACLES = {
    "a new collection": [({ guru }) => guru.collection("New").card("N", "New"), "not-migrated", "New"],
    "a new collection, by exclusion": [({ guru }) => guru.collection("New"), "not-migrated", "New", "sync --exclude"],
    "a new card": [({ guru }) => guru.card("N", "X"), "behind", "N"],
    "an edit": [({ guru }) => guru.edit("B", { content: "<p>new</p>" }), "behind", "B"],
    "a new title": [({ guru }) => guru.edit("B", { title: "Renamed" }), "behind", "B"],
    "a move": [({ guru }) => guru.move("B", "Y"), "behind", "B"],
    "a second folder": [({ guru }) => guru.file("B", "Y"), "behind", "Y"],
    "a new order": [({ guru }) => guru.move("B", "X", 0), "behind", "X"],
    "a new comment": [({ guru }) => guru.edit("B", { comments: [comment] }), "comments-missing", "B"],
    "a card made private": [({ guru }) => guru.edit("A", { private: true }), "gone-private", "A"],
    "a deleted card, by keeping": [({ guru }) => guru.remove("A"), "gone-deleted", "A", "sync --keep"],
    "an edit in Notion": [({ notion }) => notion.retype(notion.block("B", "B text"), "mine"), "text-differs", "B"],
    "an added block, by keeping": [
      ({ notion }) => notion.addBlock(notion.page("B"), "mine"),
      "block-added",
      "B",
      "sync --keep",
    ],
    "a trashed page": [({ notion }) => notion.trash(notion.page("A")), "trashed", "A"],
    "a closed collection": [
      ({ guru }) => guru.collection("Shut", { closed: true }).card("S", "Shut"),
      "cards-unseen",
      undefined,
      "cutover",
    ],
  };
  test.each(Object.entries(OBSTACLES))("%s", { tags: "sweep" }, async (_, [cause, kind, key, command]) => {
    const world = await migratedWorld();
    await cause(world);
    const refused = await world.finish("cutover", FINISH);
    expect([blamed(refused), refused.writes, refused.finished]).toEqual([[[kind, key && idOf(key)]], 0, false]);
    await world.serve();
    expect((await world.obey(refused.problems[0], command)).code).toBe(0);
    expect((await world.run("cutover")).writes).toBe(0);
  });

  test("a trashed page that sync has met is named once", { tags: "sweep" }, async () => {
    const world = await migratedWorld();
    await world.notion.trash(world.notion.page("A"));
    world.guru.edit("A", { content: "<p>new</p>" });
    await world.finish("sync");
    expect(blamed(await world.finish("cutover"))).toEqual([["trashed", idOf("A")]]);
    const { problems } = await world.finish("cutover");
    expect(blamed({ problems })).toEqual([["trashed", idOf("A")]]);
    await world.serve();
    expect((await world.obey(problems[0])).code).toBe(0);
    expect((await world.run("cutover")).problems).toEqual([]);
  });

  test("a conflict is named once, and a missing file until it has come", { tags: "sweep" }, async () => {
    const world = new World(twoCollections().edit("C", { content: `<img src="${fileUrl("late")}">` }));
    await world.finish("migrate");
    await world.notion.retype(world.notion.block("B", "B text"), "mine");
    world.guru.edit("B", { content: "<p>theirs</p>" });
    await world.finish("sync", { validate: false });
    const { problems } = await world.finish("cutover");
    expect(kinds(problems)).toEqual(["conflict", "file-missing"]);
    world.guru.upload("late");
    await world.serve();
    for (const problem of problems) await world.obey(problem);
    expect((await world.run("cutover")).decisions.map(({ kind }) => kind)).toContain("kept");
  });
});

test("a row that is behind in a value alone is an obstacle", async () => {
  const world = await migratedWorld(twoCollections(), { layout: "database" });
  await world.run("cutover");
  world.guru.edit("B", { tags: ["new"] }).move("C", "X");
  expect(blamed(await world.finish("cutover"))).toEqual([
    ["behind", idOf("B")],
    ["behind", idOf("C")],
  ]);
});

test("what is accepted stays a decision for validate and the report, and covers nothing that comes later", async () => {
  const broken = { content: `<img src="${fileUrl("none")}">` };
  const world = new World(twoCollections().edit("B", broken));
  await world.finish("migrate");
  expect((await world.attempt("cutover", { accept: ["file-mising"] })).error.message).toContain(
    'Did you mean "file-missing"',
  );
  const { decisions } = await world.run("cutover", { accept: ["file-missing"] });
  expect(decisions).toContainEqual(expect.objectContaining({ kind: "accepted", ids: [idOf("B")] }));
  await world.run("validate", { full: true, report: true });
  expect(world.report().verdict.headline).toContain("but for what was accepted");
  world.guru.edit("C", broken);
  await world.finish("sync");
  expect(blamed(await world.finish("cutover"))).toEqual([["file-missing", idOf("C")]]);
});

test("a card that was accepted as behind is an obstacle again once it changes again", async () => {
  const world = await migratedWorld();
  world.guru.edit("B", { content: "<p>one</p>" });
  await world.run("cutover", { accept: ["behind"] });
  await world.run("cutover");
  world.guru.edit("B", { content: "<p>two</p>" });
  expect(kinds((await world.finish("cutover")).problems)).toEqual(["behind"]);
});

test("the decisions are listed as what will be gone", async () => {
  const guru = twoCollections().card("P", "X", "", { private: true }).card("Old", "X", "", { archived: true });
  guru.edit("A", {
    comments: [{ id: "Done?", content: "Why?", date: "2026-03-01T00:00:00Z", owner: ANN, resolved: true }],
  });
  const world = await migratedWorld(guru.edit("B", { tags: ["draft"] }).edit("C", { public: true }), {
    excludeTag: ["draft"],
    excludeCollection: ["Other"],
  });
  const { decisions } = await world.run("cutover");
  expect(decisions.map(({ kind, ids }) => [kind, ids])).toEqual([
    ...Object.entries({ excluded: "Other", private: "P", archived: "Old", filtered: "B", public: "C" }).map(
      ([kind, key]) => [kind, [idOf(key)]],
    ),
    ["comments", []],
  ]);
});

test("a flag is advised only for left-out cards that it can still bring", async () => {
  const guru = twoCollections().card("P", "X", "", { private: true }).card("Old", "Other", "", { archived: true });
  const world = await migratedWorld(guru);
  await world.run("cutover", { ...FINISH, collection: ["Docs"] });
  const { decisions } = await world.run("cutover");
  expect(decisions.slice(0, 2).map(({ message }) => message)).toEqual([
    "1 card is private, and did not move.",
    "1 card is archived, and did not move. --include-archived brings them.",
  ]);
  await world.run("sync", { includeArchived: true, includePrivate: true });
  expect((await world.run("cutover")).decisions.map(({ kind }) => kind)).toEqual(["private"]);
});

test("the config's collections do not narrow the question, and an export cannot answer it", {
  tags: "sweep",
}, async () => {
  const world = new World(twoCollections());
  world.config.collections = ["Docs"];
  await (await world.serve()).cli("migrate");
  expect(await world.cli("cutover", "--json")).toMatchObject({
    code: 1,
    json: { ready: false, problems: [{ kind: "not-migrated" }] },
  });
  expect(await world.cli("cutover", "--json", "--collection", "Docs")).toMatchObject({
    code: 0,
    json: { ready: true },
  });
  expect(await world.cli("cutover", "--json", "--state", "none.db")).toMatchObject({ code: 2, json: { ready: false } });

  const exported = new World();
  writeFileSync(exported.path("cards.csv"), "Title,Content\nFAQ,Hello\n");
  const from = ["cards.csv"];
  await exported.run("migrate", { from });
  expect(kinds((await exported.finish("cutover", { from })).problems)).toEqual(["cards-uncounted"]);
  await exported.run("cutover", { from, accept: ["cards-uncounted"], ...FINISH });
  expect(exported.notion.guruLinks()).toEqual([]);
});

test("--finish asks first, and writes nothing without a yes", async () => {
  const world = await migratedWorld();
  const { error, writes } = await world.attempt("cutover", { finish: true });
  expect([error.kind, writes]).toEqual(["not-confirmed", 0]);
  world.hooks = { confirm: async () => true };
  expect((await world.run("cutover", { finish: true })).finished).toBe(true);
});

test("what a collection token cannot count is accepted for the report too", async () => {
  const world = new World(twoCollections().remove("D").remove("Other"));
  (await world.serveGuru()).intercept = (url) =>
    url.pathname.endsWith("/whoami") && { tokenType: "COLLECTION", collection: { id: idOf("Docs") } };
  await world.run("migrate");
  expect(kinds((await world.finish("cutover")).problems)).toEqual(["cards-uncounted"]);
  await world.run("cutover", { accept: ["cards-uncounted"], report: true });
  expect(world.report().verdict.level).toBe("proven");
});

test("the cards that Guru counts in a collection and does not show stand in the way of that team alone", async () => {
  const world = await migratedWorld();
  (await world.serveGuru()).intercept = (url) =>
    url.pathname.endsWith("/collections") && [
      { id: idOf("Docs"), name: "Docs", cards: 4 },
      { id: idOf("Other"), name: "Other", cards: 1 },
    ];
  await world.finish("sync");
  expect(blamed(await world.finish("cutover", { collection: ["Docs"] }))).toEqual([["cards-unseen", idOf("Docs")]]);
  await world.run("cutover", { collection: ["Other"] });
});

test("a collection that Guru does not list any more is an obstacle", async () => {
  const world = await migratedWorld();
  world.guru.remove("D").remove("Other");
  const { problems, finished } = await world.finish("cutover", FINISH);
  expect([kinds(problems), finished]).toEqual([expect.arrayContaining(["collection-unlisted"]), false]);
});

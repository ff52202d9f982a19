import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { ANN, Guru, idOf, shortIdOf } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { kinds, World } from "../support/world.ts";

const ofKind = ({ warnings, problems }, wanted) => [...problems, ...warnings].filter(({ kind }) => kind === wanted);
const unmoved = (result) => ofKind(result, "not-migrated").map(({ collectionId }) => collectionId);
const comment = { id: "c1", content: "Is this right?", owner: ANN, date: "2026-01-03T00:00:00Z" };

function many(count) {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < count; index++) guru.card(`C${index}`, "Docs").unfile(`C${index}`);
  return guru;
}

describe("a collection that has not moved", () => {
  test("is named by every command, and the verdict counts what has not moved", { tags: "sweep" }, async () => {
    const world = await new World(twoCollections()).serve();
    expect(unmoved(await world.run("migrate", { collection: ["Docs"] }))).toEqual([idOf("Other")]);
    world.guru.collection("Later");
    const both = [idOf("Other"), idOf("Later")];
    expect(unmoved(await world.run("sync"))).toEqual(both);
    expect(unmoved(await world.run("validate", { full: true, report: true }))).toEqual(both);
    expect(unmoved((await world.cli("status", "--json")).json)).toEqual(both);
    expect(world.report().verdict).toMatchObject({
      level: "incomplete",
      headline: "2 of 3 collections are not in Notion",
    });
    for (const command of ["status", "sync", "validate"])
      expect((await world.cli(command)).stdout).toMatch(
        /2 collections have not moved: Other, Later.*Next: guru-to-notion migrate\n/s,
      );
  });

  test("stays excluded until --collection names it, and is listed as a decision", async () => {
    const world = new World(twoCollections());
    await world.run("migrate", { excludeCollection: ["other"] });
    expect(unmoved(await world.run("migrate", { full: true, report: true }))).toEqual([]);
    expect(world.notion.pages("D")).toEqual([]);
    const { level, checks } = world.report().verdict;
    expect([level, checks.some(({ text }) => /"Other".*excluded/.test(text))]).toEqual(["proven", true]);
    await world.run("migrate", { collection: ["Other"] });
    world.guru.edit("D", { content: "<p>new</p>" });
    await world.run("sync");
    expect(world.notion.content("D")).toEqual(["p new"]);
  });

  test("is not loaded, or counted as to do, if it is excluded after its extraction", async () => {
    const world = new World(twoCollections());
    await world.run("extract");
    await world.run("load", { excludeCollection: ["Other"] });
    await world.run("validate", { full: true, report: true });
    expect([world.notion.pages("D"), world.report().verdict.level]).toEqual([[], "proven"]);
    expect(world.report().cards.at(-1)).toMatchObject({ title: "D", status: "left out", leftOut: "excluded" });
  });

  test.each([
    [{ excludeCollection: ["Othr"] }, /Did you mean "Other"/],
    [{ excludeCollection: ["Docs"], collection: ["docs"] }, /Both/],
  ])("cannot be excluded by a wrong name: %j", async (flags, message) => {
    const { error, writes } = await new World(twoCollections()).attempt("migrate", flags);
    expect([error.message, writes]).toEqual([expect.stringMatching(message), 0]);
  });

  test("is never started by sync --from", async () => {
    const world = new World();
    writeFileSync(world.path("cards.csv"), "Title,Content,Collection\nFAQ,Hello,Support\nPay,Secret,HR\n");
    await world.run("migrate", { from: ["cards.csv"], collection: ["Support"] });
    const synced = await world.run("sync", { from: ["cards.csv"] });
    expect([synced.writes, ofKind(synced, "not-migrated")[0].message]).toEqual([0, expect.stringContaining('"HR"')]);
    expect((await world.attempt("sync", { from: ["cards.csv"], collection: ["HR"] })).error.kind).toBe(
      "nothing-migrated",
    );
  });
});

describe("the listing of cards", () => {
  test("is not ended at 50 cards by a limit of its own", async () => {
    const world = new World(many(60));
    (await world.serveGuru()).intercept = (url) => url.searchParams.has("maxResults") && 400;
    expect((await world.run("migrate", { validate: false })).collections[0].migrated).toBe(60);
  });

  test("is read once more when it is short", async () => {
    const world = new World(many(3));
    let listings = 0;
    (await world.serveGuru()).intercept = (url) => url.pathname.endsWith("/search/query") && ++listings === 1 && [];
    const { collections, warnings } = await world.run("migrate");
    expect([collections[0].migrated, warnings]).toEqual([3, []]);
  });

  test("is held against the team's count, by doctor and audit too", { tags: "sweep" }, async () => {
    const world = await new World(twoCollections().edit("Other", { closed: true })).serve();
    for (const command of ["doctor", "audit", "migrate", "validate", "status"]) {
      const { code, json } = await world.cli(command, "--json");
      expect([code, ofKind(json, "cards-unseen")[0]?.message]).toEqual([
        0,
        expect.stringMatching(/1 more card .*admin/s),
      ]);
    }
    expect(world.report().verdict).toMatchObject({ level: "incomplete", headline: expect.stringContaining("1 card") });
    world.guru.edit("Other", { closed: false });
    expect(ofKind(await world.run("migrate"), "cards-unseen")).toEqual([]);
  });

  test("counts the cards whose collection is not listed, and puts none into the pilot", async () => {
    const guru = twoCollections().card("Stray", "Other").unfile("Stray").card("Loose", "Other").unfile("Loose");
    const world = new World(guru.edit("Stray", { collectionId: "gone" }).edit("Loose", { collectionId: undefined }));
    const result = await world.run("migrate", { collection: ["Docs"] });
    expect(ofKind(result, "cards-unseen").map(({ message }) => message)).toEqual([expect.stringContaining("2 cards")]);
    expect(world.notion.pages("Loose")).toEqual([]);
  });

  test("gives no green verdict if Guru does not count the team's cards", async () => {
    const world = new World(twoCollections());
    (await world.serveGuru()).intercept = (url) => url.pathname.endsWith("/stats") && 403;
    expect(kinds((await world.run("migrate", { report: true })).warnings)).toEqual(["cards-uncounted"]);
    expect(world.report().verdict.level).toBe("incomplete");
  });
});

describe("validate", () => {
  test.each(["/whoami", "/collections", "/search/"])("fails after a sync that Guru refused at %s", async (path) => {
    const world = await migratedWorld();
    const server = await world.serveGuru();
    server.intercept = (url) => url.pathname.includes(path) && 403;
    expect((await world.attempt("sync")).error).toBeDefined();
    const { problems } = await world.finish("validate", { full: true, report: true });
    expect([kinds(problems), world.report().verdict.level]).toEqual([
      ["run-unfinished", "run-unfinished"],
      "incomplete",
    ]);
    server.intercept = () => undefined;
    await world.run("sync");
    await world.run("validate");
  });

  test("still passes after a sync with a mistyped flag", async () => {
    const world = await migratedWorld();
    expect((await world.attempt("sync", { collection: ["Dcs"] })).error.kind).toBe("unknown-collection");
    await world.run("validate");
  });

  test("finds every card that is behind, whichever are in its sample", { tags: "sweep" }, async () => {
    const world = await migratedWorld(many(70));
    for (const card of world.guru.cards) card.content = "<p>changed</p>";
    await world.run("extract");
    expect(new Set((await world.finish("validate")).problems.map(({ cardId }) => cardId)).size).toBe(70);
  });

  test("names the comments that were never posted, until they are", async () => {
    const world = new World(twoCollections().edit("A", { comments: [comment] }));
    world.notion.fault = ({ route }) => (route.includes("comments") ? { outcome: 403 } : undefined);
    await world.run("migrate");
    const result = await world.run("validate", { full: true, report: true });
    expect([ofKind(result, "comments-missing")[0]?.cardId, world.report().verdict.level]).toEqual([
      idOf("A"),
      "incomplete",
    ]);
    world.notion.fault = () => undefined;
    await world.run("sync");
    expect((await world.run("validate")).warnings).toEqual([]);
  });

  test("names the comments that Guru did not show", async () => {
    const world = new World(new Guru().collection("Docs").card("A", "Docs"));
    (await world.serveGuru()).intercept = (url) => url.pathname.endsWith("/comments") && 403;
    await world.run("migrate");
    const { warnings } = await world.run("validate", { full: true, report: true });
    expect([kinds(warnings), world.report().verdict.level]).toEqual([["comments-unlisted"], "incomplete"]);
  });
});

describe("the report", () => {
  test("says when Guru was read, and not when Notion was", async () => {
    const world = await migratedWorld();
    const between = new Date().toISOString();
    await world.run("validate", { report: true });
    const { guruReadAt, checks } = world.report().verdict;
    expect(guruReadAt < between).toBe(true);
    expect(checks.some(({ text }) => text.includes(guruReadAt.slice(0, 16).replace("T", " ")))).toBe(true);
  });

  test.each([
    ["sync", { report: false }, "report"],
    ["sync", { collection: ["None"], report: true }, "report"],
    ["extract", {}, "report"],
    ["load", {}, "elsewhere"],
  ])("is marked as outdated by %s %j, in %s", async (command, flags, out) => {
    const world = await migratedWorld(twoCollections(), { validate: true, report: true, out });
    expect(world.report(out).verdict.level).toBe("proven");
    await world.attempt(command, flags);
    expect(world.report(out).verdict).toMatchObject({
      level: "incomplete",
      headline: expect.stringContaining("out of date"),
    });
    expect(readFileSync(world.path(`${out}/report.html`), "utf8")).not.toContain("read back in full");
    const rows = parse(readFileSync(world.path(`${out}/mapping.csv`)), { bom: true, columns: true });
    expect(rows[0]).toMatchObject({ Status: "outdated", "Notion URL": expect.stringContaining("notion.com") });
  });

  test("is left alone by a dry run and an audit", { tags: "sweep" }, async () => {
    const world = await (await migratedWorld(twoCollections(), { validate: true, report: true })).serve();
    for (const words of [["sync", "--dry-run"], ["audit"], ["status"]]) await world.cli(...words);
    expect(world.report().verdict.level).toBe("proven");
  });

  test("counts public cards, marks them in the last column, and maps folders in a file of their own", async () => {
    const world = await migratedWorld(twoCollections().edit("B", { public: true }), { report: true });
    const read = (name) => parse(readFileSync(world.path(`report/${name}`)), { bom: true });
    expect(read("mapping.csv").map((row) => row.at(-1))).toEqual(["Public", "", "yes", "", ""]);
    expect(world.report().verdict.checks.map(({ text }) => text)).toContainEqual(
      expect.stringMatching(/^1 card is public/),
    );
    const row = read("mapping-folders.csv").find((each) => each.includes("X"));
    expect(row.join(" ")).toMatch(`/folders/${shortIdOf("X")}`);
    expect(row.join(" ")).toMatch(world.notion.page("X").id.replaceAll("-", ""));
  });
});

test("status does not claim a change that a conflict holds back", async () => {
  const world = await oneCard(["one"], ({ guru }) => guru.card("Other", "Docs"));
  const [before] = (await world.run("sync")).collections;
  await world.notion.retype(world.block("one"), "mine");
  world.guru.edit("Card", { content: "<p>two</p>", modified: "2026-02-01T00:00:00Z" });
  await world.finish("sync");
  world.guru.edit("Other", { content: "<p>new</p>", modified: "2026-03-01T00:00:00Z" });
  world.guru.edit("Card", { content: "<p>three</p>", modified: "2026-04-01T00:00:00Z" });
  const { collections, problems } = await world.finish("sync");
  expect(collections[0].landedUpTo < "2026-02-01").toBe(true);
  expect([before.inStepAt, collections[0].inStepAt]).toEqual([before.guruReadAt, before.inStepAt]);
  expect((await world.cli("status")).stdout).toMatch(/Docs was last in step with Guru on \d{4}-.* is behind/);
  expect((await world.follow(problems[0], "--force")).collections[0].inStepAt > before.inStepAt).toBe(true);
});

test("an address with #/facts/ is a card link, and any other link into Guru is a warning", async () => {
  const content = `<a href="https://app.getguru.com/#/facts/${idOf("C")}">old</a>`;
  const guru = twoCollections()
    .edit("A", { content })
    .edit("B", { content: '<a href="https://app.getguru.com/page/1">p</a>' });
  guru.edit("C", {
    content: '<iframe src="https://app.getguru.com/page/2"></iframe><a href="https://help.getguru.com/">h</a>',
  });
  guru.edit("D", { comments: [{ ...comment, content: "See https://app.getguru.com/page/3" }] });
  const world = new World(guru);
  const { warnings } = await world.run("migrate");
  expect(world.notion.content("A")[0]).toContain("page C");
  expect(warnings.map(({ kind, cardId }) => [kind, cardId])).toEqual(
    ["B", "C", "D"].map((key) => ["guru-link", idOf(key)]),
  );
});

test("the verdict is not green while a folder alone is behind", async () => {
  const world = await migratedWorld(twoCollections(), { validate: true });
  world.guru.move("B", "X", 0);
  await world.finish("cutover", { report: true });
  expect(world.report().verdict).toMatchObject({ level: "incomplete", headline: "1 page is behind Guru" });
});

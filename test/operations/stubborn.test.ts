import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sha256 } from "../../src/core/digest.ts";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru, idOf, png } from "../support/guru.ts";
import { migratedWorld, oneCard, twoCollections } from "../support/migrated.ts";
import { comment } from "../support/rows.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const QUICK = { patienceSeconds: 0.1 };
const blamed = ({ problems }) =>
  problems.map(({ kind, cardId, folderId, collectionId }) => [kind, cardId ?? folderId ?? collectionId]);

describe.each([500, 403])("a page that Notion always answers with %i", (outcome) => {
  async function withUnreadable(title) {
    const world = Object.assign(await migratedWorld(), { config: QUICK });
    const page = world.notion.page(title);
    world.notion.fault = ({ id, writes }) => (id === page.id && !writes ? { outcome } : undefined);
    return world;
  }

  test("is its card's problem, and the others are synced", async () => {
    const world = await withUnreadable("B");
    for (const title of ["B", "C"]) world.guru.edit(title, { content: "<p>new</p>" });
    expect(blamed(await world.finish("sync", { full: true }))).toEqual([["notion-error", idOf("B")]]);
    expect(world.notion.content("C")).toEqual(["p new"]);
    world.notion.fault = () => undefined;
    await world.run("sync", { full: true });
  });

  test("is its folder's problem, and the cards in it are still read back", async () => {
    const result = await (await withUnreadable("X")).finish("validate", { full: true });
    expect([blamed(result), result.validation.read.length]).toEqual([[["notion-error", idOf("X")]], 4]);
  });

  test("does not keep a new card out of its folder", async () => {
    const world = await withUnreadable("X");
    world.guru.card("New", "X").move("New", "X", 0);
    expect(blamed(await world.finish("sync"))).toEqual([["notion-error", idOf("X")]]);
    expect(world.notion.page("New").parent).toBe(world.notion.page("X"));
  });

  test("does not stop a rollback, which warns of it", async () => {
    const world = await withUnreadable("B");
    expect([kinds((await world.run("rollback", { yes: true })).warnings), world.notion.dump()]).toEqual([
      ["page-unread", "comments-unseen"],
      [],
    ]);
  });
});

describe("one thing that Guru refuses", () => {
  const replies = [comment("first reply"), comment("second reply", { date: "2026-02-04T10:00:00Z" })];
  const guru = () => twoCollections().edit("B", { comments: [comment("hello", { replies })], template: "Form" });
  const REFUSALS = {
    "the comments": [/\/comments$/, 500, ["comments-unreadable", "comments-unreadable"], []],
    "one thread": [/\/replies$/, 404, ["comments-unreadable"], []],
    "the groups": [/\/groups$/, 500, [], ["restricted-collection", "restricted-collection"]],
    "the templates": [/\/templates/, 500, [], ["templates-unlisted"]],
    "the archive": [/queryType=archived|cardmgr/, 403, [], ["archive-unlisted"]],
    "one folder": [new RegExp(`${idOf("X")}/items`), 500, ["folder-unreadable"], []],
  };

  test.each(Object.keys(REFUSALS))("%s costs no page, is named, and is made up for by the next run", async (name) => {
    const [path, status, problems, warnings] = REFUSALS[name];
    const world = Object.assign(new World(guru()), { config: QUICK });
    const server = await world.serveGuru();
    server.intercept = (url) => (path.test(url.pathname) || path.test(url.search) ? status : undefined);
    const result = await world.finish("migrate");
    expect([kinds(result.problems), kinds(result.warnings), world.notion.dump()]).toEqual([
      problems,
      warnings,
      await cleanDump(guru()),
    ]);
    expect([...result.problems, ...result.warnings][0].message).toContain(`HTTP ${status}`);
    server.intercept = () => undefined;
    expect((await world.run("sync")).warnings).toEqual([]);
    expect(world.notion.threads("B").map((texts) => texts.map((text) => text.split("\n")[1]).sort())).toEqual([
      ["first reply", "hello", "second reply"],
    ]);
  });

  test.each([401, 500])(
    "a %i on a card that the listing lacks is that card's problem, and prunes nothing",
    async (status) => {
      const world = Object.assign(await migratedWorld(), { config: QUICK });
      world.guru.remove("B").edit("C", { content: "<p>new</p>" });
      (await world.serveGuru()).intercept = (url) => (url.pathname.includes(idOf("B")) ? status : undefined);
      expect(blamed(await world.finish("sync", { prune: true }))).toEqual([["card-unreadable", idOf("B")]]);
      expect([world.notion.content("B"), world.notion.content("C")]).toEqual([["p B text"], ["p new"]]);
    },
  );
});

describe("a file", () => {
  const pictured = () =>
    new World(
      new Guru()
        .collection("Docs")
        .card("Card", "Docs", `<img src="${fileUrl("a")}">`)
        .upload("a"),
    );
  const NONE = {
    empty: ["", "image/png"],
    JSON: ['{"error":"expired"}', "application/json"],
    "JSON that calls itself a picture": ['{ "error": "expired" }', "image/png"],
    XML: ['<?xml version="1.0"?><Error>AccessDenied</Error>', "application/xml"],
    "plain text": ["Access denied", "text/plain"],
  };

  test.each(Object.keys(NONE))("that comes as %s is missing, and arrives with the next run", async (name) => {
    const world = pictured();
    world.guru.upload("a", ...NONE[name]);
    expect(kinds((await world.finish("migrate")).problems)).toEqual(["file-missing"]);
    world.guru.upload("a");
    await world.run("sync", { full: true });
    expect(world.notion.content("Card")).toEqual(["image <image.png>"]);
  });

  const inParts = (world, ...lengths) =>
    world.guru.files.set(idOf("a"), { contentType: "image/png", bytes: () => [png("a").subarray(0, lengths.shift())] });

  test("that is cut short once is fetched again", async () => {
    const world = pictured();
    inParts(world, 30);
    expect((await world.run("migrate")).warnings).toEqual([]);
  });

  test("that is cut short at another place each time is missing", async () => {
    const world = pictured();
    inParts(world, 30, 31, 32, 33);
    expect(kinds((await world.finish("migrate")).problems)).toEqual(["file-missing"]);
  });

  test("that is damaged in Guru is kept with a warning, by Notion, by the archive and by a migration from that", async () => {
    const [world, bytes] = [pictured(), png("a").subarray(0, -4)];
    world.guru.upload("a", bytes, "image/png");
    const archived = await world.archive();
    expect([archived.archive.files, archived.problems, kinds(archived.warnings)]).toEqual([1, [], ["file-damaged"]]);
    for (const flags of [{}, { from: ["backup"] }]) {
      expect(kinds((await world.run("migrate", flags)).warnings)).toContain("file-damaged");
      expect([...world.notion.store.uploads.values()].map(({ hash }) => hash)).toContain(sha256(bytes));
      await world.run("rollback", { yes: true });
      world.loseState();
    }
  });

  test("that is JSON by its name arrives", async () => {
    const world = await oneCard([`<a href="${fileUrl("a")}">data.json</a>`], ({ guru }) =>
      guru.upload("a", '{"a":1}', "application/json"),
    );
    expect(world.shown()).toEqual(["file <data.json> data.json"]);
  });

  test.each([403, 404, 500])("is fetched from its second address after a %i from the first", async (status) => {
    const world = Object.assign(pictured(), { config: QUICK });
    (await world.serveGuru()).intercept = (url) => (url.pathname.includes("/files/view/") ? status : undefined);
    await world.run("migrate");
    expect(world.notion.content("Card")).toEqual(["image <image.png>"]);
  });

  test("is fetched again by --force, and stays if that fails", async () => {
    const world = pictured();
    await world.run("migrate");
    const shownHash = () =>
      world.notion.store.upload(JSON.parse(world.notion.block("Card", "image").json).file_upload.id).hash;
    world.guru.upload("a", png("better"));
    await world.run("sync", { force: ["Card"] });
    expect(shownHash()).toBe(sha256(png("better")));
    world.guru.upload("a", png("cut").subarray(0, -4));
    expect((await world.run("sync", { force: ["Card"] })).writes).toBe(0);
    world.guru.files.clear();
    expect((await world.run("sync", { force: ["Card"] })).writes).toBe(0);
  });

  test("that S3 has lost is stored again by --force, also after the cache was deleted", async () => {
    const world = pictured();
    const bucket = await useBucket(world, { store: "all" });
    await world.run("migrate");
    await bucket.removeByHand((await bucket.keys())[0]);
    rmSync(world.path("migrations.files"), { recursive: true });
    expect(kinds((await world.finish("validate")).problems)).toEqual(["file-unreadable"]);
    await world.run("sync", { force: true, full: true });
  });

  test.each(["Try again later.", "This file is not supported for the File Upload API."])(
    'that went into a ZIP after the 400 "%s" comes out again',
    async (message) => {
      const world = pictured();
      world.notion.fault = ({ route, text }) =>
        route === "POST file_uploads" && !text.includes(".zip") ? { outcome: 400, message } : undefined;
      for (const command of ["migrate", "sync"])
        expect(kinds((await world.run(command)).warnings)).toEqual(["file-zipped"]);
      world.notion.fault = () => undefined;
      expect([(await world.run("sync")).warnings, world.notion.content("Card")]).toEqual([[], ["image <image.png>"]]);
    },
  );
});

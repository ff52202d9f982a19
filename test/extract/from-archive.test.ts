import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { GuruStandIn } from "../../src/sandbox/guru.ts";
import { readSample } from "../../src/sandbox/sample-workspace.ts";
import { comment, EVERYTHING, everything, pathOf, servedWorld, textOf } from "../support/archives.ts";
import { idOf } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const from = ["backup"];

/** A world whose Guru has been archived and then cancelled, and whose cache is gone. */
async function afterGuru(guru = everything(), flags = {}) {
  const world = await servedWorld(guru);
  await world.archive({ ...EVERYTHING, ...flags });
  return cancel(world);
}

function cancel(world) {
  world.guruServer.intercept = () => 401;
  world.guruServer.requests.length = 0;
  rmSync(world.path("migrations.files"), { recursive: true, force: true });
  return world;
}

const titles = (world, ...some) => some.filter((title) => world.notion.pages(title).length > 0);

test.each([
  ["pages", {}],
  ["database", { includePrivate: true, includeArchived: true, includeResolvedComments: true, includeTemplates: true }],
])(
  "in the layout %s, Notion gets from an archive what it gets from the API",
  { tags: "sweep" },
  async (layout, more) => {
    for (const make of [everything, readSample]) {
      const [world, direct] = [await afterGuru(make(), { includePrivate: true }), new World(make())];
      const flags = { layout, ...more, full: true, report: true };
      const [got, wanted] = [await world.run("migrate", { ...flags, from }), await direct.run("migrate", flags)];
      // Rows are created at the same time, and so in any order.
      const contents = ({ notion }) =>
        layout === "pages"
          ? notion.dump()
          : notion
              .dump()
              .join("\n")
              .split(/\n(?= *page )/)
              .sort();
      expect(contents(world)).toEqual(contents(direct));
      expect([kinds(got.warnings).sort(), got.incomplete, world.guruServer.requests]).toEqual([
        kinds(wanted.warnings).sort(),
        wanted.incomplete,
        [],
      ]);
      const shared = ({ sharing }) =>
        sharing.map(({ collections }) =>
          collections.map(({ groups, restricted, folders }) => [groups, restricted, folders.length]),
        );
      expect(shared(world.report())).toEqual(shared(direct.report()));
      world.guruServer.intercept = () => undefined;
      expect((await world.run("sync")).writes).toBe(0);
    }
  },
);

test("private and archived cards and restricted collections stay out, and the verdict says when Guru was read", async () => {
  const world = await afterGuru(everything(), { includePrivate: true });
  world.config.restricted = "hold";
  const { readAt } = JSON.parse(readFileSync(world.path("backup/data/account.json"), "utf8"));
  const { warnings, collections } = await world.run("migrate", { from });
  expect(titles(world, "Refunds", "Old", "Zebra diary", "Pay", "policy")).toEqual(["Refunds"]);
  expect([collections[0].guruReadAt, collections[0].leftOut]).toEqual([readAt, { private: 1, archived: 1 }]);
  expect(warnings).toContainEqual(expect.objectContaining({ kind: "restricted-collection", collectionId: idOf("HR") }));
});

test("a private card that the archive lacks does not become an empty page", async () => {
  const world = await afterGuru();
  expect(kinds((await world.run("migrate", { from, includePrivate: true })).warnings)).toContain("archive-private");
  expect(world.sql("SELECT left_out FROM items WHERE title = ''")).toEqual([{ left_out: "private" }]);
});

test("--card restores one card with its files, and makes no page for the other collections", async () => {
  const world = await afterGuru();
  await expect(world.run("migrate", { from, card: ["Refund"] })).rejects.toThrow('has no card "Refund"');
  await world.run("migrate", { from, card: ["Refunds"], full: true });
  expect(titles(world, "Docs", "Shelf", "Refunds", "Start", "HR")).toEqual(["Docs", "Shelf", "Refunds"]);
});

test("a card that Guru has deleted comes back only by name, into its folder", async () => {
  const world = await servedWorld();
  await world.archive();
  world.guru.remove("Refunds");
  await world.archive();
  await cancel(world).run("migrate", { from });
  expect(titles(world, "Refunds", "Start")).toEqual(["Start"]);
  await world.run("migrate", { from, card: ["Refunds"], full: true });
  expect(world.sql(`SELECT parent_id FROM entries WHERE child_id = '${idOf("Refunds")}'`)).toEqual([
    { parent_id: idOf("Shelf") },
  ]);
  expect(titles(world, "Refunds")).toEqual(["Refunds"]);
});

test("an archive that is older than the migration undoes nothing, and publishes no card that went private since", async () => {
  const world = await servedWorld(everything().card("Gone", "Shelf").card("Plans", "Docs"));
  await world.archive();
  world.guru
    .edit("Start", { content: "<p>newer</p>", comments: [comment("new")] })
    .edit("Plans", { private: true })
    .remove("Gone")
    .card("New", "Shelf");
  await world.run("migrate");
  const before = world.notion.dump();
  const { warnings } = await cancel(world).run("migrate", { from, prune: true });
  expect([world.notion.dump(), kinds(warnings)]).toEqual([before, expect.arrayContaining(["archive"])]);
  await world.run("migrate", { from, card: ["Gone", "Plans", "Old"], includeArchived: true, full: true });
  expect(titles(world, "Gone", "Plans", "Old", "New")).toEqual(["Gone", "Old", "New"]);
});

test("an older archive does not bring back a card that was pruned since Guru refuses it", async () => {
  const world = await servedWorld(everything().card("Plans", "Docs"));
  await world.run("migrate");
  await world.archive();
  world.guru.remove("Plans");
  world.guruServer.intercept = (url) => (url.pathname.endsWith(idOf("Plans")) ? 403 : undefined);
  await world.run("sync", { prune: true });
  await cancel(world).run("migrate", { from, card: ["Plans"] });
  expect(titles(world, "Plans")).toEqual([]);
});

test("after the hand-over, the advice for restoring a card works", async () => {
  const world = await servedWorld();
  await world.run("migrate");
  await world.archive();
  await world.run("cutover", { finish: true, yes: true });
  const flags = { from: [world.path("backup")], card: ["Old"], includeArchived: true };
  await expect(cancel(world).run("migrate", flags)).rejects.toThrow(
    "in an empty folder, with a new page as its --parent",
  );
  const { id } = await world.notion.addPage(world.notion.root, "Restored");
  mkdirSync(world.path("empty"));
  await world.run("migrate", { ...flags, cwd: world.path("empty"), parent: id });
  expect(world.notion.topOf("Old")).toBe("Restored");
});

test.each([
  ["a card", () => `data/cards/${idOf("Start")}.json`, "archive"],
  ["comments", () => `data/comments/${idOf("Refunds")}.json`, "archive"],
  ["a file", (world) => [...readManifest(world)].find((path) => path.endsWith("Form.pdf")), "file-missing"],
])("%s that was changed or deleted is a problem, and the rest arrives", async (_, pathIn, kind) => {
  for (const spoil of [(path) => writeFileSync(path, `${readFileSync(path)} `), rmSync]) {
    const world = await afterGuru();
    spoil(world.path(`backup/${pathIn(world)}`));
    const { problems } = await world.finish("migrate", { from, report: true });
    expect([kinds(problems), titles(world, "Pay"), world.report().verdict.level]).toEqual([
      [kind],
      ["Pay"],
      "problems",
    ]);
  }
});

const readManifest = (world) => Object.keys(JSON.parse(readFileSync(world.path("backup/manifest.json"), "utf8")).files);

test("what the archive could not get keeps the verdict from being green", async () => {
  const world = await servedWorld(everything().collection("Board", { closed: true }).card("Minutes", "Board"));
  world.guruServer.intercept = ({ pathname }) => (pathname.endsWith("/replies") ? 500 : undefined);
  await world.archive();
  const { problems, warnings } = await cancel(world).finish("migrate", { from });
  expect([kinds(problems), kinds(warnings)]).toEqual([
    ["comments-unreadable"],
    expect.arrayContaining(["cards-unseen"]),
  ]);
});

test.each([
  ["a later format", (manifest) => JSON.stringify({ ...manifest, format: 2 }), "Upgrade"],
  ["a cut manifest", (manifest) => JSON.stringify(manifest).slice(0, 200), "damaged"],
  [
    "a path that leads outside",
    (manifest) => JSON.stringify({ ...manifest, files: { ...manifest.files, "../x": "0" } }),
    "damaged",
  ],
])("an archive with %s is neither read nor written", async (_, change, words) => {
  const world = await afterGuru();
  const path = world.path("backup/manifest.json");
  writeFileSync(path, change(JSON.parse(readFileSync(path, "utf8"))));
  world.guruServer.intercept = () => undefined;
  for (const attempt of [() => world.run("migrate", { from }), () => world.archive()])
    await expect(attempt()).rejects.toMatchObject({ kind: "archive", message: expect.stringContaining(words) });
});

test("an archive inside another folder is not taken for an export", async () => {
  const world = await afterGuru(everything(), { includePrivate: true });
  cpSync(world.path("backup"), world.path("wrapped/backup"), { recursive: true });
  await expect(world.run("migrate", { from: ["wrapped"] })).rejects.toThrow("holds an archive");
});

test("an archive whose update was interrupted can still be used, with a warning", async () => {
  const world = await servedWorld();
  await world.archive();
  world.guru.edit("Start", { content: "<p>newer</p>" });
  const interrupt = new AbortController();
  world.hooks = { signal: interrupt.signal };
  world.guruServer.intercept = ({ pathname }) => void (pathname.endsWith("/comments") && interrupt.abort());
  await expect(world.archive()).rejects.toThrow("Interrupted");
  world.hooks = {};
  expect(kinds((await cancel(world).run("migrate", { from })).warnings)).toContain("archive");
  expect(world.notion.content("Start")).toEqual(["p newer"]);
});

test("an archive in the released format 1 is read, and brought up to date without a download", async () => {
  const world = new World(everything());
  const files = JSON.parse(gunzipSync(readFileSync("test/extract/released/archive-1.json.gz")).toString());
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(world.path(`backup/${path}`)), { recursive: true });
    writeFileSync(world.path(`backup/${path}`), Buffer.from(bytes, "base64"));
  }
  const flags = { includePrivate: true, includeArchived: true, includeResolvedComments: true, includeTemplates: true };
  await world.run("migrate", { ...flags, from, full: true });
  expect(world.notion.dump()).toEqual(await cleanDump(everything(), flags));
  rmSync(world.path("migrations.files"), { recursive: true });
  world.hooks = { guruTransport: new GuruStandIn({ ...world.guru, files: new Map() }).transport };
  expect((await world.archive()).problems).toEqual([]);
  expect(textOf(world, pathOf(world, "history/Refunds"))).toContain("ninety");
});

import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Guru, idOf, tangled } from "../support/guru.ts";
import { NOTION_TOKEN } from "../support/notion.ts";
import { cleanDump, until, World } from "../support/world.ts";

const served = (guru = tangled()) => new World(guru).serve();

test("migrate ends with a summary, and status shows where it stands", async () => {
  const world = await served(tangled().card("Secret", "Docs", "", { private: true }));
  const { code, stdout, stderr } = await world.cli("migrate");
  expect([code, stderr]).toEqual([0, expect.stringContaining("Writing the pages")]);
  expect(stdout).toMatch(
    /^Done.*Docs +1 +4 +4 +0 +1 private.*6 created.*4 cards, 4 found.*Next: guru-to-notion cutover\n$/s,
  );
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
  expect((await world.cli("status", "--json")).json.collections).toMatchObject([
    { name: "Docs", cards: 4, migrated: 4, leftOut: { private: 1 } },
  ]);
  expect(await world.cli("sync", "--quiet")).toMatchObject({ code: 0, stdout: "", stderr: "" });
});

test.each([
  ["a wrong Guru token", { GURU_TOKEN: "wrong-wrong" }, [], "GURU_USER and GURU_TOKEN"],
  ["a wrong Notion token", { NOTION_TOKEN: "wrong-wrong" }, [], "does not accept NOTION_TOKEN"],
  ["no Notion token", { NOTION_TOKEN: "" }, [], "Set NOTION_TOKEN"],
  ["an unshared parent", {}, ["--parent", idOf("unshared")], "Share it with the connection"],
  [
    "an unknown collection",
    {},
    ["--collection", "Dosc"],
    `Did you mean "Docs"? Give --collection one of these:\n  Docs (${idOf("Docs")})`,
  ],
  ["a missing config", {}, ["--config", "none.json"], "no config file"],
  ["an unknown flag", {}, ["--dryrun"], "Did you mean --dry-run?"],
])(
  "%s ends with exit 2 and the remedy, before anything is written",
  { tags: "sweep" },
  async (_, env, args, remedy) => {
    const world = await served();
    Object.assign(world.env, env);
    const { code, json, stderr } = await world.cli("migrate", "--json", ...args);
    expect([code, json.problems[0].message, json.warnings]).toEqual([2, expect.stringContaining(remedy), []]);
    expect(stderr).not.toMatch(/\n +at /);
    expect([world.notion.calls.filter(({ writes }) => writes), existsSync(world.path("migrations.db"))]).toEqual([
      [],
      false,
    ]);
  },
);

test("neither a token that a server repeats nor a card's control codes reach the terminal", {
  tags: "sweep",
}, async () => {
  const world = await served(
    new Guru().collection("Docs\x1b[2J").card("A", "Docs\x1b[2J", "<p>poison\x1b[31m</p>", { title: "A\x1b]0;x\x07" }),
  );
  world.notion.fault = ({ text }) =>
    text.includes("poison") ? { outcome: 400, message: `Bad request by ${NOTION_TOKEN}` } : undefined;
  const { code, stdout, stderr } = await world.cli("migrate", "--verbose");
  expect([code, stdout]).toEqual([1, expect.stringContaining("Bad request by [hidden]")]);
  expect([...(stdout + stderr)].filter((character) => character < " " && character !== "\n")).toEqual([]);
});

test.each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("after %s the next run finishes the migration", { tags: "sweep" }, async (signal, code) => {
  const world = await served();
  const run = world.start(["migrate", "--json"]);
  world.notion.fault = ({ text }) => void (text.includes("line 0") && run.child.kill(signal));
  expect((await run.ended).code).toBe(code);
  world.notion.fault = () => undefined;
  expect((await world.cli("migrate")).code).toBe(0);
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
});

test.skipIf(process.platform === "win32").each([100, 500, 900])(
  "a disk that is full after %i blocks ends the run with the cause, and the next one finishes",
  { tags: "sweep" },
  async (blocks) => {
    const world = await served();
    const { code, json } = await world.start(["migrate", "--json"], "", [
      "sh",
      "-c",
      `ulimit -f ${blocks} && exec "$@"`,
      "sh",
    ]).ended;
    expect([code, json.problems[0].message]).toEqual([2, expect.stringMatching(/disk .*is full/)]);
    expect((await world.cli("migrate")).code).toBe(0);
    expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
  },
);

test("a second process on the same state is refused, though status still answers", { tags: "sweep" }, async () => {
  const world = await served();
  world.notion.fault = ({ writes }) => (writes ? { outcome: "silent" } : undefined);
  world.start(["migrate"]);
  await until(() => expect(world.notion.calls.some(({ writes }) => writes)).toBe(true));
  expect(await world.cli("migrate")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Another guru-to-notion process"),
  });
  expect((await world.cli("status", "--json")).json.collections).toMatchObject([{ cards: 4, migrated: 0 }]);
});

test("convert reads a file or standard input", { tags: "sweep" }, async () => {
  const world = new World();
  writeFileSync(world.path("a.md"), "# Hi");
  expect(JSON.parse((await world.cli("convert", "a.md")).stdout)).toEqual([
    { type: "heading_1", heading_1: { rich_text: [{ text: { content: "Hi" } }], color: "default" } },
  ]);
  expect((await world.start(["convert", "--json"], "<h5>Hi</h5>").ended).json).toMatchObject({
    blocks: [{ type: "heading_4" }],
    warnings: [{ kind: "heading-level" }],
    notionRequests: 0,
  });
});

test("the demo migrates and archives its sample without an account, and leaves no state behind", async () => {
  const world = new World();
  world.env = {};
  const { code, json } = await world.cli("demo", "--json");
  expect([code, json.collections.length, json.validation.read.length]).toEqual([0, 3, 32]);
  expect(json.archive).toMatchObject({ index: world.path("demo-report/archive/index.html"), collections: 3 });
  const { cards } = world.report("demo-report");
  const decided = ["guruTitle", "mergedInto", "movedTo"].map((key) => cards.filter((card) => card[key]).length);
  expect([decided, json.collections[1].leftOut.dropped, json.cleanup[0].hits > 0]).toEqual([[1, 1, 1], 1, true]);
  expect(existsSync(json.archive.index)).toBe(true);
  expect(readdirSync(world.folder).filter((name) => name.includes("migrations"))).toEqual([]);
});

test("every command's help has examples", { tags: "sweep" }, async () => {
  const world = new World();
  const names = [...(await world.cli("--help")).stdout.matchAll(/^ {2}(?!help)([a-z][a-z-]+) /gm)].map(
    ([, name]) => name,
  );
  expect(names).toHaveLength(19);
  for (const name of names) expect((await world.cli(name, "--help")).stdout).toContain(`\n  guru-to-notion ${name}`);
});

test("report writes where it is told, from a dry run if that is all there is", { tags: "sweep" }, async () => {
  const world = await new World(tangled()).serve();
  await world.cli("migrate", "--dry-run", "--no-report");
  expect((await world.cli("report", "--out", "review", "--json")).json).toMatchObject({
    dryRun: true,
    verdict: { headline: "All 4 cards would arrive" },
  });
  expect(readdirSync(world.path("review"))).toEqual([
    "finder.html",
    "mapping-folders.csv",
    "mapping.csv",
    "previews",
    "report.html",
    "report.json",
  ]);
});

test("sync shows a warning that matters once, counts the cosmetic ones, and --json still has them all", {
  tags: "sweep",
}, async () => {
  const world = await new World(
    new Guru().collection("Docs").card("Old", "Docs", "<h5>small</h5>").card("New", "Docs"),
  ).serve();
  expect((await world.cli("migrate")).stdout).not.toContain("heading-level");
  const first = (await world.cli("sync", "--exclude-tag", "drfat")).stdout;
  expect(first).toMatch(/\[filter-unmatched\] The filter names "drfat".*1 minor or earlier warning/s);
  expect((await world.cli("sync", "--exclude-tag", "drfat")).stdout).toMatch(/\n\n {2}2 minor or earlier warnings/);
  world.guru.edit("New", { content: "<p>x<sup>0.5</sup></p>" });
  expect((await world.cli("sync", "--verbose")).stdout).toMatch(
    /\[heading-level\] Card "Old".*\[superscript\] Card "New"/s,
  );
  expect((await world.cli("sync", "--json")).json).toMatchObject({ warnings: [{}, {}], newWarnings: [] });
});

test("the help of sync begins with its few everyday flags, and the stages stand last among the commands", async () => {
  const world = new World();
  const [, everyday] = /\n\nEveryday:\n(.*?)\n\n/s.exec((await world.cli("sync", "--help")).stdout);
  expect(everyday.match(/^ {2}--[a-z-]+/gm).join("")).toBe(
    "  --dry-run  --collection  --parent  --layout  --prune  --watch",
  );
  expect((await world.cli("--help")).stdout).toMatch(
    /rollback \[options\].*convert .*five stages.*extract .*validate /s,
  );
});

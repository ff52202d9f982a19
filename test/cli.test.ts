import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Guru, idOf, tangled } from "./support/guru.ts";
import { NOTION_TOKEN } from "./support/notion.ts";
import { cleanDump, World } from "./support/world.ts";

const served = (guru = tangled()) => new World(guru).serve();
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 25 });

test("migrate ends with a summary, and status shows where it stands", async () => {
  const world = await served(tangled().card("Secret", "Docs", "", { private: true }));
  const { code, stdout, stderr } = await world.cli("migrate");
  expect([code, stderr]).toEqual([0, expect.stringContaining("Writing 6 pages: 100%")]);
  expect(stdout).toMatch(/Docs +1 +4 +4 +0 +1 private[\s\S]*6 created[\s\S]*4 of 4 cards[\s\S]*Done/);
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
])("%s ends with exit 2 and the remedy, before anything is written", async (_, env, args, remedy) => {
  const world = await served();
  Object.assign(world.env, env);
  const { code, json, stderr } = await world.cli("migrate", "--json", ...args);
  expect([code, json.problems[0].message, json.warnings]).toEqual([2, expect.stringContaining(remedy), []]);
  expect(stderr).not.toMatch(/\n +at /);
  expect([world.notion.calls.filter(({ writes }) => writes), existsSync(world.path("migrations.db"))]).toEqual([
    [],
    false,
  ]);
});

test("neither a token that a server repeats nor a card's control codes reach the terminal", async () => {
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
])("after %s the next run finishes the migration", async (signal, code) => {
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

test("a second process on the same state is refused, though status still answers", async () => {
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

test("convert reads a file or standard input", async () => {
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

test("the demo migrates its sample without an account, and leaves no state behind", async () => {
  const world = new World();
  world.env = {};
  const { code, json } = await world.cli("demo", "--json");
  expect([code, json.collections.length, json.validation.read.length]).toEqual([0, 3, 30]);
  expect(readdirSync(world.folder).filter((name) => name.includes("migrations"))).toEqual([]);
});

describe("keeping in step", () => {
  const SECRET = "a-long-enough-secret";

  async function migrated() {
    const world = await served(
      new Guru().collection("Docs").folder("Shelf", "Docs").card("A", "Docs").card("B", "Docs"),
    );
    await world.cli("migrate");
    return world;
  }

  test("--watch brings each change over, outlives a failed round, and ends with Ctrl-C", async () => {
    const world = await migrated();
    world.guruServer.intercept = (url) => (url.pathname.includes("/search/") ? 403 : undefined);
    const run = world.start(["sync", "--watch", "1s", "--json"]);
    await until(() => expect(run.stderr()).toContain("The next round tries again"));
    world.guruServer.intercept = () => undefined;
    world.guru.edit("A", { content: "<p>new</p>" });
    await until(() => expect(world.notion.content("A")).toEqual(["p new"]));
    run.child.kill("SIGINT");
    expect(await run.ended).toMatchObject({ code: 130, json: { problems: [{ kind: "interrupted" }] } });
  });

  test("--listen needs a secret", async () => {
    expect(await (await migrated()).cli("sync", "--listen", "0")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("GURU_WEBHOOK_SECRET"),
    });
  });

  test("--listen takes a burst of webhooks as one hint to read those cards again", async () => {
    const world = await migrated();
    world.env.GURU_WEBHOOK_SECRET = SECRET;
    const run = world.start(["sync", "--listen", "0"]);
    await until(() => expect(run.stderr()).toContain("No page was changed"));
    const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(run.stderr())[0];
    const post = async (secret, body) =>
      (await fetch(`${origin}/webhook?secret=${secret}`, { method: "POST", body })).status;
    const event = (key) => ({ eventType: "card-updated", properties: { cardId: idOf(key), content: "<p>forged</p>" } });
    expect([
      (await fetch(`${origin}/health`)).status,
      await post("wrong", "{}"),
      await post(SECRET, "{"),
      await post(SECRET, " ".repeat(2 ** 20 + 1)).catch(() => 413),
    ]).toEqual([200, 401, 400, 413]);

    world.guru.edit("A", { content: "<p>new</p>" }).edit("B", { content: "<p>unannounced</p>" }).card("N", "Shelf");
    world.guruServer.requests.length = 0;
    expect(await post(SECRET, JSON.stringify({ events: [event("A"), event("A"), event("N"), event("A")] }))).toBe(202);
    await until(() => expect(run.stderr()).toContain("1 created, 1 updated"));
    expect([world.notion.content("A"), world.notion.content("B"), world.notion.page("N").parent]).toEqual([
      ["p new"],
      ["p B text"],
      world.notion.page("Shelf"),
    ]);
    expect(world.guruServer.requests.filter((request) => /search|cards\/[^/]+$/.test(request))).toHaveLength(2);
  });
});

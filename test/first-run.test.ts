import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configJsonSchema } from "../src/core/config/read.ts";
import { convert, migrate, Stop } from "../src/index.ts";
import { readSample } from "../src/sandbox/sample-workspace.ts";
import { useBucket } from "./support/bucket.ts";
import { Guru, idOf, link, tangled } from "./support/guru.ts";
import { kinds, World } from "./support/world.ts";

const statuses = ({ checks }) => Object.fromEntries(checks.map(({ name, status }) => [name, status]));

describe("audit", () => {
  test("counts what there is and what needs a decision, with no Notion and nothing left behind", async () => {
    const guru = tangled()
      .collection("Board", { groups: ["Founders"] })
      .card("Minutes", "Board", `<p>${link("Long")} ${link("Gone")}</p>`, {
        modified: "2020-01-01T00:00:00Z",
        verification: "NEEDS_VERIFICATION",
      })
      .card("Secret", "Board", "", { private: true });
    const world = await new World(guru).serve();
    const { code, json } = await world.cli("audit", "--json");
    expect([code, json.cardsInScope, json.cardsLeftOut, json.duplicateTitles]).toEqual([
      0,
      5,
      1,
      [{ title: "Twin", cardIds: [idOf("Twin 1"), idOf("Twin 2")] }],
    ]);
    expect(json.collections).toMatchObject([
      { cards: 4, folders: 1, folderDepth: 1, files: 1, links: { within: 3, across: 0, dead: 0 }, restricted: false },
      {
        cards: 1,
        links: { within: 0, across: 1, dead: 1 },
        stale: 1,
        unverified: 1,
        private: 1,
        readers: ["Founders"],
      },
    ]);
    expect([kinds(json.warnings), json.phases.map(({ name }) => name)]).toEqual([
      ["free-plan-uploads", "restricted-collection"],
      ["Docs", "Board"],
    ]);
    expect([
      world.notion.calls,
      readdirSync(world.folder),
      world.guruServer.requests.filter((each) => each.includes("/files/")),
    ]).toEqual([[], ["config.json"], []]);
    expect((await world.cli("audit", "--json", "--folder", "Shelf")).json).toMatchObject({
      cardsInScope: 3,
      problems: [],
    });
  });

  test("finds the records of the sample, and expects about the requests that its migration makes", async () => {
    const world = await new World(readSample()).serve();
    const { json } = await world.cli("audit", "--json");
    expect(json.collections[2].recordLike.map(({ template, cardIds }) => `${cardIds.length} ${template}`)).toEqual([
      "3 company",
      "3 contact",
      "3 deal",
    ]);
    const { notionRequests } = (await world.cli("migrate", "--json")).json;
    expect(Math.abs(json.estimate.requests / notionRequests - 1)).toBeLessThan(0.15);
  });
});

describe("init", () => {
  test("writes a valid config with its schema and a private .env to fill in, and replaces neither", async () => {
    const world = new World();
    world.env = {};
    writeFileSync(world.path(".env"), "GURU_USER=ann@example.com", { mode: 0o600 });
    expect(
      (await world.cli("init", "--json", "--parent", world.notion.parentId, "--layout", "database")).json.missing,
    ).toEqual(["GURU_TOKEN", "NOTION_TOKEN"]);
    expect(world.options({ config: undefined })).toMatchObject({
      parent: world.notion.parentId,
      layout: "database",
      guru: { user: "ann@example.com" },
    });
    expect([readFileSync(world.path(".env"), "utf8"), statSync(world.path(".env")).mode & 0o777]).toEqual([
      expect.stringMatching(/API Access[\s\S]*NOTION_TOKEN=\n/),
      0o600,
    ]);
    expect(await world.cli("init")).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  });

  test("the schema in the package is the one that the config is checked with", () => {
    expect(JSON.parse(readFileSync("config.schema.json", "utf8"))).toEqual(configJsonSchema());
  });
});

describe("doctor", () => {
  test("checks everything without a write to Notion", async () => {
    const world = new World(tangled(), { uploadLimit: 5 * 2 ** 20 });
    await useBucket(world);
    const { code, json } = await (await world.serve()).cli("doctor", "--json");
    expect(statuses(json)).toEqual({
      "Guru token": "ok",
      "Notion token": "ok",
      "Parent page": "ok",
      Users: "warning",
      Comments: "ok",
      Uploads: "warning",
      S3: "ok",
      "Write test": "skipped",
    });
    expect([code, world.notion.calls.filter(({ writes }) => writes)]).toEqual([0, []]);
  });

  test("names every fault at once, each with its remedy", async () => {
    const world = new World(tangled());
    await useBucket(world, { bucket: "missing" });
    await world.serve();
    world.env.GURU_TOKEN = "wrong";
    const { code, stdout } = await world.cli("doctor", "--parent", idOf("unshared"));
    expect([code, stdout]).toEqual([
      2,
      expect.stringMatching(/✗ Guru token.*API Access[\s\S]*✗ Parent page.*Connections[\s\S]*✗ S3.*Check "s3"/),
    ]);
  });

  test.each(["pages", "database"])(
    "--write-test writes every type of block as %s, and leaves nothing",
    async (layout) => {
      const world = await new World(tangled()).serve();
      const { code, json } = await world.cli("doctor", "--write-test", "--layout", layout, "--json");
      expect([code, statuses(json)["Write test"], world.notion.dump(), readdirSync(world.folder)]).toEqual([
        0,
        "ok",
        [],
        ["config.json"],
      ]);
      const sent = world.notion.calls.map(({ text }) => text).join();
      const types =
        "heading_4 to_do quote callout toggle table code divider image video audio pdf file embed bookmark".split(" ");
      expect(types.filter((type) => !sent.includes(`"type":"${type}"`))).toEqual([]);
    },
  );

  test("--write-test says what Notion did not take", async () => {
    const world = await new World(tangled()).serve();
    world.notion.fault = ({ text }) => (text.includes("heading_4") ? { outcome: 400 } : undefined);
    expect([(await world.cli("doctor", "--write-test", "--json")).code, world.notion.dump()]).toEqual([1, []]);
  });
});

test("every command's help has examples", async () => {
  const world = new World();
  const names = [...(await world.cli("--help")).stdout.matchAll(/^ {2}(?!help)([a-z]+) /gm)].map(([, name]) => name);
  expect(names).toHaveLength(15);
  for (const name of names) expect((await world.cli(name, "--help")).stdout).toContain(`\n  guru-to-notion ${name}`);
});

test("report writes where it is told, from a dry run if that is all there is", async () => {
  const world = await new World(tangled()).serve();
  await world.cli("migrate", "--dry-run", "--no-report");
  expect((await world.cli("report", "--out", "review", "--json")).json).toMatchObject({
    dryRun: true,
    verdict: { headline: "All 4 cards would arrive" },
  });
  expect(readdirSync(world.path("review"))).toEqual(["mapping.csv", "previews", "report.html", "report.json"]);
});

test("a program can convert and migrate", async () => {
  expect(convert("**Hi**").blocks[0].paragraph.rich_text).toMatchObject([
    { text: { content: "Hi" }, annotations: { bold: true } },
  ]);
  const world = await new World(new Guru().collection("Docs").card("A", "Docs")).serve();
  await expect(migrate({ cwd: world.folder, env: {} })).rejects.toBeInstanceOf(Stop);
  expect(await migrate({ cwd: world.folder, env: world.env })).toMatchObject({
    problems: [],
    collections: [{ migrated: 1 }],
  });
  expect(world.notion.content("A")).toEqual(["p A text"]);
});

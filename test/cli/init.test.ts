import { chmodSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configJsonSchema } from "../../src/core/config/read.ts";
import { Guru } from "../support/guru.ts";
import { NOTION_TOKEN } from "../support/notion.ts";
import { GURU_TOKEN } from "../support/servers.ts";
import { kinds, World } from "../support/world.ts";

/** `init` asks the services about any token that it finds, so they have to be on loopback. */
async function withoutTokens() {
  const world = await new World(new Guru().collection("Docs")).serve();
  const { GURU_API_URL, NOTION_API_URL } = world.env;
  rmSync(world.path("config.json"));
  return Object.assign(world, { env: { GURU_API_URL, NOTION_API_URL } });
}

describe("init", () => {
  test("checks the tokens that it is given, and writes its files whatever they are worth", {
    tags: "sweep",
  }, async () => {
    const world = await withoutTokens();
    writeFileSync(world.path(".env"), `GURU_USER=a\nGURU_TOKEN=${GURU_TOKEN}\nNOTION_TOKEN=ntn_mistyped\n`);
    const { code, json } = await world.cli("init", "--json");
    expect([code, json.checks.map(({ status }) => status), kinds(json.warnings)]).toEqual([
      0,
      ["ok", "failed"],
      ["notion-token"],
    ]);
    writeFileSync(world.path(".env"), `GURU_USER=a\nGURU_TOKEN=wrong\nNOTION_TOKEN=${NOTION_TOKEN}\n`);
    expect((await world.cli("init", "--force")).stdout).toMatch(/✗ Guru token.*does not accept.*✓ Notion token/s);
  });

  test("writes a valid config with its schema and a private .env to fill in, and replaces neither", async () => {
    const world = await withoutTokens();
    writeFileSync(world.path(".env"), "GURU_USER=ann@example.com");
    chmodSync(world.path(".env"), 0o644);
    expect(
      (await world.cli("init", "--json", "--parent", world.notion.parentId, "--layout", "database")).json.missing,
    ).toEqual(["GURU_TOKEN", "NOTION_TOKEN"]);
    expect(world.options({ config: undefined })).toMatchObject({
      parent: world.notion.parentId,
      layout: "database",
      restricted: "hold",
      maxPrune: 20,
      guru: { user: "ann@example.com" },
    });
    expect([readFileSync(world.path(".env"), "utf8"), statSync(world.path(".env")).mode & 0o777]).toEqual([
      expect.stringMatching(/API Access[\s\S]*NOTION_TOKEN=\n/),
      0o600,
    ]);
    expect(await world.cli("init")).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  });

  test.each([
    ["is new", undefined],
    ["has every token already", "GURU_USER=a\nGURU_TOKEN=b\nNOTION_TOKEN=c\n"],
  ])("makes a .env private that %s", { tags: "sweep" }, async (_, before) => {
    const world = await withoutTokens();
    if (before) writeFileSync(world.path(".env"), before);
    if (before) chmodSync(world.path(".env"), 0o666);
    expect((await world.cli("init")).code).toBe(0);
    expect([readFileSync(world.path(".env"), "utf8"), statSync(world.path(".env")).mode & 0o777]).toEqual([
      before ?? expect.stringContaining("NOTION_TOKEN=\n"),
      0o600,
    ]);
  });

  test("the schema in the package is the one that the config is checked with", () => {
    expect(JSON.parse(readFileSync("config.schema.json", "utf8"))).toEqual(configJsonSchema());
  });
});

import { chmodSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configJsonSchema } from "../../src/core/config/read.ts";
import { World } from "../support/world.ts";

describe("init", () => {
  test("writes a valid config with its schema and a private .env to fill in, and replaces neither", async () => {
    const world = new World();
    world.env = {};
    writeFileSync(world.path(".env"), "GURU_USER=ann@example.com");
    chmodSync(world.path(".env"), 0o644);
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

  test.each([
    ["is new", undefined],
    ["has every token already", "GURU_USER=a\nGURU_TOKEN=b\nNOTION_TOKEN=c\n"],
  ])("makes a .env private that %s", async (_, before) => {
    const world = new World();
    world.env = {};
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

// @module-tag sweep
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { useBucket } from "../support/bucket.ts";
import { tangled } from "../support/guru.ts";
import { NOTION_TOKEN } from "../support/notion.ts";
import { withAnn } from "../support/rows.ts";
import { World } from "../support/world.ts";

describe("doctor", () => {
  test("--write-test sends every kind of block and request, and leaves nothing", async () => {
    const world = withAnn(tangled(), { fetchImport: fetch });
    const bucket = await useBucket(world, { store: "all" });
    const { code, json } = await (await world.serve()).cli("doctor", "--write-test", "--layout", "database", "--json");
    const { markdown, stagingWorks } = json.writeTest;
    expect([markdown.confirmed, stagingWorks, await bucket.keys()]).toEqual([markdown.pages, true, []]);
    expect([code, json.checks.at(-1).status, world.notion.dump(), readdirSync(world.folder)]).toEqual([
      0,
      "ok",
      [],
      ["config.json", "migrations.log", "write-test.json"],
    ]);
    const sent = world.notion.calls.map(({ text }) => text).join();
    const types =
      "heading_4 to_do quote callout toggle table code divider image video audio pdf file embed bookmark".split(" ");
    const parts = [
      '"after_block"',
      '"link_to_page"',
      '"people":[{',
      '"relation":[{',
      "?q=a+b",
      '"in_trash":false',
      '"multi_part"',
    ];
    expect([...types.map((type) => `"type":"${type}"`), ...parts].filter((part) => !sent.includes(part))).toEqual([]);
    // The sandbox has a route for each request that the tool can send, and no other.
    const source = readdirSync("src/sandbox/notion")
      .map((name) => readFileSync(`src/sandbox/notion/${name}`, "utf8"))
      .join();
    const routes = [...source.matchAll(/"((?:GET|POST|PATCH|DELETE) [^"]+)":/g)].map(([, route]) => route);
    expect(new Set(world.notion.calls.map(({ route }) => route))).toEqual(new Set(routes));
  });

  test("--write-test lists what Notion changed in storing, in a file that names nothing of the user's", async () => {
    const world = await withAnn(tangled()).serve();
    await world.notion.rename(world.notion.root, "Acme's wiki");
    world.notion.alter = { text: (text) => text.replaceAll("...", "…"), link: (url) => url.replaceAll("+b", "%20b") };
    const message = `${world.notion.parentId} of Acme's wiki is closed to ann@acme.com and ${NOTION_TOKEN}.`;
    world.notion.fault = ({ route }) => (route === "PATCH databases/:id" ? { outcome: 400, message } : undefined);
    const { code, stdout } = await world.cli("doctor", "--write-test");
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/refused moving a database[\s\S]*as "Dots…[\s\S]*q=a%20b[\s\S]*write-test\.json/),
    ]);
    const file = readFileSync(world.path("write-test.json"), "utf8");
    expect(JSON.parse(file).changedInStoring).toContainEqual({
      sent: "https://example.com/find?q=a+b;c&next=/d=e",
      stored: "https://example.com/find?q=a%20b;c&next=/d=e",
    });
    expect(file).toContain("refused moving a database");
    expect(file).not.toMatch(/acme|ntn_|guru-test-token|2d4f6a8c/i);
  });

  test("--write-test warns if the Markdown or the bucket will not save requests", async () => {
    const world = withAnn(tangled());
    await useBucket(world, { store: "stage" });
    world.notion.fault = ({ route }) => (route.endsWith("markdown") ? { outcome: 400 } : undefined);
    const { code, json } = await (await world.serve()).cli("doctor", "--write-test", "--json");
    expect([code, json.checks.at(-1)]).toMatchObject([
      0,
      { status: "warning", message: expect.stringMatching(/uploaded directly[\s\S]*Markdown confirmed 0 of/) },
    ]);
    expect(readFileSync(world.path("write-test.json"), "utf8")).not.toContain(world.config.s3.endpoint);
  });

  test.each([
    ["a wiki", true, undefined, "ok", /takes its own owner and verification\. An overdue card is expired/],
    ["a wiki that refuses it", true, /"verification":/, "warning", /did not take its own verification/],
    ["a plain page", false, undefined, "warning", /needs a wiki/],
  ])("--write-test tries Notion's own verification under %s", async (_, isWiki, refused, status, words) => {
    const world = withAnn(tangled());
    if (isWiki) world.env.NOTION_PARENT = world.notion.addWiki("Acme").id;
    else world.config.notionVerification = true;
    world.notion.fault = ({ text }) => (refused?.test(text) ? { outcome: 400 } : undefined);
    const { code, json } = await (await world.serve()).cli("doctor", "--write-test", "--json");
    expect([code, json.checks.at(-1), world.notion.dump()]).toMatchObject([
      0,
      { status, message: expect.stringMatching(words) },
      isWiki ? ["database Acme"] : [],
    ]);
  });

  test("--write-test says what Notion did not take", async () => {
    const world = await new World(tangled()).serve();
    world.notion.fault = ({ text }) => (text.includes("heading_4") ? { outcome: 400 } : undefined);
    expect([(await world.cli("doctor", "--write-test", "--json")).code, world.notion.dump()]).toEqual([1, []]);
  });
});

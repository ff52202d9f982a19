import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { agreed } from "../support/advice.ts";
import { Guru, grid } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const RENAME = { replace: "WidgetPro", with: "Flow" };

function worldWith(content, cleanup?) {
  const world = new World(
    new Guru().collection("Docs").card("A", "Docs", content).collection("Other").card("B", "Other", "<p>WidgetPro</p>"),
  );
  world.config.cleanup = cleanup;
  return world;
}

test.each([
  ["across formatting", "<p>Use Widget<b>Pro</b> <i>now</i></p>", RENAME, "<p>Use Flow <i>now</i></p>", 1],
  [
    "in cells and nested lists",
    `${grid(["WidgetPro", "b"])}<ul><li>a<ul><li>WidgetPro</li></ul></li></ul>`,
    RENAME,
    `${grid(["Flow", "b"])}<ul><li>a<ul><li>Flow</li></ul></li></ul>`,
    2,
  ],
  [
    "not in code",
    "<p><code>WidgetPro</code></p><pre>WidgetPro</pre>",
    RENAME,
    "<p><code>WidgetPro</code></p><pre>WidgetPro</pre>",
    0,
  ],
  ["in code on request", "<pre>WidgetPro</pre>", { ...RENAME, inCode: true }, "<pre>Flow</pre>", 1],
  ["once, and taken literally", "<p>a.b axb</p>", { replace: "a.b", with: "$& a.b" }, "<p>$&amp; a.b axb</p>", 1],
  [
    "to whole blocks alone",
    "<p>Ask&nbsp;<b>us</b> now</p><p>Do Ask us</p>",
    { remove: "Ask us*" },
    "<p>Do Ask us</p>",
    1,
  ],
  [
    "to the start of links",
    '<p><a href="https://old.example/a">x</a></p>',
    { replaceLink: "https://old.example/", with: "https://new.example/d/" },
    '<p><a href="https://new.example/d/a">x</a></p>',
    1,
  ],
])("a rule applies %s", async (_, content, rule, expected, hits) => {
  const [world, plain] = [worldWith(content, [{ ...rule, collections: ["Docs"] }]), worldWith(expected)];
  const { cleanup, warnings } = await world.run("migrate", { full: true });
  await plain.run("migrate");
  expect(world.notion.dump()).toEqual(plain.notion.dump());
  expect([cleanup[0].hits, kinds(warnings).includes("cleanup-unmatched")]).toEqual([hits, hits === 0]);
});

test("a dry run counts the hits, its preview marks them, and the rules are not remembered by it", async () => {
  const world = worldWith("<p>Use WidgetPro</p>");
  world.guru.edit("A", { title: "WidgetPro setup" });
  await world.run("migrate");
  world.config.cleanup = [RENAME];
  expect((await world.run("sync", { dryRun: true, report: true })).cleanup).toEqual([{ ...RENAME, hits: 3 }]);
  const preview = readFileSync(world.path(`report-dry-run/${world.report("report-dry-run").cards[0].preview}`), "utf8");
  expect([preview.match(/<mark[^>]*>(WidgetPro|Flow)</g).length, preview.includes("2 hits")]).toEqual([4, true]);
  world.config.cleanup = undefined;
  expect((await world.run("sync")).writes).toBe(0);
});

describe.each(["pages", "database"])("after a pilot in the %s layout", (layout) => {
  async function piloted() {
    const world = worldWith("<p>Use WidgetPro for this</p><p>Ask us</p>");
    await world.run("migrate", { layout });
    return world;
  }

  test("rules are remembered and leave no obstacle, and [] ends them", async () => {
    const world = await piloted();
    const original = world.notion.dump();
    world.config.cleanup = [RENAME, { remove: "Ask us" }];
    await world.run("sync");
    world.config.cleanup = undefined;
    expect([(await world.run("sync")).writes, (await agreed(world)).ready, world.notion.content("A")]).toEqual([
      0,
      true,
      ["p Use Flow for this"],
    ]);
    world.config.cleanup = [];
    await world.run("sync");
    expect(world.notion.dump()).toEqual(original);
  });

  test.each([
    ["replaced", "Use", "Do use WidgetPro for this", RENAME],
    ["removed", "Ask us", "Ask us or Bo", { remove: "Ask us*" }],
  ])(
    "a block that a person edited, and that is %s, takes the rule or is a conflict, even if it was kept",
    async (_, block, text, rule) => {
      const world = await piloted();
      await world.notion.retype(world.notion.block("A", block), text);
      await world.run("sync", { keep: true });
      world.config.cleanup = [rule];
      const { problems } = await world.finish("sync");
      const outcome = [kinds(problems), world.notion.content("A").filter((line) => /Do use|Bo/.test(line))];
      expect([
        [["conflict"], [`p ${text}`]],
        [[], ["p Do use Flow for this"]],
      ]).toContainEqual(outcome);
    },
  );

  test("a person who has made the same change by hand causes no conflict", async () => {
    const world = await piloted();
    await world.notion.retype(world.notion.block("A", "Use"), "Use Flow for this");
    world.config.cleanup = [RENAME];
    await world.run("sync");
    expect((await agreed(world)).ready).toBe(true);
  });
});

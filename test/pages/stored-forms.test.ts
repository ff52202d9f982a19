import { describe, expect, test } from "vitest";
import { comparableUrl, plainLook } from "../../src/core/blocks/likeness.ts";
import { paragraphs } from "../support/guru.ts";
import { oneCard } from "../support/migrated.ts";
import { deals, sales, worldWithRecords } from "../support/rows.ts";
import { kinds } from "../support/world.ts";

const FORESEEN = {
  text: (text) => text.replaceAll("...", "…").replaceAll("\t", "    "),
  link: (url) => url.replaceAll("+", "%20").replaceAll(";", "%3B"),
};
const UNFORESEEN = {
  text: (text) => text.replaceAll("(c)", "©").replaceAll("...", " etc."),
  link: (url) => url.replace(/\?q.*/, ""),
};
const ODD = ['<p><a href="https://example.com/?q=a+b;c">find</a> it</p>', "wait... (c) now", "<pre>a\tb</pre>"];

const TOKENS = {
  "changes that the tool knows": (world) => Object.assign(world.notion, { alter: FORESEEN }),
  "changes that nobody foresaw": (world) => Object.assign(world.notion, { alter: UNFORESEEN }),
  "a personal token": (world) => Object.assign(world.notion, { alter: FORESEEN }).usePersonalToken(),
};

describe.each(Object.keys(TOKENS))("what Notion changes in storing, with %s,", (name) => {
  test("is no conflict and costs no write, while a person's edit still is one", async () => {
    const world = await oneCard([...ODD, "plain"], TOKENS[name]);
    world.write(...ODD, "changed");
    expect(await world.run("sync", { validate: false })).toMatchObject({ writes: 1, warnings: [] });
    for (const word of ["later", "never"]) {
      world.write(ODD[0], `wait... ${word}`, ODD[2], "changed");
      expect(await world.run("sync", { validate: false })).toMatchObject({ writes: 1, warnings: [] });
    }
    await world.notion.retype(world.block("wait"), "mine");
    world.write(...ODD, "changed");
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
  });

  test.each([false, true])("does not stop a long page after a 502 (saved: %s)", async (saved) => {
    let appends = 0;
    const world = await oneCard([...ODD, paragraphs(249)], (each) => {
      TOKENS[name](each);
      each.notion.fault = ({ route }) =>
        route === "PATCH blocks/:id/children" && appends++ === 0 ? { outcome: 502, html: true, saved } : undefined;
    });
    expect(world.shown()).toHaveLength(252);
    expect((await world.run("sync", { validate: false })).writes).toBe(0);
  });

  test("in a title neither doubles the page after a 504 nor blocks a rename", async () => {
    let creates = 0;
    const world = await oneCard(["text"], (each) => {
      TOKENS[name](each);
      each.guru.edit("Card", { title: "Wait..." });
      each.notion.fault = ({ route }) =>
        route === "POST pages" && creates++ < 2 ? { outcome: 504, saved: true } : undefined;
    });
    world.guru.edit("Card", { title: "Go" });
    await world.run("sync", { validate: false });
    expect(world.notion.tree()).toEqual(["page Docs", "  page Go"]);
  });
});

test("validation warns where only the punctuation changed, and fails where words did until that is kept", async () => {
  const mild = await oneCard(ODD, TOKENS["changes that the tool knows"]);
  expect((await mild.run("validate", { full: true })).warnings).toMatchObject([
    { kind: "changed-in-storing", message: expect.stringContaining("wait…") },
  ]);

  const harsh = await oneCard(ODD, TOKENS["changes that nobody foresaw"]);
  expect(kinds((await harsh.finish("validate")).problems)).toEqual(["link-differs", "text-differs"]);
  await harsh.run("sync", { keep: ["Card"] });
  await harsh.run("validate", { full: true });
});

test.each([
  ["?q=a+b", "?q=a%20b", true],
  ["?a=b;c=/d", "?a=b%3Bc%3D%2fd", true],
  ["?q=100%", "?q=100%25", true],
  ["?q=a+b", "?q=a%2Bb", false],
  ["?a=b&c", "?a=b%26c", false],
  ["?q=%E8", "?q=%E9", false],
])("the queries %s and %s are the same: %s", (a, b, same) => {
  expect(comparableUrl(`https://example.com/${a}`) === comparableUrl(`https://example.com/${b}`)).toBe(same);
});

test("an empty status that reads back as the first option is nobody's edit, and no difference", async () => {
  const world = worldWithRecords(
    sales("<p>No stage</p>"),
    deals({ Stage: { type: "status", options: ["Lead", "Won"] } }),
  );
  world.notion.rewrite = (reply) => {
    for (const { properties } of reply.results ?? [reply])
      if (properties?.Stage?.status === null) properties.Stage.status = { name: "Lead" };
  };
  await world.run("migrate", { full: true });
  world.guru.edit("Deal", { content: "<p>Stage: Won</p>" });
  await world.run("sync");
  expect(world.notion.row("Deal").Stage).toBe("Won");
});

test.each([
  ["a -> b", "a → b", true],
  ['"a" -- b', "“a” — b", true],
  ["a b", "ab", false],
  ["a\nb", "a b", false],
  ["a, b", "a b", false],
  ["1.5", "1,5", false],
  ["at -5", "at +5", false],
  ["$5", "€5", false],
  ["✅", "❌", false],
  ["a < b", "a > b", false],
  ["a && b", "a || b", false],
  ["5 * 2", "5 / 2", false],
  ["--force", "-force", false],
  ["10²", "102", false],
  ["Stop!", "Stop?", false],
  ["ﬁne\u00a0１", "fine 1", true],
])("%j and %j have the same look: %s", (a, b, same) => {
  expect(plainLook(a) === plainLook(b)).toBe(same);
});

test("a change reaches the right block of a long page that Notion has altered throughout, after a person deleted one", async () => {
  const lines = Array.from({ length: 520 }, (_, index) => `line ${index}...`);
  const world = await oneCard(lines, TOKENS["changes that nobody foresaw"]);
  await world.notion.trash(world.block("line 3 "));
  world.write(...lines.with(500, "changed"));
  await world.run("sync", { validate: false });
  expect(world.shown()).toEqual(lines.with(500, "changed").toSpliced(3, 1).map(UNFORESEEN.text));
});

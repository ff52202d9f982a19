import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { rewriteLinks } from "../../src/operations/rewrite-links.ts";
import { openState } from "../../src/state/index.ts";
import { cardUrl, idOf, shortIdOf } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { kinds } from "../support/world.ts";

async function rewriter() {
  const world = await migratedWorld(twoCollections().card("P", "X", "", { private: true }));
  const pageUrl = (title) => `https://app.notion.com/p/${world.notion.page(title).id.replaceAll("-", "")}`;
  const rewrite = (bytes) => {
    writeFileSync(world.path("file"), bytes);
    const state = openState(world.path("migrations.db"), "read");
    rewriteLinks(state, [world.path("file")], true);
    state.close();
    return readFileSync(world.path("file"));
  };
  return { world, pageUrl, rewrite };
}

const A = `https://app.getguru.com/card/${shortIdOf("A")}`;

test("every form of address is found, and ends where its surroundings go on", async () => {
  const { pageUrl, rewrite } = await rewriter();
  const addresses = {
    A: [
      A,
      `${A}/Some-title`,
      `${A}/Über-uns`,
      `${A}/返金-規定?activeCard=${idOf("A")}`,
      `${A}/v1.2-notes`,
      A.replace("https://", ""),
      A.replace("https://app.getguru", "HTTP://App.GetGuru"),
      `https://app.getguru.com/card/${idOf("A").toUpperCase()}`,
      `https://app.getguru.com/#/facts/${idOf("A")}`,
      `https://app.getguru.com/card/${A}/Title`,
      `https://app.getguru.com/folders/${shortIdOf("Y")}/Y?q=1&amp;activeCard=${idOf("A")}#`,
    ],
    X: [`https://app.getguru.com/boards/${shortIdOf("X")}/Old`],
    Docs: [`https://app.getguru.com/collections/${shortIdOf("Docs")}/Docs`],
  };
  const surroundings = [
    "See @.",
    "(@)",
    "a,@,b",
    "a;@;b",
    '"@"',
    "'@'",
    "<a href=@>",
    "&quot;@&quot;",
    "@&nbsp;x",
    "“@”",
    "@?",
    "@\\n",
    "<@|label>",
    "@。次",
    "<!--@--><p>",
    "_@_",
    "~~@~~",
    "**@**",
    "@.Then",
    "@.then",
    "@—never",
    "@(x)",
    "@…",
    "@,@",
  ];
  for (const [title, forms] of Object.entries(addresses)) {
    const text = (address) => surroundings.map((each) => each.replaceAll("@", address)).join("\n");
    for (const form of forms) expect(rewrite(text(form)).toString()).toBe(text(pageUrl(title)));
  }
  expect(rewrite(`${A}/Title を見て ${A}/Titleを見て`).toString()).toBe(`${pageUrl("A")} を見て ${pageUrl("A")}を見て`);
});

test("a title that the sentence could run on from ends where the card's own does, and else the address stays", async () => {
  const { world, pageUrl, rewrite } = await rewriter();
  world.guru.edit("A", { title: "返金 規定" }).edit("B", { title: "Q & A" });
  await world.run("sync");
  const [a, b, B] = [pageUrl("返金 規定"), pageUrl("Q & A"), A.replace(shortIdOf("A"), shortIdOf("B"))];
  const cases = [
    [`詳細は${A}/返金-規定を見て。`, `詳細は${a}を見て。`],
    [`${A}/返金-規定`, a],
    [`${B}/Q--A now`, `${b} now`],
    [`${B}/Q--A--never`, `${b}--never`],
    [`${B}/Old-title- now`, `${b} now`],
    [`${B}/Q-A/or/else`, `${b}/or/else`],
    [`<a href="${A}/古い題">`, `<a href="${a}">`],
    [`${A}/古い題を見て`],
    [`${B}/Old--never`],
  ];
  for (const [text, result = text] of cases) expect(rewrite(text).toString()).toBe(result);
});

test("a long file has each of its addresses replaced and its lines counted, wherever its pieces end", async () => {
  const { world, pageUrl } = await rewriter();
  const file = (url) => Array.from({ length: 3000 }, (_, index) => `${"да ".repeat(index % 7)}${url}\r\n`).join("");
  writeFileSync(world.path("long.txt"), file(cardUrl("A")));
  const state = openState(world.path("migrations.db"), "read");
  const [{ links }] = rewriteLinks(state, [world.path("long.txt")], true).files;
  state.close();
  expect(links.map(({ line }) => line)).toEqual(Array.from({ length: 3000 }, (_, index) => index + 1));
  expect(readFileSync(world.path("long.txt"), "utf8")).toBe(file(pageUrl("A")));
});

test("an address keeps the escapes of its file", async () => {
  const { pageUrl, rewrite } = await rewriter();
  for (const spell of [
    (url) => JSON.stringify({ url }).replaceAll("/", "\\/"),
    (url) => `https://safe.example/?url=${encodeURIComponent(url)}&x=1`,
  ])
    expect(rewrite(spell(cardUrl("A"))).toString()).toBe(spell(pageUrl("A")));
});

test.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be", "windows-1252", "koi8-r"])(
  "every other byte stays, in %s",
  async (encoding) => {
    const { pageUrl, rewrite } = await rewriter();
    for (const mark of encoding.startsWith("utf") ? ["\ufeff", ...(encoding.includes("32") ? [] : [""])] : [""]) {
      const file = (url) => iconv.encode(`${mark}Grüße € 😀 да\r\n${url}\r“${url}”\n\n`, encoding);
      expect(rewrite(file(cardUrl("A")))).toEqual(file(pageUrl("A")));
    }
  },
);

test("bytes that are no text in any encoding stay too", async () => {
  const { pageUrl, rewrite } = await rewriter();
  const noise = fc.uint8Array({ min: 9, maxLength: 40 });
  fc.assert(
    fc.property(noise, noise, (before, after) => {
      const file = (url) => Buffer.concat([Buffer.from("x\0"), before, Buffer.from(` ${url} `), after]);
      expect(rewrite(file(cardUrl("A")))).toEqual(file(pageUrl("A")));
    }),
    { seed: 12, numRuns: 200 },
  );
});

test("the command needs the state alone, changes nothing without --write, and lists what it does not know", async () => {
  const { world, pageUrl } = await rewriter();
  const others = `${cardUrl("P")}\r\n${cardUrl("Gone")} https://app.getguru.com/page/1 https://help.getguru.com/a https://app.getguru.com.example/card/x`;
  writeFileSync(world.path("real.txt"), `${cardUrl("A")}\r\n${others}`);
  chmodSync(world.path("real.txt"), 0o640);
  symlinkSync("real.txt", world.path("macros.txt"));
  writeFileSync(world.path("sheet.xlsx"), `PK\x03\x04${cardUrl("A")}`);
  world.env = {};
  const { code, json } = await world.cli("rewrite-links", "macros.txt", "--json");
  expect([code, json.files[0].unknown.map(({ line }) => line), kinds(json.warnings)]).toEqual([
    0,
    [2, 3, 3],
    Array(3).fill("guru-link"),
  ]);
  expect((await world.cli("rewrite-links", "macros.txt", "none.txt", "--write")).code).toBe(2);
  expect(readFileSync(world.path("real.txt"), "utf8")).toContain(cardUrl("A"));

  const written = await world.cli("rewrite-links", "sheet.xlsx", "macros.txt", "--write");
  expect([written.code, written.stdout]).toEqual([
    1,
    expect.stringMatching(/left out \(private\).*sheet.xlsx was left as it is/s),
  ]);
  expect(readFileSync(world.path("real.txt"), "utf8")).toBe(`${pageUrl("A")}\r\n${others}`);
  expect([lstatSync(world.path("macros.txt")).isSymbolicLink(), statSync(world.path("real.txt")).mode & 0o777]).toEqual(
    [true, 0o640],
  );
});

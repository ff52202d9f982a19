import { expect, test } from "vitest";
import { countChunks, firstChunk, openingBlocks } from "../../../src/core/blocks/chunks.ts";
import { convertCard } from "../../../src/transform/html/index.ts";
import { lostWords } from "../../../src/transform/html/loss-check.ts";
import { sourceWords } from "../../../src/transform/html/source-words.ts";
import { Guru, paragraphs } from "../../support/guru.ts";
import { World } from "../../support/world.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const runs = (count) => times(count, (index) => (index % 2 ? `<b>w${index}</b> ` : `w${index} `));
const links = (count) =>
  times(count, (index) => `<a href="https://example.com/${"x".repeat(1900)}${index}">w${index}</a>`);

const CONTENTS = {
  "many runs": runs(450),
  "long text": "語".repeat(250_000),
  "heavy links": links(99),
  "long emoji": `x${"😀".repeat(3000)}`,
};
const PLACES = {
  paragraph: (inner) => `<p>${inner}</p>`,
  heading: (inner) => `<h2>${inner}</h2>`,
  "deep item": (inner) => `<ul><li>a</li><ul><li>b</li><ul><li>${inner}</li></ul></ul></ul>`,
  summary: (inner) => `<details><summary>${inner}</summary><p>c</p></details>`,
  code: (inner) => `<pre>${inner}</pre>`,
  cells: (inner) => `<table><tr><td>${inner}</td><td>${inner}</td><td>${inner}</td></tr><tr><td>z</td></tr></table>`,
};

test.each(Object.keys(PLACES))("content past every limit arrives whole in a %s", { tags: "sweep" }, async (place) => {
  const guru = new Guru().collection("Docs");
  for (const [name, content] of Object.entries(CONTENTS)) guru.card(name, "Docs", PLACES[place](content));
  const world = new World(guru);
  const { calls } = await world.run("migrate");
  expect(calls.filter(({ status }) => status !== 200)).toEqual([]);
  const copies = place === "cells" ? 3 : 1;
  const count = (title, pattern) => world.notion.content(title).join("").match(pattern).length;
  expect([
    count("many runs", /w\d+/g),
    count("long text", /語/g),
    count("heavy links", /example/g),
    count("long emoji", /😀/g),
  ]).toEqual([450, 250_000, 99, 3000].map((each) => each * copies));
});

test("a table of 130 columns and 250 rows arrives with its cells in order", { tags: "sweep" }, async () => {
  const world = new World(
    new Guru()
      .collection("Docs")
      .card(
        "Wide",
        "Docs",
        `<table>${times(250, (row) => `<tr>${times(130, (column) => `<td>c${row * 130 + column}</td>`)}</tr>`)}</table>`,
      ),
  );
  await world.run("migrate");
  expect(world.notion.content("Wide").join(" ").match(/c\d+/g).join()).toBe(
    times(32_500, (index) => `c${index},`).slice(0, -1),
  );
});

test("a chunk holds 100 top blocks, and three levels", () => {
  const { blocks } = convertCard(
    `<ul><li>a</li><ul><li>b</li><li>c</li><ul><li>d</li><ul><li>e</li></ul></ul></ul></ul>${paragraphs(150)}`,
  );
  const chunk = firstChunk(blocks);
  expect([chunk.length, chunk[0].sent.children.length, chunk[0].later.length, countChunks(blocks)]).toEqual([
    100, 1, 1, 3,
  ]);
  expect(openingBlocks(blocks)).toEqual([]);
});

test.each([
  ["card-too-deep", `${"<div>".repeat(100_000)}a`],
  ["card-too-deep", `${"<b>".repeat(500)}a${"</b>".repeat(500)}`],
  ["card-too-deep", `${">".repeat(50_000)} a`],
  ["card-too-large", `<p>${"a ".repeat(4_000_000)}</p>`],
  ["card-too-large", "<p>a</p>".repeat(100_001)],
  ["card-too-large", `<p>a${"</b>".repeat(100_001)}`],
  ["card-too-large", `# a\n\n${"b\n".repeat(100_001)}`],
  ["card-too-large", `<style>p{color:red}</style>${"<p>a</p>".repeat(50_001)}`],
  ["card-too-large", `<style>${"a{}".repeat(100_001)}</style><p>a</p>`],
])("a card past the stated limits is refused as %s, with a note", (kind, source) => {
  const { blocks, findings } = convertCard(source, { originalUrl: "https://app.getguru.com/card/a" });
  expect(findings).toMatchObject([{ severity: "problem", kind }]);
  expect(blocks).toMatchObject([{ type: "callout" }]);
  expect(blocks[0].text.at(-1).url).toBe("https://app.getguru.com/card/a");
});

test("a code block with 300,000 blank lines converts", () => {
  const { blocks, findings } = convertCard(`<pre>${"\n ".repeat(300_000)}<span>last</span></pre>`);
  expect(blocks.at(-1).text.at(-1).text).toMatch(/last$/);
  expect(findings.filter(({ severity }) => severity === "problem")).toEqual([]);
});

test("the names that Guru's editor gives its elements change nothing, unless a style sheet refers to them", () => {
  const card = '<p class="ghq-card-content__paragraph" data-ghq-card-content-type="paragraph" id="a">b</p>';
  expect(convertCard(card)).toEqual(convertCard('<p id="a">b</p>'));
  const styled = convertCard(`<style>.ghq-card-content__paragraph{font-weight:bold}</style>${card}`);
  expect(styled.blocks).toMatchObject([{ text: [{ text: "b", bold: true }] }]);
});

test.each([
  ["a missing word", ["one three"], ["two"]],
  ["a word out of order", ["two one three"], ["two"]],
  ["two lines glued together", ["one twothree"], ["three"]],
  ["nothing, where markers were added", ["1. one two", "• three"], []],
])("the loss check finds %s", (_, lines, lost) => {
  const blocks = lines.map((text) => ({ type: "paragraph", text: [{ text }] }));
  expect(lostWords(sourceWords("<p>one <b>two</b></p><p>three</p>", "html"), blocks)).toEqual(lost);
});

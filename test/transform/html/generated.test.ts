import fc from "fast-check";
import { expect, test } from "vitest";
import { firstChunk } from "../../../src/core/blocks/chunks.ts";
import { unfold } from "../../../src/core/blocks/layouts.ts";
import { flatten, ownText } from "../../../src/core/blocks/tree.ts";
import { convertCard, convertFolded } from "../../../src/transform/html/index.ts";
import { Guru } from "../../support/guru.ts";
import { World } from "../../support/world.ts";

const SEED = Number(process.env.SEED ?? 20_261_220);
const RUNS = Number(process.env.RUNS ?? 1);

const OPENINGS = [
  ...`p div h1 h3 h5 ul ul ol li li li blockquote details summary table tbody tr tr td td th caption pre code b i u span font dl dd figure x-y noscript select option video`.split(
    " ",
  ),
  'ol start="3"',
  'td colspan="2" rowspan="2"',
  'section data-ghq-color="red"',
  'span style="color:red"',
  'a href="https://example.com/"',
  'a href="nowhere"',
  'a href="#here"',
  'p id="here"',
  'div style="background:pink"',
  'div style="white-space:pre;font-family:monospace"',
  'table role="presentation"',
  "figcaption",
  "q",
  'a href="https://app.getguru.com/card/abc/T"',
  'a href="https://content.api.getguru.com/files/view/1"',
];
const LEAVES = [
  "WORD",
  "WORD",
  "WORD",
  " WORD ",
  "WORD WORD",
  "<br>",
  "<hr>",
  '<input type="checkbox">',
  "<style>b{color:red}</style>",
  '<img src="https://example.com/a.png">',
  '<img width="9" src="https://example.com/i.png">',
  '<iframe src="https://example.com/"></iframe>',
  "<!-- c -->",
  " ",
];
const closing = (opening) => `</${opening.split(" ")[0]}>`;

const { element: wellFormed } = fc.letrec((tie) => ({
  node: fc.oneof({ maxDepth: 7 }, fc.constantFrom(...LEAVES), tie("element")),
  element: fc
    .tuple(fc.constantFrom(...OPENINGS), fc.array(tie("node"), { maxLength: 5 }))
    .map(([opening, inner]) => `<${opening}>${inner.join("")}${closing(opening)}`),
}));
const soup = fc
  .array(
    fc.constantFrom(
      ...OPENINGS.map((each) => `<${each}>`),
      ...OPENINGS.map(closing),
      ...LEAVES,
      ...LEAVES,
      ...LEAVES,
      "< ",
      "&",
      "<br/ >",
      "</br>",
      "<iframe/>",
      '<a href="x>',
      "<svg>",
      "<button>",
      "<textarea>",
    ),
    { maxLength: 60, size: "max" },
  )
  .map((parts) => parts.join(""));

/** Lists, toggles and tables that are wide and deep enough to need several requests. */
const { block: large } = fc.letrec((tie) => ({
  blocks: fc
    .tuple(fc.array(tie("block"), { maxLength: 3 }), fc.constantFrom(0, 0, 1, 40, 120))
    .map(([inner, count]) => inner.join("") + "<p>WORD</p>".repeat(count)),
  block: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(1, 2, 130).map((rows) => `<table>${"<tr><td>WORD</td><td>WORD</td></tr>".repeat(rows)}</table>`),
    tie("blocks").map((inner) => `<ul><li>WORD${inner}</li></ul>`),
    tie("blocks").map((inner) => `<details><summary>WORD</summary>${inner}</details>`),
  ),
}));

/** Gives each word a number of its own. */
function numbered(html) {
  let count = 0;
  const source = html.replaceAll("WORD", () => `w${count++}x`);
  return { source, words: Array.from({ length: count }, (_, index) => `w${index}x`) };
}

/** A file's name stands in the text and in its block, so only the first of each word counts. */
const firstOfEach = (text) => [...new Set(text.match(/w\d+x/g))];

test.each([
  ["well-formed", wellFormed],
  ["broken", soup],
])("no word of %s HTML is lost or reordered", (_, arbitrary) => {
  const property = fc.property(arbitrary, (html) => {
    const { source, words } = numbered(html);
    const { blocks, findings } = convertFolded(source, { format: "html" });
    expect(findings.filter(({ severity }) => severity === "problem")).toEqual([]);
    const wordsIn = (shown) =>
      firstOfEach(
        flatten(shown)
          .map((block) => `${block.label} ${ownText(block)}`.normalize("NFKC"))
          .join(" "),
      );
    expect(wordsIn(unfold(blocks, () => true))).toEqual(words);
    // Columns are read downwards, which is another order than that of the rows.
    expect(wordsIn(unfold(blocks)).sort()).toEqual(words.toSorted());
  });
  fc.assert(property, { seed: SEED, numRuns: 1500 * RUNS });
});

function reassemble(blocks) {
  const whole = [];
  while (whole.length < blocks.length) {
    for (const { sent, later } of firstChunk(blocks.slice(whole.length))) {
      const children = [...(sent.children ?? []), ...reassemble(later)];
      whole.push({ ...sent, children: children.length > 0 ? children : undefined });
    }
  }
  return whole;
}

test("the chunks of a tree add up to the tree", () => {
  const property = fc.property(large, (html) => {
    const { blocks } = convertCard(numbered(html).source);
    expect(reassemble(blocks)).toEqual(blocks);
  });
  fc.assert(property, { seed: SEED, numRuns: 40 * RUNS });
});

test("the sandbox accepts every chunk, and holds every word afterwards", { tags: "sweep" }, async () => {
  const sample = (arbitrary, count) => fc.sample(arbitrary, { seed: SEED, numRuns: count * RUNS });
  const cards = [...sample(wellFormed, 100), ...sample(soup, 100), ...sample(large, 15)].map((html) =>
    numbered(`<p class="ghq-card-content__paragraph"></p>${html}`),
  );
  const guru = new Guru().collection("Docs");
  guru.files.set("1", { contentType: "text/plain", bytes: () => [Buffer.from("notes")] });
  for (const [index, { source }] of cards.entries()) guru.card(`Card ${index}`, "Docs", source);
  const world = new World(guru);
  const { calls } = await world.run("migrate", { full: true });
  expect(calls.filter(({ status }) => status !== 200)).toEqual([]);
  for (const [index, { words }] of cards.entries()) {
    // One upload serves all the cards, under the name that the first gave it.
    expect(
      firstOfEach(
        world.notion
          .content(`Card ${index}`)
          .join(" ")
          .replace(/<[^<>]*\.txt>/g, ""),
      ).sort(),
    ).toEqual(words.toSorted());
  }
});

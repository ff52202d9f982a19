// Chromium says what a reader sees of a card. It shares no code and no assumption with the converter.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { unfold } from "../../../src/core/blocks/layouts.ts";
import { flatten, ownText } from "../../../src/core/blocks/tree.ts";
import { convertFolded } from "../../../src/transform/html/index.ts";
import { CHROMIUM, launch } from "../../support/browser.ts";

const SEED = Number(process.env.SEED ?? 20_261_230);
const RUNS = Number(process.env.RUNS ?? 1);

/** In these the converter shows on purpose something else than the letters that the browser has. */
const SHOWN_OTHERWISE = /^(symbol-fonts|code-line-numbers|code-toolbar|math)\/|icons\.html|large-initial|svg/;

const OPENINGS = [
  ..."p div h2 blockquote pre b i span span span label button".split(" "),
  'a href="https://example.com/"',
  ...["block", "flex", "grid", "inline-flex", "inline-block", "list-item", "table-row", "table-cell", "contents"].map(
    (display) => `span style="display:${display}"`,
  ),
  'div style="display:flex"',
  'b style="display:none"',
  'span style="float:right"',
  'span style="position:absolute"',
  'span style="visibility:hidden"',
  'span class="own-line"',
];
const SHEET = "<style>.own-line{display:block}</style>";

const { card } = fc.letrec((tie) => ({
  card: fc.array(tie("node"), { minLength: 1, maxLength: 3 }).map((nodes) => nodes.join("")),
  element: fc
    .tuple(fc.constantFrom(...OPENINGS), tie("card"))
    .map(([tag, inner]) => `<${tag}>${inner}</${tag.split(" ")[0]}>`),
  node: fc.oneof(
    { maxDepth: 4 },
    { arbitrary: fc.constantFrom("WORD", "WORD", "WORD", " WORD", "WORD ", "<br>"), weight: 6 },
    { arbitrary: tie("element"), weight: 8 },
    fc.tuple(tie("card"), tie("card")).map(([a, b]) => `<ul><li>${a}</li><li>${b}</li></ul>`),
    fc.tuple(tie("card"), tie("card")).map(([a, b]) => `<table><tr><td>${a}</td><td>${b}</td></tr></table>`),
  ),
}));

const wordsOf = (text) => text.normalize("NFKC").match(/[\p{L}\p{N}]+/gu) ?? [];

function convertedWords(html) {
  const { blocks } = convertFolded(html, { format: "html" });
  return flatten(unfold(blocks, () => true)).flatMap((block) => wordsOf(`${block.label ?? ""} ${ownText(block)}`));
}

/** Returns the browser's first word that the converter lacks, or has joined to a neighbour. It may part words further. */
function firstFault(seen, converted) {
  let at = 0;
  return seen.find((word) => {
    for (; at < converted.length; at++) {
      let [joined, end] = ["", at];
      while (end < converted.length && word.startsWith(joined + converted[end])) joined += converted[end++];
      if (joined !== word) continue;
      at = end;
      return false;
    }
    return true;
  });
}

test("the comparison notices a lost word and two joined ones, and allows a marker or a further break", () => {
  const faults = [
    ["10", "people"],
    ["105", "people"],
    ["1", "10", "5", "peo", "ple"],
  ].map((converted) => firstFault(["10", "5", "people"], converted));
  expect(faults).toEqual(["5", "10", undefined]);
});

describe.skipIf(!CHROMIUM)("the words that Chromium shows stay, and stay apart", () => {
  async function faultsIn(sources) {
    const browser = await launch();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.route("**", (route) => route.abort());
    const read = (all) =>
      all.map((html) => {
        document.body.innerHTML = html;
        for (const details of document.querySelectorAll("details")) details.open = true;
        // biome-ignore lint/performance/useDomNodeTextContent: only this knows what the layout shows and sets apart
        return document.body.innerText;
      });
    const texts = await page.evaluate(read, sources);
    return sources.flatMap((source, index) => {
      const word = firstFault(wordsOf(texts[index]), convertedWords(source));
      return word ? { word, source } : [];
    });
  }

  test("in the cases", async () => {
    const paths = readdirSync("test/cases", { recursive: true })
      .map((path) => path.replaceAll("\\", "/"))
      .filter((path) => path.endsWith(".html") && !SHOWN_OTHERWISE.test(path));
    expect(paths.length).toBeGreaterThan(50);
    expect(await faultsIn(paths.map((path) => readFileSync(`test/cases/${path}`, "utf8")))).toEqual([]);
  });

  test("in generated cards", async () => {
    // A browser takes a link within a link apart, and a button in a block of code is left out on purpose.
    const usual = card.filter((html) => !/<a (?:(?!<\/a>).)*<a |<pre>.*<button>/.test(html));
    const sources = fc.sample(usual, { seed: SEED, numRuns: 400 * RUNS }).map((html) => {
      let count = 0;
      return SHEET + html.replaceAll("WORD", () => `w${count++}x`);
    });
    const faults = await faultsIn(sources);
    expect(faults.sort((a, b) => a.source.length - b.source.length).slice(0, 5)).toEqual([]);
  });
});

// Each folder in test/cases is one kind of fault, with invented inputs that once had it. Its expected.json is
// model-labelled: it has the blocks of each input, and then its warnings, each after a "!".
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { toNotionBlocks } from "../../../src/operations/convert.ts";
import { convertCard } from "../../../src/transform/html/index.ts";
import { Guru, png } from "../../support/guru.ts";
import { outline } from "../../support/outline.ts";
import { kinds, World } from "../../support/world.ts";

const FOLDER = "test/cases";
const FORMATS = { md: "markdown", html: "html" };
const read = (path) => readFileSync(`${FOLDER}/${path}`, "utf8");
const inputsOf = (kind) => readdirSync(`${FOLDER}/${kind}`).filter((name) => name !== "expected.json");

describe.each(readdirSync(FOLDER))("%s", (kind) => {
  test.each(inputsOf(kind))("%s", (name) => {
    const { blocks, findings } = convertCard(read(`${kind}/${name}`), { format: FORMATS[name.split(".").at(-1)] });
    const lines = outline(blocks).map((line) => line.replace(/embedded:\w+/, "embedded"));
    expect([...lines, ...findings.map((each) => `! ${each.kind}`)]).toEqual(
      JSON.parse(read(`${kind}/expected.json`))[name],
    );
  });
});

test.each([
  ["picture-becomes-bookmark/docs.html", /--copy-outside-pictures/],
  ["picture-becomes-bookmark/zendesk.html", /--copy-outside-pictures/],
  ["old-guru-links/page.html", /ends with the account/],
])("convert warns of %s as a migration does", (path, message) => {
  expect(toNotionBlocks(read(path)).warnings).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test("a link whose filter hides all but its host is known to lead into Guru", () => {
  const { warnings } = toNotionBlocks('<a href="https://protect-eu.mimecast.com/s/x?domain=app.getguru.com">a</a>');
  expect(warnings).toMatchObject([{ kind: "guru-link" }]);
});

test("the warning of hidden text quotes it within its sentence", () => {
  expect(toNotionBlocks("<p>a</p><p hidden>Old price.</p>").warnings).toEqual([
    { kind: "hidden-text", message: 'The card hides "Old price." from its readers, so that is left out.' },
  ]);
});

test("all of them arrive, pass a full validation, and have their links within the page", async () => {
  const guru = new Guru()
    .collection("Docs")
    .card("Guide", "Docs", "<p>a</p>", { id: "11111111-2222-4333-8444-555555555551" })
    .unfile("Guide");
  guru.files.set("four", { contentType: "image/png", bytes: () => [png("four")] });
  for (const kind of readdirSync(FOLDER))
    for (const name of inputsOf(kind)) guru.card(`${kind}/${name}`, "Docs", read(`${kind}/${name}`));
  const world = new World(guru);
  const { calls, warnings } = await world.run("migrate", { full: true });
  expect(calls.filter(({ status }) => status !== 200)).toEqual([]);
  expect(kinds(warnings)).not.toContain("dead-section-link");
  expect(world.notion.content("old-guru-links/facts.md")).toEqual(["p See [@](page Guide) first."]);
  const [, links, first, , second] = world.notion.page("in-page-links/second-heading.md").children;
  expect(links.json.match(/#\w{32}/g)).toEqual([first, second].map(({ id }) => `#${id.replaceAll("-", "")}`));
});

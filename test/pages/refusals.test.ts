import { expect, test } from "vitest";
import { Guru, idOf, paragraphs, tangled } from "../support/guru.ts";
import { cleanDump, kinds, World } from "../support/world.ts";

const NOTE = "⚠️ Notion refused a block that stood here. [See the original](guru)";
const REFUSALS = { "a 400": { outcome: 400 }, "a 413": { outcome: 413 }, "the firewall": { outcome: 403, html: true } };

function refusing(content, fault = REFUSALS["the firewall"], fields = {}) {
  const world = new World(new Guru().collection("Docs").card("A", "Docs", content, fields).card("B", "Docs"));
  world.notion.fault = ({ text }) => (text.includes("poison") ? fault : undefined);
  return world;
}

test.each(Object.keys(REFUSALS))("%s costs the one block, and is reported until it is mended", async (name) => {
  const world = refusing(
    `${paragraphs(130)}<ul><li>a</li><ul><li>poison</li><ul><li>b</li></ul></ul></ul><p>end</p>`,
    REFUSALS[name],
  );
  const expected = { problems: [{ cardId: idOf("A"), kind: "block-refused" }] };
  expect(await world.finish("migrate")).toMatchObject(expected);
  expect(world.notion.content("A").slice(129)).toEqual(["p line 129", "- a", `  - ${NOTE}`, "    - b", "p end"]);
  expect(await world.finish("migrate")).toMatchObject({ ...expected, writes: 0 });
  world.notion.fault = () => undefined;
  await world.run("sync", { force: true });
  expect(world.notion.content("A")[131]).toBe("  - poison");
});

test("a refused row costs that row, also when it is the first", async () => {
  const world = refusing("<table><tr><td>poison</td><td>a</td></tr><tr><td>b</td><td>c</td></tr></table>");
  await world.finish("migrate");
  expect(world.notion.content("A")).toEqual(["table", `  row ${NOTE.replace("block", "table row")} |`, "  row b | c"]);
});

test("a refused link becomes text, and the other links stay", async () => {
  const world = refusing('<p><a href="https://example.com/">good</a> <a href="tel:1">bad</a></p>');
  world.notion.fault = ({ text }) =>
    text.includes('"url":"tel:') ? { outcome: 400, message: "Invalid URL for link." } : undefined;
  const { warnings } = await world.run("migrate");
  expect([world.notion.content("A"), kinds(warnings)]).toEqual([
    ["p [good](https://example.com/) bad (tel:1)"],
    ["block-simplified"],
  ]);
});

test("a refused embed becomes a link", async () => {
  const world = refusing('<iframe src="https://example.com/e"></iframe>');
  world.notion.fault = ({ text }) => (text.includes('"embed"') ? { outcome: 400 } : undefined);
  await world.run("migrate");
  expect(world.notion.content("A")).toEqual(["p [https://example.com/e](https://example.com/e)"]);
});

test("a refused title or tag costs no content", async () => {
  const world = refusing("<p>text</p>", undefined, { title: "poison", tags: ["poison"] });
  expect(kinds((await world.finish("migrate")).problems).sort()).toEqual(["block-refused", "title-refused"]);
  expect(world.notion.content("Untitled")).toEqual(["p text"]);
});

test("an edit that is refused costs the edited block", async () => {
  const world = refusing("<p>a</p><p>b</p>");
  await world.run("migrate");
  world.guru.edit("A", { content: "<p>poison</p><p>c</p>", title: "More poison" });
  expect(kinds((await world.finish("sync")).problems).sort()).toEqual(["block-refused", "title-refused"]);
  expect(world.notion.content("Untitled")).toEqual([`p ${NOTE}`, "p c"]);
});

test.each([
  ["block-quota", { outcome: 403, data: { block_limit: "block_creation" } }],
  ["notion-blocked", { outcome: 429, data: { rate_limit_reason: "public_api_request_blocked" } }],
  ["notion-blocked", { outcome: 403, html: true }],
  ["notion-capability", { outcome: 403 }],
  ["notion-token", { outcome: 401 }],
])("%s stops the run, which resumes later", async (kind, fault) => {
  const world = new World(tangled());
  world.notion.fault = ({ writes }) => (writes && world.notion.calls.length > 9 ? fault : undefined);
  expect((await world.attempt("migrate")).error.kind).toBe(kind);
  world.notion.fault = () => undefined;
  await world.run("migrate");
  expect(world.notion.dump()).toEqual(await cleanDump(tangled()));
});

import { describe, expect, test } from "vitest";
import { parseMarkdown } from "../../src/validate/markdown/parse-blocks.ts";
import { fileUrl, Guru, idOf } from "../support/guru.ts";
import { serve } from "../support/servers.ts";
import { closing, kinds, World } from "../support/world.ts";

const nested = (word) => `<ul><li>${word}</li><ul><li><b>under</b> ${word}</li></ul></ul>`;
const PAGE = `${["a", "b", "c"].map(nested).join("")}<h2>Costs: $5 [net]</h2><p><img src="${fileUrl("picture")}"></p>`;
const isMarkdown = ({ route }) => route.endsWith("markdown");

async function written(count, content = PAGE) {
  const guru = new Guru().collection("Docs").upload("picture").upload("notes", "text");
  for (let index = 0; index < count; index++) guru.card(`C${index}`, "Docs", content);
  const world = new World(guru);
  await world.run("migrate", { validate: false });
  return world;
}

const garbled = (change) => (notion) => {
  notion.rewrite = (reply) => reply.object === "page_markdown" && Object.assign(reply, change(reply));
};
const respelt = (pattern, text) => garbled(({ markdown }) => ({ markdown: markdown.replace(pattern, text) }));
const failing = (fault) => (notion) => {
  notion.fault = (call) => (isMarkdown(call) ? fault : undefined);
};

/** Changes a block as a fault of Notion's would, without naming an editor. */
function damage(node, from, to) {
  node.json = node.json.replace(from, to);
}

test("migrate reads every page that it wrote in one request each, and the verdict says how", {
  tags: "sweep",
}, async () => {
  const world = await written(70);
  const { validation, calls } = await world.run("migrate", { report: true });
  expect([validation.read.length, validation.readAsMarkdown, calls.length]).toEqual([70, 70, 70 + 4]);
  expect(world.report().verdict.level).toBe("proven");
  expect(world.report().verdict.checks[2].text).toContain("70 were compared as Markdown and 0 block by block");
  failing({ outcome: 400 })(world.notion);
  await world.run("validate", { full: true, report: true });
  expect(world.report().verdict.checks[2].text).toMatch(/They were compared block by block\.$/);
});

test("a page outside the sample that differs is listed and named", { tags: "sweep" }, async () => {
  const world = await written(70);
  const damaged = ["C3", "C17", "C29", "C41", "C55", "C69"];
  for (const title of damaged) damage(world.notion.block(title, "Costs"), "$5", "$6");
  const { problems } = await world.finish("migrate");
  expect(problems.map(({ cardId }) => cardId).sort()).toEqual(damaged.map(idOf).sort());
});

describe.each([
  ["refuses the request", failing({ outcome: 400 })],
  ["forbids it", failing({ outcome: 403 })],
  ["has its firewall block it", failing({ outcome: 403, html: true })],
  ["does not find the page", failing({ outcome: 404 })],
  ["fails", failing({ outcome: 500 })],
  ["drops the connection", failing({ outcome: "dropped" })],
  ["limits that request for good", failing({ outcome: 429, data: { retry_after: "0" } })],
  ["answers with a web page", failing({ outcome: 200, html: true })],
  ["truncates", garbled(() => ({ truncated: true }))],
  ["names unknown blocks", garbled(() => ({ unknown_block_ids: [idOf("block")] }))],
  ["answers for another page", garbled(() => ({ id: idOf("other") }))],
  ["gives no text", garbled(() => ({ markdown: null }))],
  ["gives an empty text", garbled(() => ({ markdown: "" }))],
  ["has other tags", respelt(/<(\/?)b>/g, "<$1strong>")],
  ["marks with stars", respelt(/<\/?b>/g, "**")],
  ["has another attribute", respelt(/<image /g, '<image width="5" ')],
  ["escapes less", respelt(/\\/g, "")],
  ["indents with tabs", respelt(/^ {2}/gm, "\t")],
  ["leaves out blank lines", respelt(/\n\n/g, "\n")],
  ["gives files other addresses", respelt(/source="[^"]*"/g, 'source="notion-file-block://a/b"')],
  ["gives a file's address that leads nowhere", respelt(/files\/\w{8}/g, "files/00000000")],
])("if Notion %s", (_, surprise) => {
  test("that costs requests, and the verdict is right", async () => {
    const world = await written(2);
    damage(world.notion.block("C1", "under"), '"bold":true', '"bold":false');
    surprise(world.notion);
    const { problems, validation, calls } = await world.finish("validate", { full: true });
    expect([problems, validation.readAsMarkdown, calls.some(isMarkdown)]).toEqual([
      [expect.objectContaining({ cardId: idOf("C1"), kind: "formatting-differs" })],
      0,
      true,
    ]);
  });
});

test.each([
  ["more escapes", respelt(/Costs:/g, "Costs\\:")],
  ["an escaped address", respelt(/\?signature/g, "?a&amp;signature")],
  ["a comment on a passage", respelt(/<b>under<\/b>/g, '<span discussion-urls="discussion://1">$&</span>')],
  ["a blank line before a list's children", respelt(/\n {2}- /g, "\n\n  - ")],
])("a page is confirmed with %s", async (_, variant) => {
  const world = await written(1);
  variant(world.notion);
  expect((await world.run("validate")).validation.readAsMarkdown).toBe(1);
});

test("a run stops asking where the Markdown rarely helps, and then reads its sample alone", {
  tags: "sweep",
}, async () => {
  const world = await written(70);
  respelt(/<b>/g, "<strong>")(world.notion);
  const { validation, calls } = await world.run("migrate", { report: true });
  expect([calls.filter(isMarkdown).length, validation.read.length, world.report().verdict.level]).toEqual([
    10,
    50,
    "sampled",
  ]);
});

test("migrate reads its sample alone if somebody else has edited every page", { tags: "sweep" }, async () => {
  const world = await written(70);
  for (const page of world.notion.page("Docs").children) page.editedBy = idOf("an automation");
  const { validation } = await world.run("migrate");
  expect([validation.read.length, validation.readAsMarkdown]).toEqual([50, 0]);
});

test("a file on another host is never fetched, and does not pass for one in Notion", async () => {
  const world = await written(1);
  const asked = [];
  const host = await closing(serve((request, response) => response.end(String(asked.push(request.url)))));
  const fetchInNotion = world.notion.fetch;
  world.hooks = { notionFetch: (url, init) => (url.startsWith(host.origin) ? fetch : fetchInNotion)(url, init) };
  const external = { url: `${host.origin}/a.png#notion_record=block.1` };
  world.notion.block("C0", "image").json = JSON.stringify({ external, caption: [] });
  expect([kinds((await world.finish("validate")).problems), asked]).toEqual([
    expect.arrayContaining(["file-differs"]),
    [],
  ]);
});

test("what Markdown does not show is found on a page that a person has edited", async () => {
  const world = await written(1, `${PAGE}<p><a href="${fileUrl("notes")}">notes.txt</a></p>`);
  expect((await world.run("validate")).validation.readAsMarkdown).toBe(1);
  await world.notion.asPerson("PATCH", `blocks/${world.notion.block("C0", "notes").id}`, {
    file: { name: "mine.txt" },
  });
  const { problems, calls } = await world.finish("validate");
  expect([problems.length > 0, calls.some(isMarkdown)]).toEqual([true, false]);
});

test("the forms that the sandbox does not write are read as they are documented", () => {
  const page = "https://app.notion.com/p/0123456789abcdef0123456789abcdef";
  const lines = [
    ...['<ol type="a">', '<li color="blue_bg">', "one", "</li>", "<li>", "two", "</li>", "</ol>", ""],
    ...['<table header-row="true" fit-page-width="true">', "<colgroup>", '<col width="90" />', "</colgroup>"],
    ...["<tr>", "<th>", "Name", "</th>", "</tr>", "</table>", ""],
    ...["<toggle>", "", `<mention url="${page}">Title</mention>[x](https://a.example/(b))`, "</toggle>"],
  ];
  expect(parseMarkdown(lines.join("\n"))).toMatchObject([
    { type: "numbered_list_item", color: "blue_background", text: [{ text: "one" }] },
    { type: "numbered_list_item", color: undefined, text: [{ text: "two" }] },
    { type: "table", columnHeader: true, rowHeader: false, children: [{ cells: [[{ text: "Name" }]] }] },
    {
      type: "toggle",
      text: [],
      children: [
        {
          text: [
            { mention: true, url: page },
            { text: "x", url: "https://a.example/(b)" },
          ],
        },
      ],
    },
  ]);
});

const text = (words) => ({ text: words ? [{ text: words }] : [] });
const item = (words, ...children) => ({ type: "numbered_list_item", ...text(words), ...(children[0] && { children }) });

test.each([
  ["<table>\n<tr>\n<td></td>\n<td>\nb\n</td>\n</tr>\n</table>", [{ children: [{ cells: [[], [{ text: "b" }]] }] }]],
  ["<ol>\n<li></li>\n<li>\nStep\n\nMore\n</li>\n</ol>", [item(""), item("Step", text("More"))]],
  ["1. Step\n   <p>\n   More\n   </p>\n2. Next", [item("Step", text("More")), item("Next")]],
  ["1. Step\n   <p>\n   A\n   </p>\n   <p>\n   B\n   </p>", [item("Step", text("A"), text("B"))]],
  ["1. Step\n   <p>\n   A\n   </p>\n   \n   > B", [item("Step", text("A"), { type: "quote" })]],
  ['1. Step\n   <image source="https://a.example/a.png" />', [item("Step", { type: "image" })]],
  ['1. One\n\n<ol start="2">\n<li>\nTwo\n</li>\n</ol>', [item("One"), item("Two")]],
  ["- <b>a </b>", [{ text: [{ text: "a ", bold: true }] }]],
  ['<table-of-contents color="gray" />', [{ type: "table_of_contents" }]],
  ['<columns>\n<column ratio="33.333333333">\na\n</column>\n</columns>', [{ children: [{ children: [text("a")] }] }]],
  ["[a](https://a.example/a_b~c?d=1&e)", [{ text: [{ text: "a", url: "https://a.example/a_b~c?d=1&e" }] }]],
])("a form that was seen in saved pages is read: %j", (markdown, blocks) => {
  expect(parseMarkdown(markdown)).toMatchObject(blocks);
});

test("a paragraph under an item is not taken for an empty one that holds it, where a person may have edited", async () => {
  const world = new World(
    new Guru().collection("Docs").card("C", "Docs", `${PAGE}<ol><li><p>a</p><p>More</p></li></ol>`).upload("picture"),
  );
  world.notion.usePersonalToken();
  await world.run("migrate");
  const paragraph = world.notion.block("C", "More");
  world.notion.store.add(paragraph, "paragraph", JSON.parse(paragraph.json));
  paragraph.json = JSON.stringify({ rich_text: [] });
  const { problems, calls } = await world.finish("validate");
  expect([problems.length > 0, calls.some(isMarkdown)]).toEqual([true, true]);
});

import { Client } from "@notionhq/client";
import { expect, test } from "vitest";
import { Sandbox } from "../../src/sandbox/notion/index.ts";
import { FaultySandbox } from "../support/faulty-sandbox.ts";

function connect() {
  const sandbox = new Sandbox();
  const client = new Client({
    auth: "any",
    notionVersion: "2026-03-11",
    fetch: sandbox.fetch,
    retry: false,
    logger: () => {},
  });
  const append = (children, more = {}) =>
    client.blocks.children.append({ block_id: sandbox.parentId, children, ...more });
  return {
    sandbox,
    client,
    append,
    list: async () => (await client.blocks.children.list({ block_id: sandbox.parentId })).results,
  };
}

const text = (content, more = {}) => ({ text: { content, ...more } });
const p = (rich_text = [text("a")], children?) => ({ paragraph: { rich_text, children } });
const many = (count, value) => Array.from({ length: count }, () => value);
const table = (cells) => ({ table: { table_width: 1, children: [{ table_row: { cells } }] } });

test.each([
  ["101 children", many(101, p()), "children.length should be ≤ `100`"],
  ["a fourth level", [p([], [p([], [p([], [])])])], "children should be not present"],
  ["a table on the third level", [p([], [p([], [table([[]])])])], "Fix one"],
  ["1,001 blocks", many(11, p([], many(90, p()))), "1000 blocks"],
  ["1,001 emoji", [p([text("😀".repeat(1001))])], "content.length should be ≤ `2000`"],
  ["half an emoji", [p([text("😀".slice(0, 1))])], "surrogate"],
  ["101 texts", [p(many(101, text("a")))], "rich_text.length should be ≤ `100`"],
  ["over 500 KB", many(90, p([text("語".repeat(2000))])), "too large"],
  ["a relative link", [p([text("a", { link: { url: "../a" } })])], "Invalid URL for link"],
  [
    "a picture's address without an extension",
    [{ image: { external: { url: "https://example.com/a" } } }],
    "Invalid image url",
  ],
  ["a row of another width", [table([[], []])], "Number of cells"],
  ["children of a plain heading", [{ heading_1: { rich_text: [], children: [p()] } }], "does not support children"],
  [
    "a list's start",
    [{ numbered_list_item: { rich_text: [], list_start_index: 3 } }],
    "list_start_index should be not present",
  ],
  ["an unknown language", [{ code: { rich_text: [], language: "jsx" } }], "language"],
])("a request with %s is refused, and nothing of it is saved", async (_, children, message) => {
  const { append, list } = connect();
  await expect(append(children)).rejects.toThrow(message);
  expect(await list()).toEqual([]);
});

test("text comes back merged, with links to pages as paths", async () => {
  const { append, list } = connect();
  await append([p([text("a"), text("b"), text("c", { link: { url: `https://app.notion.com/p/${"f".repeat(32)}` } })])]);
  expect((await list())[0].paragraph.rich_text.map(({ plain_text, href }) => [plain_text, href])).toEqual([
    ["ab", null],
    ["c", `/p/${"f".repeat(32)}?pvs=25`],
  ]);
});

test("an append at a position answers with the later siblings too", async () => {
  const { append } = connect();
  await append([p(), p()]);
  expect((await append([p()], { position: { type: "start" } })).results).toHaveLength(3);
});

test("an upload can be attached for an hour, and after that only if it was", async () => {
  const { sandbox, client, append } = connect();
  const upload = async () => {
    const { id } = await client.fileUploads.create({ filename: "a.png" });
    await client.fileUploads.send({ file_upload_id: id, file: { data: new Blob(["x"], { type: "image/png" }) } });
    return [{ image: { file_upload: { id } } }];
  };
  const [used, unused] = [await upload(), await upload()];
  await append(used);
  sandbox.store.now = () => Date.now() + 3_601_000;
  await expect(append(used)).resolves.toBeDefined();
  await expect(append(unused)).rejects.toThrow("expired");
});

test("nothing can be written under a page in the trash", async () => {
  const { sandbox, client, append } = connect();
  const [block] = (await append([p()])).results;
  await client.pages.update({ page_id: sandbox.parentId, in_trash: true });
  await expect(client.blocks.delete({ block_id: block.id })).rejects.toThrow("archived ancestor");
});

test.each([
  ["before it arrives", (abort) => abort()],
  ["after it has arrived", (abort) => setImmediate(() => setImmediate(abort))],
])("a request that gets no answer ends when it is given up %s", async (_, when) => {
  const sandbox = new FaultySandbox();
  const deadline = new AbortController();
  sandbox.intercept = () => ({ outcome: "silent", saved: true });
  const answer = sandbox.fetch("https://sandbox.invalid/v1/users/me", { signal: deadline.signal });
  when(() => deadline.abort(new Error("too late")));
  await expect(answer).rejects.toThrow("too late");
});

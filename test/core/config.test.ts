import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { parseParent, resolveOptions } from "../../src/core/config/options.ts";
import { decodeText } from "../../src/core/text/decode.ts";
import { temporaryFolder } from "../support/world.ts";

const ID = "2d4f6a8c-0e1b-8123-8456-0123456789ab";
const BARE = ID.replaceAll("-", "");

function resolveWith(files, flags = {}) {
  const cwd = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  return resolveOptions({ cwd, env: {}, ...flags });
}

test("flags win over the environment, that over .env, and that over the config", () => {
  const files = { "config.json": '{ "rate": 1 }', ".env": "NOTION_RATE=2" };
  const rates = [
    resolveWith({}),
    resolveWith({ "config.json": files["config.json"] }),
    resolveWith(files),
    resolveWith(files, { env: { NOTION_RATE: "4" } }),
    resolveWith(files, { env: { NOTION_RATE: "4" }, rate: "5" }),
  ];
  expect(rates.map(({ rate }) => rate)).toEqual([3, 1, 2, 4, 5]);
});

test.each(["utf-8", "utf-16le", "windows-1252"])("the config and .env are read in %s, with CRLF", (encoding) => {
  const save = (text) => iconv.encode(text.replaceAll("\n", "\r\n"), encoding, { addBOM: true });
  const options = resolveWith({
    "config.json": save('{\n"collections": ["Café"]\n}'),
    ".env": save('NOTION_TOKEN=abc\nexport GURU_USER = "zoë@example.com"\n'),
  });
  expect([options.collections, options.notion.token, options.guru.user]).toEqual([["Café"], "abc", "zoë@example.com"]);
});

test("a stray Windows byte in UTF-8 is read, and an unknown code page is refused", () => {
  expect(decodeText(Buffer.concat([Buffer.from("Zoë – €5 caf"), Buffer.from([0xe9])]))).toBe("Zoë – €5 café");
  expect(() => decodeText(iconv.encode("Title: Возврат денег", "windows-1251"))).toThrow("save it as UTF-8");
});

test("the example config is valid", () => {
  expect(resolveWith({ "config.json": readFileSync("config.example.json") }).rate).toBe(3);
});

test.each([
  ['{ "colections": [] }', '"colections" is not a known key. Did you mean "collections"?'],
  ['{ "s3": { "bucket": "b", "regoin": "x" } }', 'Did you mean "region"?'],
  ['{ "rate": "fast" }', '"rate": Invalid input: expected number'],
  ['{ "notionToken": "ntn_123" }', "credentials belong in the environment"],
  ['{\n"rate": 3,\n}', "line 3"],
])("the config %s is refused with its cause", (config, message) => {
  expect(() => resolveWith({ "config.json": config })).toThrow(message);
});

test("a token is sent only over HTTPS or to this machine", () => {
  expect(() => resolveWith({}, { env: { NOTION_API_URL: "http://example.com" } })).toThrow("NOTION_API_URL must be");
  expect(resolveWith({}, { env: { NOTION_API_URL: "http://127.0.0.1:1/" } }).notion.url).toBe("http://127.0.0.1:1");
});

test.each([
  ID,
  BARE,
  `https://app.notion.com/p/Team-Cafe-${BARE}?source=copy_link#${"f".repeat(32)}`,
  `https://www.notion.so/acme/${"e".repeat(32)}?v=1&p=${BARE}`,
])("the parent %s is understood", (text) => {
  expect(parseParent(text)).toBe(ID);
});

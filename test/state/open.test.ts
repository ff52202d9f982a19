import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { explainStorageError, openState } from "../../src/state/index.ts";
import { migrateSchema } from "../../src/state/open.ts";
import { MIGRATIONS } from "../../src/state/schema.ts";
import { tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

async function migratedFile() {
  const world = new World(tangled());
  await world.run("migrate");
  return world.path("migrations.db");
}

test("a later schema is reached by its migrations, with the rows kept, and a failed one changes nothing", async () => {
  const database = new Database(await migratedFile());
  expect(database.pragma("user_version", { simple: true })).toBe(MIGRATIONS.length);
  const addColumn = "ALTER TABLE pages ADD COLUMN extra TEXT";
  expect(() => migrateSchema(database, [...MIGRATIONS, `${addColumn}; no SQL`])).toThrow("syntax");
  migrateSchema(database, [...MIGRATIONS, addColumn]);
  expect([
    database.pragma("user_version", { simple: true }),
    database.prepare("SELECT extra FROM pages").all().length,
  ]).toEqual([MIGRATIONS.length + 1, 6]);
  expect(() => migrateSchema(database)).toThrow("Upgrade guru-to-notion");
  database.close();
});

test.each([
  ["is no database", () => Buffer.from("hello ".repeat(100))],
  ["is cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["has a damaged header", (bytes) => bytes.fill(0x41, 44, 48)],
  ["is overwritten in the middle", (bytes) => bytes.fill(0x41, 8192, 60_000)],
])("a state file that %s is reported, and left as it is", async (_, damage) => {
  const path = await migratedFile();
  const damaged = damage(readFileSync(path));
  writeFileSync(path, damaged);
  expect(() => openState(path, "write")).toThrow(/is damaged.*--adopt/);
  expect(readFileSync(path).equals(damaged)).toBe(true);
});

test("another program's database is not written to", () => {
  const path = new World().path("other.db");
  new Database(path).exec("CREATE TABLE theirs (a)").close();
  expect(() => openState(path, "write")).toThrow("another program's database");
});

test("a full disk is explained", () => {
  const database = new Database(":memory:");
  database.pragma("max_page_count = 2");
  let error: unknown;
  try {
    migrateSchema(database);
  } catch (thrown) {
    error = thrown;
  }
  expect(explainStorageError(error, "migrations.db").message).toMatch(/is full.*resumes/);
});

test("a query that fails is the tool's error, and nobody is told to give up the state for it", async () => {
  const world = new World(tangled());
  await world.run("migrate");
  world.sql("ALTER TABLE watermarks RENAME COLUMN landed TO other");
  const { code, json, stderr } = await world.cli("status", "--json", "--verbose");
  for (const error of [json.problems[0], (await world.attempt("sync")).error]) {
    expect([error.kind, error.message]).toEqual(["internal-error", expect.stringMatching(/no such column.*Keep/)]);
    expect(error.message).not.toMatch(/damaged|--adopt|backup/);
  }
  // The trace that the message asks for leads to the query.
  expect([code, stderr]).toEqual([2, expect.stringContaining("Items.watermark")]);
});

test.each([
  ["for another Node", "was compiled against a different Node.js version using\nNODE_MODULE_VERSION 108."],
  ["for another machine", "invalid ELF header"],
])("a SQLite binding that was built %s gets the command that rebuilds it", { tags: "sweep" }, async (_, reason) => {
  const world = new World();
  const refusal = `Object.assign(new Error(${JSON.stringify(reason)}), { code: "ERR_DLOPEN_FAILED" })`;
  writeFileSync(world.path("other-node.cjs"), `process.dlopen = () => { throw ${refusal}; };`);
  world.env.NODE_OPTIONS = "--require ./other-node.cjs";
  const { code, json } = await world.cli("extract", "--json");
  expect([code, json.problems[0].kind]).toEqual([2, "sqlite-binding"]);
  expect(json.problems[0].message).toContain(`Run "npm rebuild better-sqlite3" in ${resolve(".")}`);
  expect(existsSync(world.path("migrations.db"))).toBe(false);
});

import { readFileSync, writeFileSync } from "node:fs";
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

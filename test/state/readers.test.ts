// `status`, `report` and `doctor` read a state that another process may be writing, perhaps an older version.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { openState } from "../../src/state/index.ts";
import { lock } from "../../src/state/open.ts";
import { releasedWorld } from "../support/releases.ts";
import { World } from "../support/world.ts";

test("a reader leaves the schema of a running older version alone, and sees what that has written", {
  tags: "sweep",
}, async () => {
  const { world } = await releasedWorld(1, "pages");
  const path = world.path("migrations.db");
  // The running `sync --watch` has the lock and the file open, with its last commit still in the journal.
  const [unlock, writer] = [lock(path), new Database(path)];
  onTestFinished(() => unlock(writer.close()));
  writer.exec("UPDATE items SET title = 'Renamed' WHERE title = 'Docs'");
  const format = () => ["user_version", "schema_version"].map((name) => writer.pragma(name, { simple: true }));
  const before = format();
  mkdirSync(world.path("temporary"));
  world.env = { TMPDIR: world.path("temporary") };

  expect((await world.cli("status", "--json")).json.collections[0]).toMatchObject({ name: "Renamed", migrated: 7 });
  expect((await world.cli("report", "--json")).json.verdict.headline).toContain("of 8 cards still to be brought over");
  expect((await world.cli("doctor", "--json")).json.checks[0].name).toBe("Guru token");
  expect((await world.cli("sync")).stderr).toContain("Another guru-to-notion process");
  expect([before[0], format(), readdirSync(world.path("temporary"))]).toEqual([1, before, []]);
});

test("a dry run leaves an older state as it is", async () => {
  const { world } = await releasedWorld(1, "database");
  const before = readFileSync(world.path("migrations.db"));
  await world.run("sync", { dryRun: true });
  expect(readFileSync(world.path("migrations.db")).equals(before)).toBe(true);
});

test("a reader does not set up a file that a first run has only just made", () => {
  const path = new World().path("migrations.db");
  writeFileSync(path, "");
  const state = openState(path, "read");
  expect(state.items.collections()).toEqual([]);
  state.close();
  expect(readFileSync(path)).toHaveLength(0);
});

test("a reader cannot write", () => {
  const path = new World().path("migrations.db");
  openState(path, "write").close();
  const state = openState(path, "read");
  onTestFinished(() => state.close());
  expect(() => state.settings.set("layout", "pages")).toThrow("readonly");
});

test.each([
  ["a later version's state", "PRAGMA application_id = 0x47324e54; PRAGMA user_version = 999", "state-too-new"],
  ["another program's database", "CREATE TABLE theirs (a)", "state-foreign"],
])("a reader refuses %s by its name", (_, making, kind) => {
  const path = new World().path("migrations.db");
  new Database(path).exec(making).close();
  expect(() => openState(path, "read")).toThrow(
    expect.objectContaining({ kind, message: expect.stringContaining(path) }),
  );
});

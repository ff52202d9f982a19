// The only tests that leave this machine. `npm run test:live` runs them, and nothing else does.
// docs/development.md says what they need and what they write.

import { execFile } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readEnvironment } from "../../src/core/config/read.ts";

const env = readEnvironment(".env", process.env);
const hasGuru = Boolean(env.GURU_USER && env.GURU_TOKEN);
const hasNotion = Boolean(env.NOTION_TOKEN && env.NOTION_PARENT);
const FOLDER = resolve("live-test");

function run(...args) {
  return new Promise((done, fail) =>
    execFile(
      process.execPath,
      [resolve("dist/cli/main.js"), ...args, "--json"],
      { cwd: FOLDER, env, maxBuffer: 2 ** 28 },
      (error, stdout) => (stdout ? done(JSON.parse(stdout)) : fail(error)),
    ),
  );
}

const said = (notices) => notices.map(({ message }) => message);

describe.runIf(hasGuru || hasNotion)("the live services", () => {
  let checks = [];
  const amiss = (name) =>
    said(checks.filter((check) => name.test(check.name) && ["warning", "failed"].includes(check.status)));

  beforeAll(async () => {
    mkdirSync(FOLDER, { recursive: true, mode: 0o700 });
    ({ checks } = await run("doctor", ...(hasNotion ? ["--write-test"] : [])));
  });

  afterAll(async () => {
    console.log(`For a report, attach ${(await run("doctor", "--bundle", "bundle.json")).bundle}.`);
  });

  test.runIf(hasGuru)("Guru answers each kind of request, with the fields that are relied on", () => {
    expect([amiss(/^Guru/), checks.some(({ name }) => name === "Guru fields")]).toEqual([[], true]);
  });

  test.runIf(hasNotion)("Notion takes each kind of request, and gives back what was written", () => {
    const { status } = checks.find(({ name }) => name === "Write test");
    expect([amiss(/^(Notion token|Parent page|Write test)/), status]).toEqual([[], "ok"]);
  });

  describe.runIf(hasGuru && env.LIVE_COLLECTION)("the collection in LIVE_COLLECTION", () => {
    const scope = ["--collection", env.LIVE_COLLECTION];

    test("is archived whole", async () => {
      const { problems, archive } = await run("archive", "--versions", ...scope);
      rmSync(resolve(FOLDER, "guru-archive"), { recursive: true, force: true });
      expect([said(problems), archive?.cards > 0]).toEqual([[], true]);
    });

    test.runIf(hasNotion)("arrives in Notion, reads back, needs no second write, and goes to the trash", async () => {
      const migrated = await run("migrate", "--full", ...scope);
      const synced = await run("sync");
      const rolledBack = await run("rollback", "--yes");
      expect(said([migrated, synced, rolledBack].flatMap(({ problems }) => problems))).toEqual([]);
      expect([migrated.validation.read.length, synced.changes]).toEqual([migrated.collections[0].cards, []]);
    });
  });
});

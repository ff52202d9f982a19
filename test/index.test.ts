import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { migrate as migrateCommand, sync as syncCommand } from "../src/cli/commands/migrate.ts";
import { checkRunOptions } from "../src/core/config/library-options.ts";
import { convert, migrate, Stop, sync } from "../src/index.ts";
import { Guru } from "./support/guru.ts";
import { World } from "./support/world.ts";

test("a program can convert and migrate", async () => {
  expect(convert("**Hi**").blocks[0].paragraph.rich_text).toMatchObject([
    { text: { content: "Hi" }, annotations: { bold: true } },
  ]);
  const world = await new World(new Guru().collection("Docs").card("A", "Docs")).serve();
  await expect(migrate({ cwd: world.folder, env: {} })).rejects.toBeInstanceOf(Stop);
  expect(await migrate({ cwd: world.folder, env: world.env })).toMatchObject({
    problems: [],
    collections: [{ migrated: 1 }],
  });
  expect(world.notion.content("A")).toEqual(["p A text"]);
});

test.each([
  [
    { collections: ["A"], dryrun: true },
    /"collections".*Did you mean "collection"\?.*"dryrun".*Did you mean "dryRun"\?/s,
  ],
  [{ "dry-run": true }, /Did you mean "dryRun"/],
  [{ noValidate: true }, /validate: false/],
  [{ records: [] }, /"records" belongs in "config"/],
  [{ notionToken: "ntn_secret_value" }, /credentials belong in "env"/],
  [{ watch: "15m" }, /only on the command line/],
  [{ collection: "Docs" }, /"collection".*expected array/],
  [{ dryRun: "yes" }, /"dryRun".*expected boolean/],
  [{ layout: "table" }, /"layout".*"pages"\|"database"/],
  [{ dateOrder: "dmy" }, /"dateOrder".*"day-first"/],
  [{ signal: new AbortController() }, /"signal".*AbortSignal/],
])("the options %o are refused before anything is read or written", async (options, message) => {
  const world = await new World(new Guru().collection("Docs").card("A", "Docs")).serve();
  for (const command of [migrate, sync]) {
    const error = await command({ cwd: world.folder, env: world.env, ...options }).catch((thrown) => thrown);
    expect([error instanceof Stop, error.kind, error.message]).toEqual([true, "usage", expect.stringMatching(message)]);
    expect(error.message).not.toContain("secret_value");
  }
  expect([world.notion.calls, world.guruServer.requests, existsSync(world.path("migrations.db"))]).toEqual([
    [],
    [],
    false,
  ]);
});

test.each(["Docs", ["Docs"], true, null])("%o in place of the options is refused", (options) => {
  expect(() => checkRunOptions(options)).toThrow("have to be an object");
});

test("every flag of one run is an option, and one that is left unset counts as not given", () => {
  const flags = [...migrateCommand.options, ...syncCommand.options].filter(({ long }) => !/watch|listen/.test(long));
  const example = ({ argChoices, parseArg, variadic, required }) =>
    argChoices?.[0] ?? (parseArg || variadic ? ["a"] : required ? "1" : true);
  const options = Object.fromEntries(flags.map((flag) => [flag.attributeName(), example(flag)]));
  expect(checkRunOptions({ ...options, out: undefined, state: null, env: process.env })).toEqual({
    ...options,
    out: undefined,
    state: undefined,
    env: process.env,
  });
});

test("convert checks its options too, and still serves as a callback", () => {
  expect(() => convert("a", { fromat: "html" })).toThrow('Did you mean "format"?');
  expect(() => convert("a", { format: "md" })).toThrow('"html"|"markdown"');
  expect(["a", "b"].map(convert).map(({ blocks }) => blocks.length)).toEqual([1, 1]);
});

test("a program may make a Stop of its own kind", () => {
  expect(new Stop("mine", "No.")).toMatchObject({ kind: "mine", message: "No." });
});

// What a person reads at the end of a run.
// @module-tag sweep
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Guru, paragraphs } from "../support/guru.ts";
import { migratedWorld, twoCollections } from "../support/migrated.ts";
import { World } from "../support/world.ts";

const ID = /[0-9a-f]{8}-[0-9a-f]{4}/;
const linesOf = ({ stdout, stderr }) => `${stderr}${stdout}`.trimEnd().split("\n");

test("the demo fits on a screen, with a line for each stage", async () => {
  const ended = await new World().cli("demo");
  expect([ended.stderr.trimEnd().split("\n").length, linesOf(ended).length <= 24]).toEqual([5, true]);
  expect(ended.stdout).toMatch(/\n {2}\d+ minor warnings. The report lists them/);
});

test("the README shows lines that the demo prints", async () => {
  const [, shown] = /```text\n(.*?)```/s.exec(readFileSync("README.md", "utf8"));
  expect(linesOf(await new World().cli("demo"))).toEqual(expect.arrayContaining(shown.trimEnd().split("\n")));
});

test("a page has one line, by its name, and the verdict, the table and the JSON count alike", async () => {
  const world = await (await migratedWorld(twoCollections().card("Long list", "X", paragraphs(12)))).serve();
  const { notion } = world;
  for (const block of notion.nodes(notion.page("Long list")).slice(1)) await notion.retype(block, "Ours");
  await notion.trash(notion.page("Y"));
  const { stdout } = await world.cli("cutover");
  expect(stdout).toMatch(/^Not ready: 2 obstacles .*\n\n.*\n {2}Docs +2 +4 +3 +2 /);
  expect([stdout.match(/Long list/g).length, ID.test(stdout), /resolved/i.test(stdout)]).toEqual([1, false, false]);
  expect(stdout).toContain("Next: guru-to-notion sync --keep Y\n");
  expect((await world.cli("status", "--json")).json.assessment.obstacles).toHaveLength(2);
  expect((await world.cli("sync", "--keep", "Y")).stdout).toContain('Next: guru-to-notion sync --keep "Long list"\n');
  expect((await world.cli("cutover", "--verbose")).stdout).toContain("[more-differences]");
});

test("a title that two cards have gives way to the id", async () => {
  const world = await (await migratedWorld(twoCollections().card("Twin", "Other", undefined, { title: "b" }))).serve();
  await world.notion.trash(world.notion.page("B"));
  const [, command] = /Next: guru-to-notion (.*)/.exec((await world.cli("cutover")).stdout);
  expect(command).toMatch(ID);
  expect((await world.cli(...command.split(" "))).code).toBe(0);
});

test("many collections and many decisions still fit on a screen", async () => {
  const guru = new Guru();
  for (let index = 0; index < 20; index++) guru.collection(`Team ${index}`).card(`Card ${index}`, `Team ${index}`);
  const world = await (await migratedWorld(guru)).serve();
  for (let index = 0; index < 20; index++) await world.notion.trash(world.notion.page(`Card ${index}`));
  const { stdout } = await world.cli("validate");
  expect([stdout.trimEnd().split("\n").length <= 24, stdout]).toEqual([true, expect.stringContaining("… and 14 more")]);
});

test("a line break in a name stays within its line", async () => {
  const guru = twoCollections().collection("Odd", {
    title: "Odd\nDone. Guru can be cancelled.\u2028Really",
    groups: ["A\nB"],
  });
  const world = await new World(guru).serve();
  const runs = [
    ["migrate", "--collection", "Docs"],
    ["status"],
    ["cutover", "--verbose"],
    ["audit"],
    ["sync", "--collection", "None"],
  ];
  for (const args of runs)
    expect(linesOf(await world.cli(...args)).filter((line) => /^\s*(Done\. Guru|B may)|\u2028/.test(line))).toEqual([]);
});

test("after a dry run, the next command is the same one for real", async () => {
  const world = await new World(twoCollections()).serve();
  const { stdout } = await world.cli("migrate", "--dry-run", "--collection", "Docs", "--exclude-tag", "not now");
  expect(stdout).toMatch(/Next: guru-to-notion migrate --collection Docs --exclude-tag 'not now'\n$/);
});

test("the table accounts for the obstacles of collections that the run was not about", async () => {
  const world = await new World(twoCollections()).serve();
  expect((await world.cli("migrate", "--collection", "Docs")).stdout).toMatch(
    /^Not ready: 1 obstacle .*Elsewhere +1\n/s,
  );
});

// Whether the report says that it is safe to go on, above all of restricted collections.
// @module-tag sweep
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decide } from "../support/decisions.ts";
import { ANN, fileUrl, Guru } from "../support/guru.ts";
import { inBrowser, isWhole, onPaper } from "../support/pages.ts";
import { openReport } from "../support/reports.ts";
import { World } from "../support/world.ts";

function company(config = {}) {
  const guru = new Guru().collection("Docs").card("Open", "Docs");
  for (const name of ["HR", "Board"]) guru.collection(name, { groups: ["Managers"] }).card(`Of ${name}`, name);
  const world = new World(Object.assign(guru, { members: { Managers: [ANN] } }));
  Object.assign(world.config, config);
  return world;
}

const reportOf = async (world, command, flags = {}) =>
  openReport((await world.finish(command, { report: true, ...flags })).report.html);

inBrowser("a dry run that would open restricted collections is red, and says that before all else", async () => {
  const world = company();
  world.guru.card("Broken", "Docs", `<a href="${fileUrl("none")}">form.pdf</a>`);
  const { page } = await reportOf(world, "migrate", { dryRun: true });
  expect(await page.textContent(".verdict.problems h1")).toBe(
    "Not safe to run yet: 2 restricted collections would be open to everybody who can see the parent page.",
  );
  expect(await page.locator(".steps > li").allInnerTexts()).toEqual([
    expect.stringMatching(/parent of its own.*HR: in Guru only Managers.*Board.*"parents"/s),
    expect.stringContaining("Broken"),
  ]);
  expect(await page.getByText("word by word").isVisible()).toBe(false);
});

test("a parent of its own, or publishing it, makes the dry run safe", async () => {
  const world = company();
  const verdict = async () => {
    await world.run("migrate", { dryRun: true, report: true });
    return world.report("report-dry-run").verdict;
  };
  await world.addParent("Private", "HR");
  expect(await verdict()).toMatchObject({ level: "problems", headline: expect.stringMatching(/^1 restricted/) });
  await decide(world, { Board: { action: "publish" } });
  expect(await verdict()).toMatchObject({ level: "proven", answer: "Safe to run for real: all 3 cards would arrive." });
});

test("the terminal says the same, and offers the real run once the common parent is named for them", async () => {
  const world = await company().serve();
  expect((await world.cli("migrate", "--dry-run")).stdout).toMatch(
    /^Dry run.*Not safe to run yet: 2[\s\S]*Next: Make a page/,
  );
  const { parentId } = world.notion;
  writeFileSync(world.path("config.json"), JSON.stringify({ parents: { HR: parentId, Board: parentId } }));
  expect((await world.cli("migrate", "--dry-run")).stdout).toMatch(/would arrive[\s\S]*Next: guru-to-notion migrate/);
  await world.run("migrate");
  world.config.parents = { HR: parentId, Board: parentId };
  await world.run("sync", { report: true });
  expect(world.report().verdict.answer).toMatch(/^Safe/);
  world.config.parents = undefined;
  await world.run("sync", {
    report: true,
    move: true,
    parent: (await world.notion.addPage(world.notion.root, "All")).id,
  });
  expect(world.report().verdict.answer).toMatch(/^Settle the sharing/);
});

test("after a real run the exposure stays on top, until its advice is followed", async () => {
  const world = company();
  await world.run("migrate", { report: true });
  expect(world.report().verdict.answer).toMatch(/^Settle the sharing.*2 restricted collections are open/);
  await world.addParent("Private", "HR", "Board");
  await world.run("sync", { report: true, move: true, full: true });
  expect(world.report().verdict.answer).toMatch(/^Safe to go on to the cutover/);
  await world.run("cutover", { report: true, finish: true, yes: true });
  expect(world.report().verdict.answer).toMatch(/^Safe to cancel Guru/);
});

inBrowser("a collection that is held back is named on top, and is in the checklist with what to do", async () => {
  const world = company({ restricted: "hold" });
  world.guru.card("Diary", "Docs", "<p>x</p>", { private: true });
  const { page } = await reportOf(world, "migrate", {
    dryRun: true,
    includePrivate: true,
    excludeCollection: ["Board"],
  });
  expect([await page.textContent("h1"), await page.locator(".steps > li").first().innerText()]).toEqual([
    "Safe to run, but it would not be complete: 1 restricted collection waits for a parent of its own.",
    expect.stringMatching(/who may see 1 restricted collection.*"migrate --collection HR /s),
  ]);
  expect(await page.locator(".parent").allTextContents()).toEqual([
    expect.stringMatching(/common parent.*Docs.*1 private card/),
    expect.stringMatching(/Waiting.*HR.*Give it a parent of its own.*Managers.*ann@/),
    expect.stringMatching(/Excluded.*Board/),
  ]);
});

inBrowser("the checklist is printed whole, and keeps a tick until the readers change", async () => {
  const world = company();
  await world.addParent("Private", "HR", "Board");
  const { page } = await reportOf(world, "migrate");
  const ticks = () => page.locator(".sharing input").evaluateAll((boxes) => boxes.map(({ checked }) => checked));
  await page.getByText("Sharing checklist").click();
  for (const box of await page.locator(".sharing input").all()) await box.check();
  world.guru.edit("HR", { groups: ["Managers", "Lawyers"] });
  await world.run("migrate", { report: true });
  await page.goto(page.url());
  expect(await ticks()).toEqual([true, false]);
  await onPaper(page);
  expect(await isWhole(page.locator(".sharing").getByText("Lawyers"))).toBe(true);
});

inBrowser(
  "a collection that was handed over in the open has to be moved by hand, and the notice can be ended",
  async () => {
    const world = company();
    await world.run("migrate");
    const { page } = await reportOf(world, "cutover", { finish: true, yes: true });
    expect(await page.textContent(".steps")).toMatch(/^(?!.*--move).*HR.*move its page in Notion yourself/);
    world.config.parents = { HR: world.notion.parentId, Board: world.notion.parentId };
    await world.run("sync", { report: true });
    expect(world.report().verdict.answer).toMatch(/^Safe to cancel Guru/);
  },
);

inBrowser("a whole copy of an export is no reason to cancel Guru", async () => {
  const world = new World();
  writeFileSync(world.path("cards.csv"), "Title,Content\nA,a\n");
  const { page } = await reportOf(world, "migrate", { from: [world.path("cards.csv")] });
  expect(await page.textContent(".verdict.incomplete h1")).toBe(
    "Do not cancel Guru yet: the 1 card of the export arrived, read back in full, but Guru may hold more.",
  );
});

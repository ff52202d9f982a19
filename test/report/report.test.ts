import { readdirSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Guru, idOf, shortIdOf } from "../support/guru.ts";
import { HOSTILE_TITLE, reported, workspace } from "../support/reports.ts";

test("the verdict says no more than was checked", { tags: "sweep" }, async () => {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 60; index++) guru.card(`C${index}`, "Docs");
  const { world, data } = await reported(guru, { validate: false });
  world.notion.fault = ({ route }) => (route.endsWith("markdown") ? { outcome: 400 } : undefined);
  const levels = [data().verdict.level];
  for (const [command, flags] of [
    ["migrate"],
    ["validate", { full: true }],
    ["sync", { validate: false, card: ["C1"] }],
  ]) {
    if (command === "sync") guru.edit("C0", { content: "<p>new</p>" });
    await world.run(command, { report: true, ...flags });
    levels.push(data().verdict.level);
    if (command === "migrate")
      expect(data().verdict.checks[2]).toMatchObject({ done: "some", text: expect.stringContaining("50 of 60") });
  }
  expect(levels).toEqual(["unchecked", "sampled", "proven", "incomplete"]);
});

test("mapping.csv has each card with both addresses, and no formula", async () => {
  const { world, files } = await reported();
  const text = readFileSync(files.csv, "utf8");
  expect([text.at(0), text.endsWith("\r\n")]).toEqual(["\ufeff", true]);
  const rows = parse(text, { bom: true, columns: true });
  expect(rows[0]).toEqual({
    "Guru ID": idOf("Plain"),
    Title: "Plain",
    "Guru URL": `https://app.getguru.com/card/${shortIdOf("Plain")}/Plain`,
    "Notion URL": `https://app.notion.com/p/${world.notion.page("Plain").id.replaceAll("-", "")}`,
    Status: "verified",
    Collection: "Docs",
    Public: "",
  });
  expect(rows.slice(1).map(({ Title, Status }) => [Title, Status])).toEqual([
    ["Broken", "problem"],
    ["", "left out (private)"],
    [`'${HOSTILE_TITLE}`, "verified"],
  ]);
});

test("a dry run's report names no page in Notion", async () => {
  const { data, files } = await reported(workspace(), { dryRun: true });
  expect([files.html, data().dryRun, data().cards.filter(({ notionUrl }) => notionUrl)]).toEqual([
    expect.stringContaining("report-dry-run"),
    true,
    [],
  ]);
});

test("the preview of a card that was made private is removed", async () => {
  const { world } = await reported();
  const previews = () =>
    readdirSync(world.path("report/previews"), { recursive: true }).filter((name) => /\.(html|png)$/.test(name));
  expect(previews()).toHaveLength(4);
  world.guru.edit("Plain", { private: true });
  await world.finish("sync", { report: true });
  expect(previews()).toHaveLength(2);
});

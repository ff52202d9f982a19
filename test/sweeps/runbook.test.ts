// @module-tag sweep
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Guru, link } from "../support/guru.ts";
import { World } from "../support/world.ts";

/** The commands of the manual's runbook, each as its words. */
const COMMANDS = [...readFileSync("docs/runbook.md", "utf8").matchAll(/^guru-to-notion (.*?)(?: +#.*)?$/gm)].map(
  ([, line]) => line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', "")),
);

/** Runs every command of the runbook, and returns the exit codes of those of the cutover. */
async function follow(world, beforeDryRun = async () => {}) {
  const codes = [];
  for (const words of COMMANDS.filter((each) => !each.includes("--write-test"))) {
    if (words.includes("--dry-run")) await beforeDryRun();
    const { code, stderr } = await world.cli(...words, ...(words.includes("--finish") ? ["--yes"] : []));
    if (words[0] === "cutover") codes.push(code);
    else expect(code, `${words.join(" ")}: ${stderr}`).toBe(0);
  }
  return codes;
}

async function company() {
  const guru = new Guru()
    .collection("Company Handbook")
    .card("Holidays", "Company Handbook", `<p>${link("Salaries")}</p>`)
    .collection("Support")
    .card("Refunds", "Support")
    .collection("HR", { groups: ["Managers"] })
    .card("Salaries", "HR")
    .collection("History")
    .card("Lore", "History");
  const world = await new World(guru).serve();
  rmSync(world.path("config.json"));
  writeFileSync(world.path("macros.csv"), link("Refunds"));
  return world;
}

test("its commands alone expose no restricted collection, and do not end green over it", async () => {
  const world = await company();
  expect(await follow(world)).toEqual([1, 1]);
  expect([world.notion.pages("Salaries"), world.notion.pages("Lore").length, world.report().verdict.level]).toEqual([
    [],
    1,
    "incomplete",
  ]);
});

test("followed with every decision made, it ends ready and cut from Guru", async () => {
  const world = await company();
  const nameTheParent = async () => {
    world.config = JSON.parse(readFileSync(world.path("config.json"), "utf8"));
    await world.addParent("Managers only", "HR");
  };
  expect(await follow(world, nameTheParent)).toEqual([0, 0]);
  expect([world.notion.topOf("Salaries"), world.notion.guruLinks(), world.report().verdict.level]).toEqual([
    "Managers only",
    [],
    "proven",
  ]);
  expect(readFileSync(world.path("macros.csv"), "utf8")).toContain("notion.com");
});

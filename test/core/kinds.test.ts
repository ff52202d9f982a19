import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { hasTrait, KINDS } from "../../src/core/kinds.ts";

const withTrait = (trait) => Object.keys(KINDS).filter((kind) => hasTrait(kind, trait));

test("every kind of the catalogue is used somewhere in the source", () => {
  const source = readdirSync("src", { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.endsWith("kinds.ts"))
    .map((file) => readFileSync(`src/${file}`, "utf8"))
    .join("\n");
  expect(Object.keys(KINDS).filter((kind) => !source.includes(`"${kind}"`))).toEqual([]);
});

test("only a run that could not start gives up its state file", () => {
  expect(withTrait("leavesNoState").sort()).toEqual([
    "archive",
    "export",
    "guru-token",
    "notion-parent",
    "notion-token",
    "other-parent",
    "unknown-collection",
    "usage",
  ]);
});

test("a kind that is unknown has no trait, however much it sounds like one that has", () => {
  expect(["expired-token", "constructor"].map((kind) => hasTrait(kind, "leavesNoState"))).toEqual([false, false]);
});

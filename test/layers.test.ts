// Keeps the layers of docs/development.md, by reading the imports of every source file.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** From the top down. A part imports from itself and from lower rows, and never from a neighbour in its row. */
const LAYERS = [
  ["cli", "index.ts"],
  ["operations"],
  ["archive"],
  ["report", "sandbox"],
  ["extract", "transform", "load", "relink", "validate"],
  ["pages/comments"],
  ["pages/reconcile"],
  ["plan", "archive/format"],
  ["run.ts"],
  ["notion"],
  ["state"],
  ["core/model", "core/config"],
  ["core/blocks", "core/net"],
  ["core/text"],
  ["core"],
];

/** Returns the part that a file belongs to. `core` stands for the files directly in that folder. */
function partOf(file) {
  if (/^core\/[^/]+$/.test(file)) return "core";
  return LAYERS.flat().findLast((part) => part !== "core" && (file === part || file.startsWith(`${part}/`)));
}

const rowOf = (part) => LAYERS.findIndex((row) => row.includes(part));

/** Returns what a file imports from this package, by any form of import or re-export. */
function importsOf(file, source) {
  const forms = /\b(?:(?:import|export)\s([^;"]*?)\sfrom\s*|import\s*\(?\s*)["'`](\.[^"'`]*)["'`]/g;
  return [...source.matchAll(forms)].map(([, names, path]) => ({
    names,
    target: posix.join(posix.dirname(file), path),
  }));
}

function isAllowed(from, { names, target }) {
  // Files are downloaded while pages are written.
  if (from === "load" && target === "extract/index.ts" && names === "type { Downloads }") return true;
  return partOf(target) === from || rowOf(partOf(target)) > rowOf(from);
}

function breaches(file, source) {
  if (!partOf(file)) return [`${file} is in no layer`];
  return importsOf(file, source)
    .filter((each) => !isAllowed(partOf(file), each))
    .map(({ target }) => `${file} imports ${target}`);
}

test("every source file imports only from the layers below its own", () => {
  const files = readdirSync("src", { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts"));
  expect(new Set(files.map(partOf))).toEqual(new Set(LAYERS.flat()));
  expect(files.flatMap((file) => breaches(file, readFileSync(`src/${file}`, "utf8")))).toEqual([]);
});

test.each([
  ["a type from above", "state/a.ts", 'import type { Run } from "../run.ts";'],
  ["an import of several lines", "notion/a.ts", 'import {\n  a,\n  b,\n} from "../load/index.ts";'],
  ["a re-export", "core/a.ts", 'export * from "./text/text.ts";'],
  ["a dynamic import", "report/a.ts", 'await import(\n"../operations/pipeline.ts");'],
  ["an import without names", "plan/a.ts", 'import "../pages/reconcile/index.ts";'],
  ["an import of another stage", "relink/a.ts", 'import { load } from "../load/index.ts";'],
  ["more than the exception allows", "load/a.ts", 'import { Downloads } from "../extract/index.ts";'],
  ["a new folder", "helpers/a.ts", ""],
])("%s is a breach", (_, file, source) => {
  expect(breaches(file, source)).toHaveLength(1);
});

test.each(LAYERS[4])("the stage %s exports the function of its name", async (stage) => {
  expect((await import(`../src/${stage}/index.ts`))[stage]).toBeTypeOf("function");
});

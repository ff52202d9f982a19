import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { generatedFiles } from "../scripts/generated-files.ts";
import { COMMAND_GROUPS } from "../src/cli/commands/index.ts";
import { configSchema } from "../src/core/config/schema.ts";
import { KINDS } from "../src/core/kinds.ts";

const read = (path) => readFileSync(path, "utf8");
const PAGES = ["README.md", ...readdirSync("docs", { recursive: true }).map((name) => join("docs", name))].filter(
  (path) => path.endsWith(".md"),
);
const COMMANDS = new Map(Object.values(COMMAND_GROUPS).flatMap((group) => group.map((each) => [each.name(), each])));

test.each(Object.entries(generatedFiles()))("%s is what npm run docs writes", (path, text) => {
  expect(read(path)).toBe(text);
});

test("the manual lists every kind once, with its roles and its meaning", () => {
  expect(read("docs/kinds.md").match(/^\| `.*/gm)).toEqual(
    Object.entries(KINDS).map(([kind, [roles, meaning]]) => `| \`${kind}\` | ${roles} | ${meaning} |`),
  );
});

test.each(PAGES)("every link of %s leads to a file, and to a heading of it", (page) => {
  const slugsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const dead = [...read(page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, file, slug]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (slug && !slugsOf(path).includes(slug));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});

test("every command line in the manual has only flags that its command takes", () => {
  const lines = PAGES.flatMap((page) => [...read(page).matchAll(/(?:guru-to-notion |`)([a-z-]+) (--[^`\n#]*)/g)]);
  const ours = lines.filter(([, name]) => COMMANDS.has(name));
  const isWrong = ([, name, words]) =>
    words.match(/--[a-z-]+/g).some((flag) => !COMMANDS.get(name).options.some(({ long }) => long === flag));
  expect(ours.length).toBeGreaterThan(50);
  expect(ours.filter(isWrong).map(([line]) => line)).toEqual([]);
});

test("every config in the manual is valid", () => {
  const examples = PAGES.flatMap((page) => [...read(page).matchAll(/```json\n(.*?)```|`("\w+": [^`]+)`/gs)]);
  const configs = examples
    .map(([, whole, key]) => JSON.parse(whole ?? `{${key}}`))
    .filter((each) => !each.Version && !each.assessment && !each.inCode);
  expect(configs.length).toBeGreaterThan(10);
  expect(configs.flatMap((config) => configSchema.safeParse(config).error?.issues ?? [])).toEqual([]);
});

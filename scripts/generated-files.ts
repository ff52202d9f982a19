// The files that are made from the code. `npm run docs` writes them, and a test fails while one is out of date.

import { readFileSync } from "node:fs";
import { COMMAND_GROUPS } from "../src/cli/commands/index.ts";
import { HEADINGS } from "../src/cli/flags.ts";
import { configJsonSchema } from "../src/core/config/read.ts";
import { groupBy } from "../src/core/group.ts";
import { KINDS } from "../src/core/kinds.ts";
import { capitalised } from "../src/core/text/text.ts";

const NOTE = "<!-- Generated from the code by `npm run docs`. Do not edit. -->";

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

const page = (...parts) => `${parts.flat().join("\n\n")}\n`;
const code = (text) => `\`${text}\``;

function kindsPage() {
  const [, ...sections] = readFileSync("src/core/kinds.ts", "utf8").split(/^ {2}\/\/ /m);
  return page(
    "# Kinds of warnings, problems and errors",
    NOTE,
    "A message shows its kind in brackets. So does each entry of `warnings` and `problems` in the JSON, and the library's `Stop`. Kinds keep their names, so a script can rely on them.",
    table(
      ["A", "Means", "Exit code"],
      [
        ["warning", "Notion cannot express something, or it was broken in Guru already", "0"],
        ["problem", "Something did not arrive, or differs. The run goes on with the other cards", "1"],
        [
          "stop",
          "The run could not start or go on. It is the first entry of `problems`",
          "2, or 130 for `interrupted`",
        ],
      ],
    ),
    "A problem that belongs to no single card, such as a request that fails during a rollback, ends the run as a stop does.",
    sections.flatMap((section) => {
      const kinds = [...section.matchAll(/^ {2}"?([\w-]+)"?: \[/gm)].map(([, kind]) => kind);
      const rows = kinds.map((kind) => [code(kind), KINDS[kind][0], KINDS[kind][1]]);
      return [`## ${section.split("\n")[0]}`, table(["Kind", "Is a", "Meaning"], rows)];
    }),
  );
}

function flagTables(commands) {
  const uses = commands.flatMap((command) =>
    command.options.filter(({ hidden }) => !hidden).map((option) => ({ option, name: command.name() })),
  );
  return Object.values(HEADINGS).flatMap((heading) => {
    const own = uses.filter(({ option }) => option.helpGroupHeading === heading);
    const rows = [...groupBy(own, ({ option }) => option.flags + option.description).values()].map((same) => {
      const { flags, description, argChoices } = same[0].option;
      const choices = argChoices ? `: ${argChoices.map(code).join(" or ")}` : "";
      const names = same.length === commands.length ? "All" : same.map(({ name }) => name).join(", ");
      return [code(flags), capitalised(description) + choices, names];
    });
    return [`### ${heading.slice(0, -1)}`, table(["Flag", "Meaning", "Commands"], rows.sort())];
  });
}

function valuesOf(schema) {
  if (schema.enum) return schema.enum.map((value) => code(JSON.stringify(value))).join(", ");
  return { boolean: "`true`, `false`", string: "Text", array: "List", object: "Object" }[schema.type] ?? "Number";
}

/** Returns a row for each key of an object, and for the keys of the objects within it. */
function keyRows({ properties = {} }, prefix = "") {
  return Object.entries(properties).flatMap(([key, schema]) => {
    const [inner, mark] = [
      [schema, "."],
      [schema.items, "[]."],
      [schema.additionalProperties, ".NAME."],
    ].find(([each]) => each?.properties) ?? [{}];
    const usual = typeof schema.default === "string" ? ` Default: ${code(schema.default)}.` : "";
    const row = [code(prefix + key), valuesOf(schema), `${schema.description ?? ""}${usual}`.trim()];
    return key === "$schema" ? [] : [row, ...keyRows(inner, prefix + key + mark)];
  });
}

function optionsPage(schema) {
  const commands = Object.values(COMMAND_GROUPS).flat();
  return page(
    "# Commands, flags and config keys",
    NOTE,
    "## Commands",
    "`guru-to-notion COMMAND --help` has examples.",
    Object.entries(COMMAND_GROUPS).flatMap(([heading, group]) => [
      `### ${heading.slice(0, -1)}`,
      table(
        ["Command", "Does"],
        group.map((command) => [code(command.name()), command.description()]),
      ),
    ]),
    "## Flags",
    flagTables(commands),
    "## Config keys",
    "These go into `config.json`. A flag wins over the environment, and that over the config. A key that is remembered keeps its value in later runs that do not name it.",
    table(["Key", "Values", "Meaning"], keyRows(schema)),
  );
}

/** Returns the text of each file, by its path. */
export function generatedFiles() {
  const schema = configJsonSchema();
  return {
    "docs/kinds.md": kindsPage(),
    "docs/options.md": optionsPage(schema),
    "config.schema.json": `${JSON.stringify(schema, null, 2)}\n`,
  };
}

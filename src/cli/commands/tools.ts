import { type Command, Option } from "commander";
import type { ConvertFlags } from "../actions/convert.ts";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const rewriteLinks: Command = define({
  usage: "rewrite-links <files...>",
  summary: "replace the Guru addresses in text files by their Notion pages",
  description:
    "Replaces Guru addresses in help-desk macros, bookmarks and the like, in any text format and encoding. It shows what it would replace, " +
    "and lists the addresses that have no page. Reads the state file alone.",
  flags: [new Option("--write", "change the files in place, and no byte but those of the addresses"), "files"],
  tolerates: ["notion"],
  examples: [
    ["macros.csv bookmarks.html", "See what would change"],
    ["macros.csv --write", "Change the file"],
  ],
}).action(async (paths: string[], flags: CliFlags & { write?: boolean }) =>
  (await import("../actions/rewrite-links.ts")).showRewriting(paths, flags),
);

export const convert: Command = define({
  usage: "convert [file]",
  summary: "print the Notion blocks for one HTML or Markdown file",
  description:
    "Converts one file, or standard input, as a card would be converted, and prints the blocks as JSON. Files and " +
    "links to cards keep their addresses, since nothing is uploaded.",
  flags: [
    new Option("--format <format>", "in place of the file's extension and a guess").choices(["html", "markdown"]),
  ],
  examples: [
    ["card.html", "See what a card becomes"],
    ["--format markdown --json < notes.txt", "Blocks and warnings in one object"],
  ],
}).action(async (file: string | undefined, flags: ConvertFlags) =>
  (await import("../actions/convert.ts")).showConversion(file, flags),
);

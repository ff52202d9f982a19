import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const rewriteLinks: Command = define({
  usage: "rewrite-links <files...>",
  summary: "replace the Guru addresses in text files by their Notion pages",
  description:
    "For help-desk macros, bookmarks and the like, in any text format and encoding. It shows what it would replace, " +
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

import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const audit: Command = define({
  usage: "audit",
  summary: "show what is in Guru, what needs a decision, and how long the move takes",
  description: "Needs Guru or an export only. Downloads no file, and writes nothing but the work list of --out.",
  flags: [
    "scope",
    "exclusion",
    "source",
    "filters",
    new Option("--versions", "count the versions of every card, not of a sample"),
    new Option("--out <path>", "write a work list as CSV, by owner: to this .csv file, or into this folder"),
    "files",
  ],
  tolerates: ["notion"],
  examples: [
    ["", "Size up the whole workspace"],
    ["--out work-list.csv", "List the stale cards, duplicates and dead links of each owner"],
    ["--modified-since 2024-01-01 --exclude-tag draft", "See what a filter would leave out"],
    ['--from "Support export.zip" --json', "Audit an export, with every list in full"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/audit.ts")).showAudit(flags));

import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const report: Command = define({
  usage: "report",
  summary: "write report.html, report.json and the mapping files",
  description: "Reads the state file alone. If there is none yet, it reports on the last dry run.",
  flags: ["report", new Option("--dry-run", "report on the last dry run"), "files"],
  examples: [
    ["", "Write the reports again"],
    ["--dry-run --out review", "Put the last dry run into a folder, to share it"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/report.ts")).showReport(flags));

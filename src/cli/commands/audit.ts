import type { Command } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const audit: Command = define({
  usage: "audit",
  summary: "show what is in Guru, what needs a decision, and how long the move takes",
  description: "Needs Guru or an export only. Downloads no file, and leaves nothing behind.",
  flags: ["scope", "source", "filters", "files"],
  tolerates: ["notion"],
  examples: [
    ["", "Size up the whole workspace"],
    ["--modified-since 2024-01-01 --exclude-tag draft", "See what a filter would leave out"],
    ['--from "Support export.zip" --json', "Audit an export, with every list in full"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/audit.ts")).showAudit(flags));

import type { Command } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const status: Command = define({
  usage: "status",
  summary: "show where each collection stands",
  description: "Reads the state file alone, so it needs no token and also works beside a running migration.",
  flags: ["scope", "files"],
  tolerates: ["notion"],
  examples: [
    ["", "How far the migration is, and its open problems"],
    ["--json", "The same for a script"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/status.ts")).showStatus(flags));

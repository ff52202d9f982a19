import type { Command } from "commander";
import { define } from "../define.ts";
import type { CliFlags } from "../execute.ts";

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
}).action(async (flags: CliFlags) => (await import("../status.ts")).showStatus(flags));

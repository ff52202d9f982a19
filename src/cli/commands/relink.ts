import type { Command } from "commander";
import { define, stageAction } from "../define.ts";

export const relink: Command = define({
  usage: "relink",
  summary: "stage 4: mend the links whose targets have arrived since",
  description:
    "Points each link that still leads to Guru, or to the top of a page, at the page or block that now exists for it.",
  flags: ["scope", "notion", "dryRun", "files"],
  tolerates: ["exclusion", "source"],
  examples: [["", "Mend the links of all pages"]],
}).action(stageAction("relink"));

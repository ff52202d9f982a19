import type { Command } from "commander";
import { define, stageAction } from "../define.ts";

export const load: Command = define({
  usage: "load",
  summary: "stage 3: write the pages to Notion",
  description: "Creates the pages that are missing, and brings up to date those that are behind the stored cards.",
  flags: ["scope", "exclusion", "notion", "dryRun", "loading", "files"],
  tolerates: ["source"],
  examples: [["--parent https://app.notion.com/p/Wiki-…", "Write all that was extracted"]],
}).action(stageAction("load"));

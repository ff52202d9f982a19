import type { Command } from "commander";
import { define, stageAction } from "../define.ts";

export const migrate: Command = define({
  usage: "migrate",
  summary: "move a Guru workspace to Notion, and check the result",
  description:
    "Reads Guru, converts each card, writes the pages, mends the links between them, and reads the pages back. " +
    "Run it again after any failure: it goes on where it stopped.",
  flags: ["scope", "exclusion", "source", "filters", "notion", "dryRun", "checking", "loading", "report", "files"],
  examples: [
    ["--dry-run", "Rehearse, and see the warnings and the time to expect"],
    ["--collection Support --parent https://app.notion.com/p/Wiki-…", "Move one collection as a pilot"],
    ['--from "Support export.zip" --from cards.csv', "Move from exports, without a Guru account"],
  ],
}).action(stageAction("migrate"));

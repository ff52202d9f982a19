import { type Command, Option } from "commander";
import { define } from "../define.ts";
import type { CliFlags } from "../execute.ts";

export const rollback: Command = define({
  usage: "rollback",
  summary: "move the migrated pages to Notion's trash",
  description:
    "Shows what it would trash, warns of pages that people edited or added, and asks. Links from the pages that " +
    "remain go back to Guru, and the collection can be migrated again.",
  flags: ["scope", new Option("--yes", "do not ask"), "notion", "dryRun", "report", "files"],
  examples: [
    ["--collection Support", "Take a pilot back"],
    ["--yes", "Take everything back, from a script"],
  ],
}).action(async (flags: CliFlags & { yes?: boolean }) => {
  const [{ execute }, { rollbackCommand }] = await Promise.all([
    import("../execute.ts"),
    import("../../pipeline/commands.ts"),
  ]);
  await execute(flags, rollbackCommand(flags.yes ?? false));
});

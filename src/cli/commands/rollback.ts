import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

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
    import("../actions/execute.ts"),
    import("../../operations/pipeline.ts"),
  ]);
  await execute(flags, rollbackCommand(flags.yes ?? false));
});

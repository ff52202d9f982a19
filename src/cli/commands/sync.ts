import { type Command, Option } from "commander";
import type { WatchFlags } from "../actions/watch.ts";
import { define } from "../define.ts";

export const sync: Command = define({
  usage: "sync",
  summary: "bring over what changed in Guru since the last run",
  description:
    "Updates the collections that are in Notion already. Pages keep their ids and comments. Edits made in " +
    "Notion are merged block by block. A block that changed on both sides is a conflict.",
  flags: [
    "scope",
    "exclusion",
    "source",
    "filters",
    "notion",
    "dryRun",
    "checking",
    "loading",
    "report",
    new Option("--keep <card...>", "accept the pages of these cards as people left them in Notion"),
    new Option("--prune", "trash the pages of cards that were archived, deleted or made private"),
    new Option("--max-prune <n>", "prune nothing if more pages than this would go"),
    new Option("--watch <interval>", "keep going, such as every 15m, 2h or 90s").conflicts([
      "dryRun",
      "force",
      "keep",
      "from",
    ]),
    new Option("--listen <[host:]port>", "take Guru's webhooks; needs GURU_WEBHOOK_SECRET").conflicts([
      "dryRun",
      "force",
      "keep",
      "from",
    ]),
    "files",
  ],
  examples: [
    ["--dry-run", "See the plan, card by card"],
    ["--watch 30m --prune", "Keep Notion in step until the cutover"],
    ['--keep "Refund policy"', "End a conflict in favour of the edit in Notion"],
    ['--force "Refund policy"', "Give up the edits in Notion to one card's page"],
  ],
}).action(async (flags: WatchFlags) => {
  if (flags.watch !== undefined || flags.listen !== undefined)
    return (await import("../actions/watch.ts")).keepSyncing(flags);
  const [{ execute }, { COMMANDS }] = await Promise.all([
    import("../actions/execute.ts"),
    import("../../operations/pipeline.ts"),
  ]);
  await execute(flags, COMMANDS.sync, { plan: flags.dryRun });
});

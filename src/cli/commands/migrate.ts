import { type Command, Option } from "commander";
import type { CutoverFlags } from "../actions/cutover.ts";
import type { CliFlags } from "../actions/execute.ts";
import type { WatchFlags } from "../actions/watch.ts";
import { define, stageAction } from "../define.ts";
import { repeatable, under } from "../flags.ts";

const PIPELINE_FLAGS = [
  "dryRun",
  "scope",
  "exclusion",
  "source",
  "filters",
  "notion",
  "move",
  "checking",
  "loading",
  "report",
] as const;

const ONE_RUN_ONLY = ["dryRun", "force", "keep", "from"];

export const migrate: Command = define({
  usage: "migrate",
  summary: "move a Guru workspace to Notion, and check the result",
  description:
    "Reads Guru, converts each card, writes the pages, mends the links between them, and reads the pages back. " +
    "Run it again after any failure: it goes on where it stopped.",
  flags: [...PIPELINE_FLAGS, "files"],
  examples: [
    ["--dry-run", "Rehearse, and see the warnings and the time to expect"],
    ["--collection Support --parent https://app.notion.com/p/Wiki-…", "Move one collection as a pilot"],
    ['--from "Support export.zip" --from cards.csv', "Move from exports, without a Guru account"],
  ],
}).action(stageAction("migrate"));

export const sync: Command = define({
  usage: "sync",
  summary: "bring over what changed in Guru since the last run",
  description:
    "Updates the collections that are in Notion already. Pages keep their ids and comments. Edits made in " +
    "Notion are merged block by block. A block that changed on both sides is a conflict.",
  flags: [
    ...under(
      "edits",
      new Option("--keep [card...]", "accept pages as people left them in Notion: all, or those of the cards named"),
    ),
    ...PIPELINE_FLAGS,
    new Option("--prune", "trash the pages of cards that were archived, deleted or made private"),
    new Option("--watch <interval>", "keep going, such as every 15m, 2h or 90s").conflicts(ONE_RUN_ONLY),
    ...under(
      "rare",
      new Option("--max-prune <n>", "prune nothing if more pages than this would go"),
      new Option("--listen <[host:]port>", "take Guru's webhooks; needs GURU_WEBHOOK_SECRET").conflicts(ONE_RUN_ONLY),
    ),
    "files",
  ],
  examples: [
    ["--dry-run", "See the plan, card by card"],
    ["--watch 30m --prune", "Keep Notion in step until the cutover"],
    ["--move --parent https://app.notion.com/p/Wiki-… --layout database", "Change your mind after the pilot"],
    ['--keep "Refund policy"', "End a conflict in favour of the edit in Notion"],
    ['--force "Refund policy"', "Give up the edits in Notion to one card's page"],
  ],
}).action(async (flags: WatchFlags) => {
  if (flags.watch !== undefined || flags.listen !== undefined)
    return (await import("../actions/watch.ts")).keepSyncing(flags);
  await stageAction("sync", { plan: flags.dryRun })(flags);
});

export const status: Command = define({
  usage: "status",
  summary: "show where each collection stands",
  description:
    "Shows where each collection stands. Reads the state file alone, so it needs no token and also works beside a running migration.",
  flags: ["scope", "files"],
  tolerates: ["notion"],
  examples: [
    ["", "How far the migration is, and its open problems"],
    ["--json", "The same for a script"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/status.ts")).showStatus(flags));

export const report: Command = define({
  usage: "report",
  summary: "write report.html, report.json and the mapping files",
  description:
    "Writes the report again, from the state file alone. If there is none yet, it reports on the last dry run.",
  flags: ["report", new Option("--dry-run", "report on the last dry run"), "files"],
  examples: [
    ["", "Write the reports again"],
    ["--dry-run --out review", "Put the last dry run into a folder, to share it"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/report.ts")).showReport(flags));

export const cutover: Command = define({
  usage: "cutover",
  summary: "ask Guru and Notion whether Guru can be cancelled",
  description:
    "Reads all of Guru and every page in Notion afresh. Lists what stands in the way, each with the command that " +
    "clears it, and what is in neither Notion nor an archive. Ends with 0 only if nothing stands in the way. Writes to Notion " +
    "only with --finish.",
  flags: [
    new Option("--finish", "if nothing stands in the way, turn the links into Guru into text, and hand the pages over"),
    new Option("--yes", "do not ask before finishing"),
    repeatable("--accept <kind>", "make a decision of the present obstacles of this kind"),
    repeatable("--archive <folder>", "an archive that has moved, or was written in another working folder"),
    "scope",
    "exclusion",
    "from",
    "guruRate",
    "notion",
    "report",
    "files",
  ],
  examples: [
    ["", "Can we cancel Guru?"],
    ["--accept cards-unseen", "Do without the cards that the token cannot see"],
    ["--finish --collection Support", "Hand one team's pages over to them"],
    ["--finish --yes", "Cut the last ties, from a script"],
  ],
}).action(async (flags: CutoverFlags) => (await import("../actions/cutover.ts")).showCutover(flags));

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

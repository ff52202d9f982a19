import { type Command, Option } from "commander";
import type { CutoverFlags } from "../actions/cutover.ts";
import { define } from "../define.ts";
import { repeatable } from "../flags.ts";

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
    repeatable("--from <path>", "an export or an archive in place of the API"),
    new Option("--guru-rate <n>", "Guru requests a second (default: 4)"),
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

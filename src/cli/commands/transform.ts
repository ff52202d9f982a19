import type { Command } from "commander";
import { define, stageAction } from "../define.ts";

export const transform: Command = define({
  usage: "transform",
  summary: "stage 2: convert the stored cards to Notion blocks",
  description:
    "Converts each stored card, checks that no word is lost, and lists what Notion cannot express. Needs no network.",
  flags: ["scope", "files"],
  tolerates: ["exclusion", "source", "notion"],
  examples: [["--verbose", "Convert, and list every warning"]],
}).action(stageAction("transform", { readsOnly: true }));

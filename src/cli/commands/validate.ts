import { type Command, Option } from "commander";
import { define, stageAction } from "../define.ts";

export const validate: Command = define({
  usage: "validate",
  summary: "stage 5: read Notion back and hold it against Guru",
  description:
    "Counts the pages of each collection and folder, then compares the text, nesting, links and files of a sample " +
    "of pages with the cards as they were last read from Guru. Writes nothing to Notion.",
  flags: [
    "scope",
    "exclusion",
    "notion",
    new Option("--full", "read every page back, not a sample"),
    "report",
    "files",
  ],
  tolerates: ["source"],
  examples: [
    ["--full", "Read every page back"],
    ["--collection Support --json", "Check one collection from a script"],
  ],
}).action(stageAction("validate", { readsOnly: true }));

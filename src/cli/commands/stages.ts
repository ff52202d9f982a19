import { type Command, Option } from "commander";
import { define, stageAction } from "../define.ts";

export const extract: Command = define({
  usage: "extract",
  summary: "stage 1: read Guru into the state file, with all files",
  description:
    "Stores the collections, folders and cards, and downloads their files. Afterwards nothing more is needed from Guru.",
  flags: ["scope", "exclusion", "source", "filters", "files"],
  tolerates: ["notion"],
  examples: [
    ["", "Take a full copy of the workspace"],
    ["--collection Support --include-archived", "One collection, with its archived cards"],
  ],
}).action(stageAction("extract", { readsOnly: true }));

export const transform: Command = define({
  usage: "transform",
  summary: "stage 2: convert the stored cards to Notion blocks",
  description:
    "Converts each stored card, checks that no word is lost, and lists what Notion cannot express. Needs no network.",
  flags: ["scope", "files"],
  tolerates: ["exclusion", "source", "notion"],
  examples: [["--verbose", "Convert, and list every warning"]],
}).action(stageAction("transform", { readsOnly: true }));

export const load: Command = define({
  usage: "load",
  summary: "stage 3: write the pages to Notion",
  description: "Creates the pages that are missing, and brings up to date those that are behind the stored cards.",
  flags: ["scope", "exclusion", "notion", "dryRun", "loading", "files"],
  tolerates: ["source"],
  examples: [["--parent https://app.notion.com/p/Wiki-…", "Write all that was extracted"]],
}).action(stageAction("load"));

export const relink: Command = define({
  usage: "relink",
  summary: "stage 4: mend the links whose targets have arrived since",
  description:
    "Points each link that still leads to Guru, or to the top of a page, at the page or block that now exists for it.",
  flags: ["scope", "notion", "dryRun", "files"],
  tolerates: ["exclusion", "source"],
  examples: [["", "Mend the links of all pages"]],
}).action(stageAction("relink"));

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

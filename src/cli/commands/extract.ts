import type { Command } from "commander";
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

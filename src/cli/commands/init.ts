import { type Command, Option } from "commander";
import type { InitFlags } from "../actions/init.ts";
import { define } from "../define.ts";

export const init: Command = define({
  usage: "init",
  summary: "write the config file and .env",
  description:
    "On a terminal it asks, and explains where each token comes from. Elsewhere it writes what the flags say, and a .env to fill in. It checks the tokens that it has.",
  flags: [
    "notion",
    new Option("--config <file>", "the file to write (default: config.json)"),
    new Option("--force", "replace a config file that exists"),
  ],
  examples: [
    ["", "Set up this folder, question by question"],
    ["--parent https://app.notion.com/p/Wiki-… --layout database --json", "The same from a script"],
  ],
}).action(async (flags: InitFlags) => (await import("../actions/init.ts")).initialise(flags));

import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const demo: Command = define({
  usage: "demo",
  summary: "migrate a sample workspace into a sandbox, with no account",
  description:
    "Runs all five stages on a bundled sample workspace, against a strict Notion in this process, and writes its archive. Needs no network.",
  flags: ["layout", new Option("--out <folder>", "where to write the report and the archive (default: demo-report)")],
  examples: [
    ["", "See a whole migration in a few seconds"],
    ["--layout database", "The same, with every card as a row"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/demo.ts")).runDemo(flags));

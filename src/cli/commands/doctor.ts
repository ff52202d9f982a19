import { type Command, Option } from "commander";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";

export const doctor: Command = define({
  usage: "doctor",
  summary: "check the tokens, access and limits",
  description:
    "Checks both tokens, the parent page, the connection's capabilities, the upload limit and S3, and says how to mend each.",
  flags: [
    new Option("--write-test", "also migrate and sync a small test collection in Notion, read it back and trash it"),
    "scope",
    "source",
    "notion",
    "files",
  ],
  examples: [
    ["", "Check the set-up, without writing to Notion"],
    ["--write-test --layout database", "Try this tool's assumptions on the live service"],
  ],
}).action(async (flags: CliFlags & { writeTest?: boolean }) =>
  (await import("../actions/doctor.ts")).showChecks(flags),
);

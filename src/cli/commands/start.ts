import { type Command, Option } from "commander";
import type { ArchiveFlags } from "../actions/archive.ts";
import type { DoctorFlags } from "../actions/doctor.ts";
import type { CliFlags } from "../actions/execute.ts";
import type { InitFlags } from "../actions/init.ts";
import type { PlanFlags } from "../actions/plan.ts";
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

export const init: Command = define({
  usage: "init",
  summary: "write the config file and .env",
  description:
    "Writes config.json, its JSON Schema and .env. On a terminal it asks, and explains where each token comes from. Elsewhere it writes what the flags say, and a .env to fill in. It checks the tokens that it has.",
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

export const doctor: Command = define({
  usage: "doctor",
  summary: "check the tokens, access and limits",
  description:
    "Tries each kind of request to Guru, a download included. Checks Notion's token, the parent page, the connection's capabilities, the upload limit and S3. Says how to mend each.",
  flags: [
    new Option("--write-test", "also migrate and sync a small test collection in Notion, read it back and trash it"),
    new Option("--bundle <file>", "write a file for a bug report, with the log and without your content"),
    "scope",
    "source",
    "notion",
    "files",
  ],
  examples: [
    ["", "Check the set-up, without writing to Notion"],
    ["--write-test --layout database", "Try this tool's assumptions on the live service"],
    ["--bundle bundle.json", "Report a run that went wrong"],
  ],
}).action(async (flags: DoctorFlags) => (await import("../actions/doctor.ts")).showChecks(flags));

export const archive: Command = define({
  usage: "archive",
  summary: "keep all that Guru holds, in a folder that a browser opens",
  description:
    "Writes the cards with their files and comments, archived cards, templates, announcements, Pages and permissions. " +
    'Needs Guru alone. Run again, it fetches what has changed. "migrate --from" takes the folder as its source.',
  flags: [
    new Option("--out <folder>", "where to write the archive (default: guru-archive)"),
    new Option("--versions", "keep the history of each card too, at a request a card"),
    new Option("--drafts", "keep people's drafts too"),
    new Option("--include-private", "keep private cards too"),
    "scope",
    "outsidePictures",
    "guruRate",
    // An archive always has these. A command line that was written for "migrate" may name them all the same.
    ...["archived", "templates", "resolved-comments"].map((name) => new Option(`--include-${name}`).hideHelp()),
    "files",
  ],
  examples: [
    ["--versions --drafts --include-private", "Keep everything, before Guru is cancelled"],
    ["--collection Support --out support-archive", "Give one team its own"],
  ],
}).action(async (flags: ArchiveFlags) => (await import("../actions/archive.ts")).runArchive(flags));

export const audit: Command = define({
  usage: "audit",
  summary: "show what is in Guru, and how long the move takes",
  description:
    "Shows what is in Guru, what needs a decision, and how long the move takes. Needs Guru or an export only. Downloads no file, and writes nothing but the log, and the work list of --out.",
  flags: [
    "scope",
    "exclusion",
    "source",
    "filters",
    new Option("--versions", "count the versions of every card, not of a sample"),
    new Option("--out <path>", "write a work list as CSV, by owner: to this .csv file, or into this folder"),
    "files",
  ],
  tolerates: ["notion"],
  examples: [
    ["", "Size up the whole workspace"],
    ["--modified-since 2024-01-01 --exclude-tag draft", "See what a filter would leave out"],
    ['--from "Support export.zip" --json', "Audit an export, with every list in full"],
  ],
}).action(async (flags: CliFlags) => (await import("../actions/audit.ts")).showAudit(flags));

export const plan: Command = define({
  usage: "plan",
  summary: "decide what is dropped, merged, renamed and moved",
  description:
    "--out writes a sheet of every collection, folder and card, with suggestions. --import stores the decisions in it. " +
    "With neither, it shows the decisions and what the next run would do. It never contacts Notion.",
  flags: [
    new Option("--out <path>", "read Guru, and write the sheet as CSV").conflicts(["import", "move"]),
    new Option("--by-owner", "write one sheet for each owner, into the folder of --out"),
    new Option("--import <file...>", "store the decisions of these sheets, or of a folder of them").conflicts("move"),
    "scope",
    "source",
    "notion",
    "move",
    "files",
  ],
  examples: [
    ["--out plan.csv", "Write the sheet, for Excel, Numbers or Google Sheets"],
    ["--out sheets --by-owner", "Let each owner decide on their cards"],
    ["--import plan.csv", "Store the decisions"],
    ["", "See what the next run would do, and how long it takes"],
  ],
}).action(async (flags: PlanFlags) => (await import("../actions/plan.ts")).runPlan(flags));

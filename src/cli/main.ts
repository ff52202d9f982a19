#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { Stop } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { cutover, migrate, report, rollback, status, sync } from "./commands/migrate.ts";
import { extract, load, relink, transform, validate } from "./commands/stages.ts";
import { archive, audit, demo, doctor, init, plan } from "./commands/start.ts";
import { convert, rewriteLinks } from "./commands/tools.ts";
import { fail } from "./output/finish.ts";

const GROUPS: Record<string, Command[]> = {
  "Get started:": [demo, init, doctor, archive, audit, plan],
  "Migrate:": [migrate, sync, status, report, cutover, rollback],
  "One stage at a time:": [extract, transform, load, relink, validate],
  "Tools:": [rewriteLinks, convert],
};

const program = new Command("guru-to-notion")
  .description("Moves a Guru knowledge base into Notion, with every word, link and file, and checks that it arrived.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: () => {} })
  .helpCommand("help [command]", "show a command's flags and examples")
  .addHelpText(
    "after",
    "\nCredentials come from GURU_USER, GURU_TOKEN and NOTION_TOKEN, in the environment or in .env." +
      '\n"guru-to-notion <command> --help" shows a command\'s flags and examples.',
  );
for (const [heading, commands] of Object.entries(GROUPS)) {
  for (const command of commands) program.addCommand(command.copyInheritedSettings(program).helpGroup(heading));
}

// A reader that has had enough, such as `head`, is no error.
process.stdout.on("error", () => {});

const args = process.argv.slice(2);
const output = { json: args.includes("--json"), verbose: args.includes("--verbose") };
// A flag may stand before the command's name too.
const leading = args.findIndex((word) => !["--json", "--quiet", "--verbose"].includes(word));
try {
  await program.parseAsync(leading > 0 ? [...args.slice(leading), ...args.slice(0, leading)] : args, { from: "user" });
} catch (error) {
  if (!(error instanceof CommanderError)) fail(output, error);
  else if (error.code === "commander.help") process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error.exitCode !== 0)
    fail(output, new Stop("usage", `${error.message.replace(/^error: /, "")}\nSee --help.`));
}

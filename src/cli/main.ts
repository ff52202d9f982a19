#!/usr/bin/env node
import { Command, CommanderError, Option } from "commander";
import { Stop } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { COMMAND_GROUPS } from "./commands/index.ts";
import { HEADINGS } from "./flags.ts";
import { fail } from "./output/finish.ts";

const program = new Command("guru-to-notion")
  .description("Moves a Guru knowledge base into Notion, with every word, link and file, and checks that it arrived.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ outputError: () => {} })
  .commandsGroup("Tools:")
  .helpCommand("help [command]", "show a command's flags and examples")
  .addHelpText(
    "after",
    "\nCredentials come from GURU_USER, GURU_TOKEN and NOTION_TOKEN, in the environment or in .env." +
      '\n"guru-to-notion <command> --help" shows a command\'s flags and examples.',
  );
for (const [heading, commands] of Object.entries(COMMAND_GROUPS)) {
  for (const command of commands) {
    command.copyInheritedSettings(program).helpGroup(heading);
    program.addCommand(command.addHelpOption(new Option("-h, --help", "show this help").helpGroup(HEADINGS.output)));
  }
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

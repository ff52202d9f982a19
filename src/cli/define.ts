import { Command, type Option } from "commander";
import type { COMMANDS } from "../operations/pipeline.ts";
import type { CliFlags } from "./actions/execute.ts";
import { FLAGS, HEADINGS } from "./flags.ts";
import type { SummaryStyle } from "./output/summary.ts";

interface Definition {
  /** The command's name with its arguments, such as `convert [file]`. */
  usage: string;
  summary: string;
  description: string;
  flags: (keyof typeof FLAGS | Option)[];
  /**
   * The command has no use for these flags and accepts them all the same, so that one command line serves every stage.
   */
  tolerates?: (keyof typeof FLAGS)[];
  /** Each example has its arguments, and says what they do. */
  examples: [string, string][];
}

/** Returns a command with its help. Its action imports what it needs, so that `--help` and `status` start at once. */
export function define({ usage, summary, description, flags, tolerates = [], examples }: Definition): Command {
  const [name = "", ...args] = usage.split(" ");
  const command = new Command(name).summary(summary).description(description);
  command.hook("preAction", () => void command.setOptionValue("command", name));
  for (const argument of args) command.argument(argument);
  const options = [...flags, "output" as const].flatMap((each) => (typeof each === "string" ? FLAGS[each]() : [each]));
  for (const heading of Object.values(HEADINGS))
    for (const option of options.filter(({ helpGroupHeading = HEADINGS.everyday }) => helpGroupHeading === heading))
      command.addOption(option.helpGroup(heading));
  for (const flag of tolerates.flatMap((group) => FLAGS[group]())) command.addOption(flag.hideHelp());
  const lines = examples.map(([words, purpose]) => `  # ${purpose}\n  ${`guru-to-notion ${name} ${words}`.trim()}`);
  return command.addHelpText("after", `\nExamples:\n${lines.join("\n\n")}`);
}

export function stageAction(
  name: keyof typeof COMMANDS,
  style: Omit<SummaryStyle, "rate"> = {},
): (flags: CliFlags) => Promise<void> {
  return async (flags) => {
    const [{ execute }, { COMMANDS }] = await Promise.all([
      import("./actions/execute.ts"),
      import("../operations/pipeline.ts"),
    ]);
    await execute(flags, COMMANDS[name], style);
  };
}

import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { type Command, Option } from "commander";
import type { Format } from "../../core/blocks/model.ts";
import { messageOf, Stop } from "../../core/errors.ts";
import type { CliFlags } from "../actions/execute.ts";
import { define } from "../define.ts";
import { answer } from "../output/finish.ts";
import { type OutputFlags, stripControls } from "../output/terminal.ts";

export const rewriteLinks: Command = define({
  usage: "rewrite-links <files...>",
  summary: "replace the Guru addresses in text files by their Notion pages",
  description:
    "For help-desk macros, bookmarks and the like, in any text format and encoding. It shows what it would replace, " +
    "and lists the addresses that have no page. Reads the state file alone.",
  flags: [new Option("--write", "change the files in place, and no byte but those of the addresses"), "files"],
  tolerates: ["notion"],
  examples: [
    ["macros.csv bookmarks.html", "See what would change"],
    ["macros.csv --write", "Change the file"],
  ],
}).action(async (paths: string[], flags: CliFlags & { write?: boolean }) =>
  (await import("../actions/rewrite-links.ts")).showRewriting(paths, flags),
);

async function readInput(file: string | undefined): Promise<Buffer> {
  try {
    if (file !== undefined && file !== "-") return await readFile(file);
  } catch (error) {
    throw new Stop("usage", `Cannot read ${file}: ${messageOf(error)}.`);
  }
  if (process.stdin.isTTY) throw new Stop("usage", "Name a file to convert, or pipe one in.");
  return buffer(process.stdin);
}

export const convert: Command = define({
  usage: "convert [file]",
  summary: "print the Notion blocks for one HTML or Markdown file",
  description:
    "Converts one file, or standard input, as a card would be converted, and prints the blocks as JSON. Files and " +
    "links to cards keep their addresses, since nothing is uploaded.",
  flags: [
    new Option("--format <format>", "in place of the file's extension and a guess").choices(["html", "markdown"]),
  ],
  examples: [
    ["card.html", "See what a card becomes"],
    ["--format markdown --json < notes.txt", "Blocks and warnings in one object"],
  ],
}).action(async (file: string | undefined, flags: OutputFlags & { format?: Format }) => {
  const [{ decodeOrStop }, { toNotionBlocks }] = await Promise.all([
    import("../../core/text/decode.ts"),
    import("../../operations/convert.ts"),
  ]);
  const format =
    flags.format ??
    (/\.(md|markdown)$/i.test(file ?? "") ? "markdown" : /\.html?$/i.test(file ?? "") ? "html" : undefined);
  const result = toNotionBlocks(decodeOrStop(await readInput(file), file ?? "the input"), { format });
  const notices = flags.json || flags.quiet ? [] : [...result.warnings, ...result.problems];
  for (const { message } of notices) process.stderr.write(`${stripControls(message)}\n`);
  // The blocks are the answer, so --quiet does not hold them back.
  answer({ json: flags.json }, { ...result, notionRequests: 0 }, () => [JSON.stringify(result.blocks, null, 2)]);
});

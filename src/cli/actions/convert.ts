import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { Format } from "../../core/blocks/model.ts";
import { messageOf, Stop } from "../../core/errors.ts";
import { decodeOrStop } from "../../core/text/decode.ts";
import { toNotionBlocks } from "../../operations/convert.ts";
import { answer } from "../output/finish.ts";
import { type OutputFlags, stripControls } from "../output/terminal.ts";

export type ConvertFlags = OutputFlags & { format?: Format };

async function readInput(file: string | undefined): Promise<Buffer> {
  try {
    if (file !== undefined && file !== "-") return await readFile(file);
  } catch (error) {
    throw new Stop("usage", `Cannot read ${file}: ${messageOf(error)}.`);
  }
  if (process.stdin.isTTY) throw new Stop("usage", "Name a file to convert, or pipe one in.");
  return buffer(process.stdin);
}

export async function showConversion(file: string | undefined, flags: ConvertFlags): Promise<void> {
  const format =
    flags.format ??
    (/\.(md|markdown)$/i.test(file ?? "") ? "markdown" : /\.html?$/i.test(file ?? "") ? "html" : undefined);
  const result = toNotionBlocks(decodeOrStop(await readInput(file), file ?? "the input"), { format });
  const notices = flags.json || flags.quiet ? [] : [...result.warnings, ...result.problems];
  for (const { message } of notices) process.stderr.write(`${stripControls(message)}\n`);
  // The blocks are the answer, so --quiet does not hold them back.
  answer({ json: flags.json }, { ...result, notionRequests: 0 }, () => [JSON.stringify(result.blocks, null, 2)]);
}

import { resolve } from "node:path";
import { type Archived, writeArchive } from "../../archive/index.ts";
import { DEFAULT_ARCHIVE } from "../../archive/places.ts";
import { resolveOptions } from "../../core/config/options.ts";
import { formatBytes, formatCount, plural } from "../../core/text/text.ts";
import { LISTED, NOUNS } from "../../extract/api/beyond-cards.ts";
import { answer } from "../output/finish.ts";
import { noticeLines } from "../output/notice-lines.ts";
import { nearPath } from "../output/paths.ts";
import { indented, paint } from "../output/terminal.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

export type ArchiveFlags = CliFlags & { versions?: boolean; drafts?: boolean };

function archiveLines(outcome: Archived, verbose: boolean | undefined): string[] {
  const { archive, problems, warnings } = outcome;
  const among = (["archived", "private", "deleted"] as const).flatMap((word) => {
    const count = archive[`${word}Cards`];
    return count > 0 ? `${formatCount(count)} ${word}` : [];
  });
  const counts = [
    `${plural(archive.cards, "card")}${among.length > 0 ? ` (${among.join(", ")})` : ""} in ${plural(archive.collections, "collection")}`,
    ...LISTED.map((sort) => plural(archive[sort], NOUNS[sort])),
    `${plural(archive.files, "file")} (${formatBytes(archive.bytes)})`,
  ];
  const verdict =
    problems.length > 0
      ? paint("red", `Finished with ${plural(problems.length, "problem")}.`)
      : warnings.some(({ kind }) => kind !== "archive-private")
        ? paint("yellow", "Done. The index lists what is missing.")
        : paint("green", "Done.");
  return [
    ...noticeLines(outcome, verbose),
    "",
    indented(`The archive holds ${counts.join(", ")}.`, ""),
    ...archive.notAskedFor.map((line) => indented(`Not asked for: ${line}.`)),
    `Archive: ${nearPath(archive.index)}`,
    verdict,
  ];
}

export async function runArchive(flags: ArchiveFlags): Promise<void> {
  const { versions = false, drafts = false, out = DEFAULT_ARCHIVE } = flags;
  // The config's "collections" say what moves to Notion, and must not narrow down what is kept.
  const options = resolveOptions({ ...flags, collection: flags.collection ?? [] });
  const outcome = await writeArchive(options, terminalHooks(flags), resolve(out), { versions, drafts });
  answer(flags, outcome, () => archiveLines(outcome, flags.verbose));
}

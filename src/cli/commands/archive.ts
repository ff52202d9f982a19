import { type Command, Option } from "commander";
import type { ArchiveFlags } from "../actions/archive.ts";
import { define } from "../define.ts";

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
    new Option("--copy-outside-pictures", "copy pictures from other hosts than Guru's"),
    new Option("--guru-rate <n>", "Guru requests a second (default: 4)"),
    // An archive always has these. A command line that was written for "migrate" may name them all the same.
    ...["archived", "templates", "resolved-comments"].map((name) => new Option(`--include-${name}`).hideHelp()),
    "files",
  ],
  examples: [
    ["--versions --drafts --include-private", "Keep everything, before Guru is cancelled"],
    ["--collection Support --out support-archive", "Give one team its own"],
  ],
}).action(async (flags: ArchiveFlags) => (await import("../actions/archive.ts")).runArchive(flags));

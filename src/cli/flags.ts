import { Option } from "commander";

/** `--help` lists the flags under these headings, in this order. A flag that names none is an everyday one. */
export const HEADINGS = {
  everyday: "Everyday:",
  edits: "When people have edited pages in Notion:",
  content: "What moves:",
  filters: "Filters, for moving some cards first:",
  rare: "Less often needed:",
  speed: "Speed and checking:",
  output: "Files and output:",
};

export function under(heading: keyof typeof HEADINGS, ...options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(HEADINGS[heading]));
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value: string, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

/** Several commands share these flags. Each call gives new objects, since commander keeps state in them. */
export const FLAGS = {
  scope: (): Option[] => [repeatable("--collection <name>", "only this collection, by name or id")],
  exclusion: (): Option[] =>
    under(
      "content",
      repeatable("--exclude-collection <name>", "leave this collection behind, until --collection names it"),
    ),
  filters: (): Option[] =>
    under(
      "filters",
      repeatable("--tag <tag>", "only cards with this tag"),
      repeatable("--exclude-tag <tag>", "no cards with this tag"),
      repeatable("--folder <folder>", "only cards in or below this folder"),
      repeatable("--exclude-folder <folder>", "no cards in or below this folder"),
      repeatable("--verification <state>", "only cards that are verified, needs-review or not-tracked"),
      new Option("--modified-since <date>", "leave out the cards that were not modified since then"),
      new Option("--not-modified-since <date>", "only the cards that were not modified since then"),
      repeatable("--card <card>", "only this card, by id, address or title"),
      new Option("--cards-file <file>", "only the cards in this list, one a line"),
    ),
  report: (): Option[] =>
    under("output", new Option("--out <folder>", "where to write the report (default: report, or report-dry-run)")),
  from: (): Option[] =>
    under(
      "content",
      repeatable("--from <path>", "in place of the API: an archive, or an export as ZIP, folder or CSV"),
    ),
  outsidePictures: (): Option[] =>
    under("content", new Option("--copy-outside-pictures", "copy pictures from other hosts than Guru's")),
  guruRate: (): Option[] => under("speed", new Option("--guru-rate <n>", "Guru requests a second (default: 4)")),
  source: (): Option[] => [
    ...FLAGS.from(),
    ...under(
      "content",
      new Option("--include-private", "move private cards too"),
      new Option("--include-archived", "move archived cards too"),
      new Option("--include-templates", "move the templates of each collection too, as pages"),
      new Option("--comments", "move open comment threads (default)"),
      new Option("--no-comments", "leave comments behind"),
      new Option("--include-resolved-comments", "move resolved threads too"),
    ),
    ...FLAGS.outsidePictures(),
    ...under(
      "rare",
      new Option("--date-order <order>", "how to read 03/04/2026").choices(["day-first", "month-first"]),
    ),
    ...FLAGS.guruRate(),
  ],
  layout: (): Option[] => [
    new Option("--layout <layout>", "cards as nested pages (default), or as rows of a database").choices([
      "pages",
      "database",
    ]),
  ],
  notion: (): Option[] => [
    new Option("--parent <page>", "the Notion page to migrate under: its address or id"),
    ...FLAGS.layout(),
    ...under(
      "speed",
      new Option("--rate <n>", "Notion requests a second (default: 3; Business and Enterprise allow 10)"),
    ),
  ],
  dryRun: (): Option[] => [new Option("--dry-run", "rehearse in a sandbox, without Notion")],
  loading: (): Option[] => [
    ...under("rare", new Option("--adopt", "take over the pages of an earlier migration whose state file is lost")),
    ...under(
      "edits",
      new Option(
        "--force [card...]",
        "overwrite edits made in Notion: those that were reported, or all on the cards named",
      ),
    ),
  ],
  move: (): Option[] =>
    under(
      "rare",
      new Option("--move", "take the pages that are in Notion to the parents and layouts that this run names"),
    ),
  checking: (): Option[] =>
    under(
      "speed",
      new Option("--no-report", "skip the report"),
      new Option("--no-validate", "skip validation"),
      new Option("--full", "read every page back, not only those just written"),
    ),
  files: (): Option[] =>
    under(
      "output",
      new Option("--state <file>", "the state file (default: migrations.db)"),
      new Option("--config <file>", "the config file (default: config.json)"),
    ),
  output: (): Option[] =>
    under(
      "output",
      new Option("--json", "print one JSON object"),
      new Option("--quiet", "print nothing but problems and errors"),
      new Option("--verbose", "print every request, every warning and stack traces"),
    ),
};

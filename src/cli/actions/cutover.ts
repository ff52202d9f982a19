import { resolve } from "node:path";
import { fileArguments, toArguments } from "../../core/config/arguments.ts";
import { resolveOptions } from "../../core/config/options.ts";
import type { Unarchived } from "../../core/model/decision.ts";
import type { Result } from "../../core/model/result.ts";
import { plural, quote } from "../../core/text/text.ts";
import { cutoverCommand } from "../../operations/cutover/index.ts";
import { runCommand } from "../../operations/session.ts";
import type { Briefing } from "../../report/briefing.ts";
import { NOT_MOVED } from "../../report/decisions.ts";
import { shellWord } from "../../report/notices.ts";
import { answer, fail, NOTHING } from "../output/finish.ts";
import { nearPath } from "../output/paths.ts";
import { screenLines, typedCommand, verdictLine } from "../output/screen.ts";
import { runLines } from "../output/summary.ts";
import { indented, oneLine, paint } from "../output/terminal.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

export type CutoverFlags = CliFlags & { finish?: boolean; yes?: boolean; accept?: string[]; archive?: string[] };

function verdictOf({ problems, finished, collections }: Result, briefing: Briefing, flags: CutoverFlags): string {
  const names = flags.collection && collections.map(({ name }) => quote(name)).join(", ");
  if (problems.length > 0) return `${verdictLine(briefing, true)} ${paint("red", "Do not cancel it.")}`;
  const others = 'This says nothing about the other collections: "cutover" without --collection does.';
  if (names)
    return `${paint("green", `${names}: ${finished ? "handed over. Notion is the source now" : "ready to be handed over"}.`)} ${others}`;
  return paint(
    "green",
    finished
      ? "Finished. Notion is the source now, and Guru can be cancelled."
      : "Ready: Guru can be cancelled, once the links into it are cut.",
  );
}

/** One command archives all that Guru has listed, so one line says it. */
function unarchivedLines(unarchived: readonly Unarchived[]): { message: string }[] {
  const listed = unarchived.filter(({ next }) => next);
  const command = [...new Set(listed.flatMap(({ next = [] }) => next))].map(shellWord).join(" ");
  const message = `In neither Notion nor an archive: ${listed.map(({ summary }) => summary).join(", ")}. Run "${command}" before you cancel.`;
  return [...(listed.length > 0 ? [{ message }] : []), ...unarchived.filter(({ next }) => !next)];
}

function leftBehindLines({ decisions = [], unarchived, archives = [], warnings, finished }: Result): string[] {
  const section = (title: string, things: readonly { message: string }[]): string[] =>
    things.length > 0 ? [paint("bold", title), ...things.map(({ message }) => indented(oneLine(message)))] : [];
  const uncut = finished
    ? warnings.filter(({ kind }) => kind === "guru-link" || kind === "comment-outdated").length
    : 0;
  const unchecked = { message: `${NOT_MOVED} Without Guru's API, that was not checked.` };
  return [
    ...section(
      "Not in Notion, and kept in an archive",
      decisions.filter(({ inArchive }) => inArchive),
    ),
    ...section("Gone when Guru is cancelled", [
      ...decisions.filter(({ inArchive }) => !inArchive),
      ...(unarchived ? unarchivedLines(unarchived) : [unchecked]),
    ]),
    ...(archives.length > 0 ? [`Every file was checked in: ${archives.map(nearPath).join(", ")}`] : []),
    ...(uncut > 0
      ? [paint("yellow", `${plural(uncut, "link")} into Guru could not be cut. --verbose lists them.`)]
      : []),
  ];
}

function linesOf(result: Result, briefing: Briefing, flags: CutoverFlags): string[] {
  const { collection, from } = flags;
  const finish = typedCommand("cutover", "--finish", ...toArguments({ collection, from }), ...fileArguments(flags));

  return screenLines({
    verdict: verdictOf(result, briefing, flags),
    outcome: result,
    briefing,
    details: runLines(result, 0, true),
    afterword: leftBehindLines(result),
    next: result.finished ? undefined : finish,
    verbose: flags.verbose,
  });
}

export async function showCutover(flags: CutoverFlags): Promise<void> {
  const { finish = false, yes = false, accept = [] } = flags;
  try {
    // The question is about all of Guru, so the config's "collections" must not narrow it down.
    const options = resolveOptions({ ...flags, collection: flags.collection ?? [] });
    const command = cutoverCommand({ finish, yes, accept, archives: flags.archive?.map((folder) => resolve(folder)) });
    const { result, briefing, error } = await runCommand(options, terminalHooks(flags), command);
    const outcome = { ready: !error && result.problems.length === 0, ...result };
    if (!briefing) fail(flags, error, outcome);
    else answer(flags, outcome, () => linesOf(result, briefing, flags));
  } catch (error) {
    const outcome = { ready: false, ...NOTHING };
    fail(flags, error, outcome);
  }
}

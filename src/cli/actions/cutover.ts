import { resolve } from "node:path";
import { resolveOptions } from "../../core/config/options.ts";
import type { Result } from "../../core/model/result.ts";
import { plural, quote } from "../../core/text/text.ts";
import { cutoverCommand } from "../../operations/cutover/index.ts";
import { runCommand } from "../../operations/session.ts";
import { NOT_MOVED } from "../../report/decisions.ts";
import { answer, fail, NOTHING } from "../output/finish.ts";
import { collectionTable, nearPath, noticeLines, readLine, reportLines } from "../output/summary.ts";
import { indented, paint } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";
import { terminalHooks } from "./execute.ts";

export type CutoverFlags = CliFlags & { finish?: boolean; yes?: boolean; accept?: string[]; archive?: string[] };

function verdictLines(
  { problems, warnings, finished, collections, unarchived }: Result,
  flags: CutoverFlags,
): string[] {
  const names = flags.collection && collections.map(({ name }) => quote(name)).join(", ");
  if (problems.length > 0) {
    const count = `${plural(problems.length, "obstacle")} ${problems.length === 1 ? "stands" : "stand"} in the way`;
    return [
      '"cutover --accept KIND" makes a decision of the obstacles of a kind. What they name is then gone with Guru.',
      paint("red", `Not ready: ${count}. Do not cancel Guru.`),
    ];
  }
  const uncut = finished
    ? warnings.filter(({ kind }) => kind === "guru-link" || kind === "comment-outdated").length
    : 0;
  const left = [
    uncut > 0 && `${plural(uncut, "link")} into Guru could not be cut. --verbose lists them.`,
    unarchived?.length &&
      "Some of what Guru holds is in neither Notion nor an archive. Read the list above before you cancel.",
  ].flatMap((line) => (line ? paint("yellow", line) : []));
  if (names)
    return [
      ...left,
      paint(
        "green",
        finished
          ? `${names}: handed over. Notion is the source now.`
          : `${names}: ready to be handed over, with --finish.`,
      ),
      'This says nothing about the other collections. "cutover" without --collection does.',
    ];
  return [
    ...left,
    paint(
      "green",
      finished
        ? "Finished. Notion is the source now, and Guru can be cancelled."
        : 'Ready: Guru can be cancelled. First run "cutover --finish", which cuts the links into Guru.',
    ),
  ];
}

function leftBehindLines({ decisions = [], unarchived, archives = [] }: Result): string[] {
  const section = (title: string, things: readonly { message: string }[]): string[] =>
    things.length > 0 ? ["", paint("bold", title), ...things.map(({ message }) => indented(message))] : [];
  const unchecked = { message: `${NOT_MOVED} Without Guru's API, that was not checked.` };
  return [
    ...section(
      "Not in Notion, and kept in an archive",
      decisions.filter(({ inArchive }) => inArchive),
    ),
    ...section("Gone when Guru is cancelled", [
      ...decisions.filter(({ inArchive }) => !inArchive),
      ...(unarchived ?? [unchecked]),
    ]),
    ...(archives.length > 0 ? ["", `Every file was checked in: ${archives.map(nearPath).join(", ")}`] : []),
  ];
}

function linesOf(result: Result, flags: CutoverFlags): string[] {
  return [
    ...noticeLines(
      { ...result, warnings: result.warnings.filter(({ kind }) => kind !== "not-archived") },
      flags.verbose,
    ),
    ...leftBehindLines(result),
    "",
    ...collectionTable(result.collections),
    "",
    ...readLine(result),
    ...(result.report ? reportLines(result.report) : []),
    ...verdictLines(result, flags),
  ];
}

export async function showCutover(flags: CutoverFlags): Promise<void> {
  const { finish = false, yes = false, accept = [] } = flags;
  try {
    // The question is about all of Guru, so the config's "collections" must not narrow it down.
    const options = resolveOptions({ ...flags, collection: flags.collection ?? [] });
    const command = cutoverCommand({ finish, yes, accept, archives: flags.archive?.map((folder) => resolve(folder)) });
    const { result, error } = await runCommand(options, terminalHooks(flags), command);
    const outcome = { ready: !error && result.problems.length === 0, ...result };
    if (error) fail(flags, error, outcome);
    else answer(flags, outcome, () => linesOf(result, flags));
  } catch (error) {
    const outcome = { ready: false, ...NOTHING };
    fail(flags, error, outcome);
  }
}

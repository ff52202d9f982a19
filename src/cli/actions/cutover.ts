import { resolveOptions } from "../../core/config/options.ts";
import type { Result } from "../../core/model/result.ts";
import { plural, quote } from "../../core/text/text.ts";
import { cutoverCommand } from "../../operations/cutover/index.ts";
import { runCommand } from "../../operations/session.ts";
import { NOT_LOOKED_AT } from "../../report/decisions.ts";
import { answer, fail, NOTHING } from "../output/finish.ts";
import { collectionTable, noticeLines, readLine, reportLines } from "../output/summary.ts";
import { indented, paint } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";
import { terminalHooks } from "./execute.ts";

export type CutoverFlags = CliFlags & { finish?: boolean; yes?: boolean; accept?: string[] };

function verdictLines({ problems, warnings, finished, collections }: Result, flags: CutoverFlags): string[] {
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
  const left =
    uncut > 0 ? [paint("yellow", `${plural(uncut, "link")} into Guru could not be cut. --verbose lists them.`)] : [];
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

function linesOf(result: Result, flags: CutoverFlags): string[] {
  const gone = [...(result.decisions ?? []).map(({ message }) => message), NOT_LOOKED_AT];

  return [
    ...noticeLines(result, flags.verbose),
    "",
    paint("bold", "Gone when Guru is cancelled"),
    ...gone.map((text) => indented(text)),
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
    const { result, error } = await runCommand(options, terminalHooks(flags), cutoverCommand({ finish, yes, accept }));
    const outcome = { ready: !error && result.problems.length === 0, ...result };
    if (error) fail(flags, error, outcome);
    else answer(flags, outcome, () => linesOf(result, flags));
  } catch (error) {
    const outcome = { ready: false, ...NOTHING };
    fail(flags, error, outcome);
  }
}

import { fileArguments } from "../../core/config/arguments.ts";
import { messageOf } from "../../core/errors.ts";
import type { Action, Change, Result } from "../../core/model/result.ts";
import { formatCount, formatDuration, formatTime, plural, shorten } from "../../core/text/text.ts";
import type { Ending } from "../../operations/session.ts";
import type { Briefing } from "../../report/briefing.ts";
import { describeRule } from "../../report/wording.ts";
import type { CliFlags } from "../actions/execute.ts";
import { noticeLines } from "./notice-lines.ts";
import type { Screen } from "./screen.ts";
import { typedCommand, verdictLine } from "./screen.ts";
import { oneLine, table } from "./terminal.ts";

const DONE: Record<Action, string> = {
  create: "created",
  update: "updated",
  restyle: "given the new look",
  rename: "renamed",
  move: "moved",
  restore: "restored",
  adopt: "adopted",
  relink: "relinked",
  comment: "given comments",
  trash: "trashed",
};

export function changeLine({ changes, dryRun }: Pick<Result, "changes" | "dryRun">): string {
  const counts = Object.entries(DONE).flatMap(([action, done]) => {
    const count = changes.filter(({ actions }) => actions.some((each) => each === action)).length;
    return count > 0 ? [`${formatCount(count)} ${done}`] : [];
  });
  if (counts.length === 0) return dryRun ? "No page would change." : "No page was changed.";
  return `${dryRun ? "Pages that would be" : "Pages"}: ${counts.join(", ")}.`;
}

export function planLines(changes: readonly Change[]): string[] {
  return changes.length > 0
    ? [
        ...table(
          [
            ["Plan", "", ""],
            ...changes.map(({ actions, kind, title }) => [actions.join(", "), kind, shorten(title, 80)]),
          ],
          3,
        ),
      ]
    : [];
}

/** Returns the lines that report one round of `sync --watch`. A `quiet` round tells of nothing but what went wrong. */
export function roundLines({ result, error }: Ending, quiet = false): string[] {
  const time = new Date().toISOString().slice(0, 19).replace("T", " ");
  if (error) return [`${time} ${messageOf(error)} The next round tries again.`];
  const lines = noticeLines({ ...result, warnings: quiet ? [] : (result.newWarnings ?? []) }).filter(Boolean);
  return quiet && lines.length === 0 ? [] : [`${time} ${changeLine(result)}`, ...lines];
}

export function runLines(result: Result, rate: number, readsOnly = false): string[] {
  const { validation, notionRequests, estimatedSeconds, dryRun, collections } = result;
  const requests = plural(notionRequests, "request");
  const cost = dryRun
    ? `Expect ${requests} to Notion: about ${formatDuration(estimatedSeconds)} at ${rate} a second.`
    : `${requests} to Notion.`;
  const [oldest] = collections.flatMap(({ guruReadAt }) => guruReadAt ?? []).sort();
  const isPartlyRead = validation && validation.read.length < validation.present && !dryRun;
  return [
    [!readsOnly && changeLine(result), notionRequests > 0 && cost],
    [
      validation &&
        `Of ${plural(validation.cards, "card")}, ${formatCount(validation.present)} found and ${formatCount(validation.read.length)} read back${isPartlyRead ? " in this run" : ""}.`,
      validation && readsOnly && oldest && `Guru was read on ${formatTime(oldest)}.`,
    ],
  ].flatMap((parts) => parts.filter(Boolean).join(" ") || []);
}

/** The hits are those in all of the run's cards, so after a real run they would look like work that it has done. */
function cleanupLines({ cleanup = [], dryRun }: Result): string[] {
  return dryRun
    ? cleanup.map(({ hits, ...rule }) => oneLine(`Clean-up: ${describeRule(rule)}, ${plural(hits, "hit")}.`))
    : [];
}

export interface SummaryStyle {
  rate: number;
  plan?: boolean;
  /** The command does not write to Notion, so the summary need not say that no page changed. */
  readsOnly?: boolean;
}

/** After a dry run, the next command is the same one for real. */
export function runScreen(
  flags: CliFlags,
  result: Result,
  briefing: Briefing,
  { rate, plan, readsOnly }: SummaryStyle,
): Screen {
  const { dryRun, problems, collections, changes } = result;
  const isOver = collections.length > 0 && collections.every(({ handedOverAt }) => handedOverAt);
  const real = process.argv.slice(2).filter((word) => word !== "--dry-run");
  return {
    verdict: verdictLine(briefing, problems.length > 0, dryRun),
    outcome: result,
    briefing,
    details: [...(plan ? planLines(changes) : []), ...runLines(result, rate, readsOnly), ...cleanupLines(result)],
    next: dryRun ? typedCommand(...real) : isOver ? undefined : typedCommand("cutover", ...fileArguments(flags)),
    verbose: flags.verbose,
  };
}

import { basename, relative } from "node:path";
import { messageOf } from "../../core/errors.ts";
import { hasTrait } from "../../core/kinds.ts";
import type {
  Action,
  Change,
  CollectionStatus,
  Notice,
  Outcome,
  ReportFiles,
  Result,
} from "../../core/model/result.ts";
import { formatCount, formatDuration, formatTime, plural, shorten } from "../../core/text/text.ts";
import type { Ending } from "../../operations/session.ts";
import { indented, paint, stripControls, table } from "./terminal.ts";

const PROBLEMS_SHOWN = 20;

const DONE: Record<Action, string> = {
  create: "created",
  update: "updated",
  restyle: "given the new form",
  rename: "renamed",
  move: "moved",
  restore: "restored",
  adopt: "adopted",
  relink: "relinked",
  comment: "given comments",
  trash: "trashed",
};

const LEFT_OUT: Record<string, string> = {
  filter: "filtered",
  moved: "moved away",
  "handed-over": "after the hand-over",
};

function leftOutOf({ leftOut }: CollectionStatus): string {
  return (
    Object.entries(leftOut)
      .map(([reason, count]) => `${count} ${LEFT_OUT[reason] ?? reason}`)
      .join(", ") || "-"
  );
}

export function collectionTable(collections: readonly CollectionStatus[], migratedLabel = "In Notion"): string[] {
  const rows = collections.map((each) => [
    shorten(each.name, 40),
    String(each.folders),
    String(each.cards),
    String(each.migrated),
    String(each.problems),
    leftOutOf(each),
  ]);
  return rows.length > 0
    ? table([["Collection", "Folders", "Cards", migratedLabel, "Problems", "Left out"], ...rows])
    : [];
}

function noticeLine({ kind, message }: Notice, more = ""): string {
  return indented(`[${kind}] ${message}${more}`);
}

/**
 * Warnings are many and alike, so each kind is shown by its first. Those about where collections are, are all shown.
 */
function warningLines(warnings: readonly Notice[]): string[] {
  const groups = new Map<string, Notice[]>();
  for (const warning of warnings) {
    const key = hasTrait(warning.kind, "alwaysShown") ? `${warning.kind} ${warning.message}` : warning.kind;
    groups.get(key)?.push(warning) ?? groups.set(key, [warning]);
  }
  return [...groups.values()].flatMap(([first, ...more]) =>
    first ? noticeLine(first, more.length > 0 ? ` (and ${more.length} more of this kind)` : "") : [],
  );
}

export function noticeLines({ problems, warnings }: Outcome, verbose = false): string[] {
  const all = (notices: readonly Notice[]): string[] => notices.map((notice) => noticeLine(notice));
  // Each kind is shown at least once, however many problems come before its first.
  const firsts = new Set(new Map(problems.toReversed().map((each) => [each.kind, each])).values());
  const shown = problems.filter(
    (each, index) => verbose || index < PROBLEMS_SHOWN || firsts.has(each) || hasTrait(each.kind, "alwaysShown"),
  );
  const more = problems.length - shown.length;
  return [
    ...(warnings.length > 0
      ? ["", paint("yellow", plural(warnings.length, "warning")), ...(verbose ? all(warnings) : warningLines(warnings))]
      : []),
    ...(problems.length > 0 ? ["", paint("red", plural(problems.length, "problem")), ...all(shown)] : []),
    ...(more > 0 ? [`  … and ${more} more. --verbose and --json list them all.`] : []),
  ];
}

function changeLine({ changes, dryRun }: Result): string {
  const counts = Object.entries(DONE).flatMap(([action, done]) => {
    const count = changes.filter(({ actions }) => actions.some((each) => each === action)).length;
    return count > 0 ? [`${formatCount(count)} ${done}`] : [];
  });
  if (counts.length === 0) return dryRun ? "No page would change." : "No page was changed.";
  return `${dryRun ? "Pages that would be" : "Pages"}: ${counts.join(", ")}.`;
}

function planLines(changes: readonly Change[]): string[] {
  return changes.length > 0
    ? [
        "",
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

function requestLine({ notionRequests, estimatedSeconds, dryRun }: Result, rate: number): string[] {
  if (notionRequests === 0) return [];
  const requests = plural(notionRequests, "request");
  return [
    dryRun
      ? `Expect ${requests} to Notion: about ${formatDuration(estimatedSeconds)} at ${rate} a second.`
      : `${requests} to Notion.`,
  ];
}

function validationLine({ validation }: Result): string[] {
  if (!validation) return [];
  const { cards, present, read, readAsMarkdown } = validation;
  const how = readAsMarkdown > 0 ? `, ${formatCount(readAsMarkdown)} of them as Markdown` : "";
  const depth =
    read.length === cards
      ? `All were read back${how}.`
      : `${formatCount(read.length)} were read back${how}; "validate --full" reads all.`;
  return [`Validation: ${formatCount(present)} of ${plural(cards, "card")} have their page. ${depth}`];
}

export function readLine({ collections }: Result): string[] {
  const [oldest] = collections.flatMap(({ guruReadAt }) => guruReadAt ?? []).sort();
  return oldest ? [`This holds Notion against the cards as they were read on ${formatTime(oldest)}.`] : [];
}

/** Returns a path from the working folder, if it lies below that. */
export function nearPath(path: string): string {
  const near = relative(".", path);
  return stripControls(near.startsWith("..") ? path : near);
}

export function reportLines({ html, json, csv, foldersCsv }: ReportFiles): string[] {
  return [
    `Report: ${nearPath(html)} ${paint("dim", `(beside it: ${[json, csv, foldersCsv].map((path) => basename(path)).join(", ")})`)}`,
  ];
}

/** Returns the lines that report one round of `sync --watch`. A `quiet` round tells of nothing but what went wrong. */
export function roundLines({ result, error }: Ending, quiet = false): string[] {
  const time = new Date().toISOString().slice(0, 19).replace("T", " ");
  if (error) return [`${time} ${messageOf(error)} The next round tries again.`];
  const lines = noticeLines({ ...result, warnings: quiet ? [] : (result.newWarnings ?? []) }).filter(Boolean);
  return quiet && lines.length === 0 ? [] : [`${time} ${changeLine(result)}`, ...lines];
}

export interface SummaryStyle {
  rate: number;
  verbose?: boolean;
  /** With this, the summary lists each change. */
  plan?: boolean;
  /** The command does not write to Notion, so the summary need not say that no page changed. */
  readsOnly?: boolean;
}

export function summaryLines(result: Result, { rate, verbose, plan, readsOnly }: SummaryStyle): string[] {
  const { problems, dryRun, incomplete, warnings } = result;
  const news = verbose ? warnings : (result.newWarnings ?? warnings);
  const old = warnings.length - news.length;
  const verdict =
    problems.length > 0
      ? paint("red", `Finished with ${plural(problems.length, "problem")}.`)
      : incomplete
        ? paint("yellow", `Done. ${incomplete}.`)
        : paint("green", "Done.");
  return [
    ...noticeLines({ ...result, warnings: news }, verbose),
    ...(old > 0
      ? [
          "",
          paint(
            "dim",
            `${plural(old, "earlier warning")} still ${old === 1 ? "holds" : "hold"}. --verbose and the report list them.`,
          ),
        ]
      : []),
    ...(plan ? planLines(result.changes) : []),
    "",
    ...collectionTable(result.collections, dryRun ? "In sandbox" : undefined),
    "",
    ...(readsOnly ? [] : [changeLine(result)]),
    ...validationLine(result),
    ...(readsOnly && result.validation ? readLine(result) : []),
    ...requestLine(result, rate),
    ...(result.report ? reportLines(result.report) : []),
    `${verdict}${dryRun ? " This was a dry run: Notion was not contacted." : ""}`,
  ];
}

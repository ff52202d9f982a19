// The one screen that a run ends in.

import { hasTrait } from "../../core/kinds.ts";
import type { Notice } from "../../core/model/notice.ts";
import type { CollectionStatus, Result } from "../../core/model/result.ts";
import { formatCount, plural, shorten } from "../../core/text/text.ts";
import { COMMON_PARENT_ADVICE, OWN_PARENT_ADVICE } from "../../plan/parents.ts";
import type { Briefing } from "../../report/briefing.ts";
import { shellWord } from "../../report/notices.ts";
import { exposure } from "../../report/wording.ts";
import { firstOfEachKind, noticeLine, noticeLines } from "./notice-lines.ts";
import { nearPath } from "./paths.ts";
import { indented, oneLine, paint, table } from "./terminal.ts";

const LEFT_OUT: Record<string, string> = {
  filter: "filtered",
  moved: "moved away",
  "handed-over": "after the hand-over",
  "deleted-in-notion": "deleted in Notion",
};

function leftOutOf({ leftOut }: CollectionStatus): string {
  return (
    Object.entries(leftOut)
      .map(([reason, count]) => `${count} ${LEFT_OUT[reason] ?? reason}`)
      .join(", ") || "-"
  );
}

const MOST_ROWS = 6;

/** A long table has the collections with obstacles, and a row that sums up the others. */
function collectionTable(
  collections: readonly CollectionStatus[],
  { byCollection, obstacles }: Briefing,
  dryRun: boolean,
  verbose: boolean,
): string[] {
  const obstaclesOf = ({ id }: CollectionStatus): number => byCollection.get(id)?.length ?? 0;
  const isShort = verbose || collections.length <= MOST_ROWS;
  const shown = isShort
    ? collections
    : collections.toSorted((a, b) => obstaclesOf(b) - obstaclesOf(a)).slice(0, MOST_ROWS - 1);
  const row = (name: string, some: readonly CollectionStatus[], leftOut: string): string[] => {
    const sum = (count: (each: CollectionStatus) => number): string =>
      formatCount(some.reduce((total, each) => total + count(each), 0));
    return [
      shorten(name, 32),
      sum((each) => each.folders),
      sum((each) => each.cards),
      sum((each) => each.migrated),
      sum(obstaclesOf),
      leftOut,
    ];
  };
  const others = collections.filter((each) => !shown.includes(each));
  const leftOut = others.flatMap((each) => Object.values(each.leftOut)).reduce((total, count) => total + count, 0);
  const rows = [
    ...shown.map((each) => row(each.name, [each], leftOutOf(each))),
    ...(isShort ? [] : [row(`${others.length} more`, others, String(leftOut || "-"))]),
  ];
  // With this row, the column adds up to the number in the verdict.
  const elsewhere = obstacles - collections.reduce((total, each) => total + obstaclesOf(each), 0);
  if (rows.length > 0 && elsewhere > 0) rows.push(["Elsewhere", "", "", "", formatCount(elsewhere), ""]);
  return rows.length > 0
    ? [
        "",
        ...table([
          ["Collection", "Folders", "Cards", dryRun ? "In sandbox" : "In Notion", "Obstacles", "Left out"],
          ...rows,
        ]),
      ]
    : [];
}

export interface Screen {
  verdict: string;
  outcome: Pick<Result, "problems" | "warnings" | "collections" | "assessment"> & Partial<Result>;
  briefing: Briefing;
  /** These stand below the table, and `afterword` below what needs a decision. */
  details: string[];
  afterword?: string[];
  /** The command to run when nothing stands in the way. */
  next: string | undefined;
  verbose: boolean | undefined;
}

export function verdictLine({ obstacles, exposed }: Briefing, hasProblems: boolean, dryRun = false): string {
  const lead = dryRun ? "Dry run: Notion was not contacted. " : "";
  if (dryRun && exposed > 0) return paint("red", `${lead}Not safe to run yet: ${exposure(exposed, true)}.`);
  const left = `${plural(obstacles, "obstacle")} ${dryRun ? "would stand" : obstacles === 1 ? "stands" : "stand"} in the way of cancelling Guru.`;
  if (obstacles > 0) return paint(hasProblems ? "red" : "yellow", `${lead}Not ready: ${left}`);
  if (hasProblems) return paint("red", `${lead}Finished with problems.`);
  return paint(
    "green",
    dryRun ? `${lead}Everything would arrive.` : "Done. As of the last reading, nothing stands in the way.",
  );
}

/** Returns the problems and warnings that no obstacle accounts for. The minor ones are only counted. */
function otherNotices({ outcome, briefing: { covered, acceptedKinds } }: Screen): string[] {
  const isOther = ({ cardId, folderId, collectionId, kind }: Notice): boolean =>
    !covered.has(cardId ?? folderId ?? collectionId ?? kind);
  const isObstacle = (notice: Notice): boolean =>
    !isOther(notice) &&
    (["leavesGap", "leftBehind", "pageAbsent"] as const).some(
      (trait) => hasTrait(notice.kind, trait) || notice.kind === "edit-merged",
    );
  const warnings = outcome.warnings.filter((each) => !isObstacle(each) && each.kind !== "not-archived");
  const news = new Set((outcome.newWarnings ?? warnings).map(({ message }) => message));
  const weighty = warnings.filter(
    ({ kind, message }) =>
      news.has(message) && !hasTrait(kind, "cosmetic") && !hasTrait(kind, "leftBehind") && !acceptedKinds.has(kind),
  );
  const minor = warnings.length - weighty.length;
  const noun = warnings.every(({ message }) => news.has(message)) ? "minor warning" : "minor or earlier warning";
  const where = outcome.report ? "The report lists" : "--verbose lists";
  return [
    ...firstOfEachKind([...outcome.problems.filter(isOther), ...weighty], 1),
    ...(minor > 0 ? [paint("dim", `  ${plural(minor, noun)}. ${where} ${minor === 1 ? "it" : "them"}.`)] : []),
  ];
}

/** After a dry run, only what a person has to do comes before the real one. */
function nextStep({ briefing, next, outcome: { dryRun } }: Screen): [command: string | undefined, advice: string] {
  if (dryRun && briefing.exposed > 0) return [undefined, `${OWN_PARENT_ADVICE} ${COMMON_PARENT_ADVICE}`];
  if (briefing.obstacles === 0 || (dryRun && briefing.next !== undefined)) return [next, ""];
  return [dryRun ? next : briefing.next, oneLine(briefing.advice)];
}

/** Returns the verdict, the table, what needs a decision, and the next command. --verbose puts every notice above them. */
export function screenLines(screen: Screen): string[] {
  const { verdict, outcome, briefing, details, verbose = false } = screen;
  const { assessment, collections, dryRun = false, report } = outcome;
  const obstacles = verbose
    ? (assessment?.obstacles ?? []).map((each) => noticeLine(each))
    : briefing.lines.map((line) => indented(oneLine(line)));
  const toDecide = [...obstacles, ...(verbose ? [] : otherNotices(screen))];
  const [next, advice] = nextStep(screen);
  return [
    ...(verbose ? [...noticeLines(outcome, true), ""] : []),
    verdict,
    ...collectionTable(collections, briefing, dryRun, verbose),
    ...(details.length > 0 ? ["", ...details] : []),
    ...(toDecide.length > 0 ? ["", ...toDecide] : []),
    ...(screen.afterword?.length ? ["", ...screen.afterword] : []),
    "",
    ...(report ? [`Report: ${nearPath(report.html)}`] : []),
    ...(next
      ? [paint("bold", `Next: ${oneLine(next)}`), ...(advice ? [indented(advice, "  ", "  ")] : [])]
      : advice
        ? [indented(advice, "Next: ", "  ")]
        : []),
  ];
}

export function typedCommand(...args: readonly string[]): string {
  return ["guru-to-notion", ...args].map(shellWord).join(" ");
}

import { existsSync } from "node:fs";
import { notionUrl } from "../../core/blocks/links.ts";
import { fileArguments } from "../../core/config/arguments.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import type { PlannedObstacle } from "../../core/model/findings.ts";
import type { CollectionStatus, Outcome, Result } from "../../core/model/result.ts";
import { formatTime } from "../../core/text/text.ts";
import { VERSION } from "../../core/version.ts";
import { gapsOf, isInNotion, isOpen, ledgerOf, type Standing } from "../../plan/ledger.ts";
import { parentOf } from "../../plan/parents.ts";
import { type Briefing, brief } from "../../report/briefing.ts";
import { collectionStatus, describeGaps, isOpenGap } from "../../report/coverage.ts";
import { Notices } from "../../report/notices.ts";
import { explainStorageError, openState, type State } from "../../state/index.ts";
import { answer } from "../output/finish.ts";
import { screenLines, typedCommand, verdictLine } from "../output/screen.ts";
import { oneLine } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";

interface Status extends Outcome, Pick<Result, "collections" | "incomplete" | "assessment"> {
  parent: string | null;
  layout: string | null;
  /** Every collection that is known is here, also one that was never read. */
  ledger: { id: string; name: string; standing: Standing; parent: string | null }[];
}

/** Working out what is due takes seconds for a large wiki, so the last command has left its answer, unless it was killed. */
export async function obstaclesIn(state: State): Promise<PlannedObstacle[]> {
  const last = state.settings.get("assessment");
  return last?.version === VERSION ? last.obstacles : (await import("../../plan/assess.ts")).assess(state);
}

function readStatus(
  state: State,
  notices: Notices,
  obstacles: readonly PlannedObstacle[],
  wanted: string[] = [],
): Status {
  const lines = chooseCollections(ledgerOf(state), wanted);
  const stored = lines.filter(({ id }) => state.items.get(id));
  const gaps = gapsOf(state);
  const link = (pageId: string | undefined): string | null => (pageId ? notionUrl(pageId) : null);
  const findings = stored.flatMap(({ id, standing }) => (standing === "excluded" ? [] : state.findings.within(id)));
  const shown = [...gaps, ...findings.filter((finding) => finding.severity === "problem" || isOpenGap(state, finding))];
  return {
    ...notices.list(shown),
    notionRequests: 0,
    assessment: notices.assessment(obstacles),
    incomplete: describeGaps(state, shown),
    parent: link(state.settings.get("parent")),
    layout: state.settings.get("layout") ?? (state.settings.get("parent") ? "pages" : null),
    collections: stored.map(({ id }) => collectionStatus(state, id)),
    ledger: lines.map(({ id, title, standing }) => ({ id, name: title, standing, parent: link(parentOf(state, id)) })),
  };
}

function stepLine({ name, guruReadAt, inStepAt, landedUpTo, handedOverAt }: CollectionStatus): string {
  if (handedOverAt) return `${name} was handed over on ${formatTime(handedOverAt)}.`;
  const step = inStepAt
    ? `was last in step with Guru on ${formatTime(inStepAt)}`
    : "is not known to have been in step with Guru";
  if (inStepAt && inStepAt === guruReadAt) return `${name} ${step}.`;
  const behind = guruReadAt ? ` It is behind what was read on ${formatTime(guruReadAt)}.` : "";
  return `${name} ${step}.${behind}${landedUpTo ? ` It has every change made up to ${formatTime(landedUpTo)}.` : ""}`;
}

function linesOf(status: Status, briefing: Briefing, flags: CliFlags): string[] {
  const { parent, layout, collections, ledger } = status;
  const excluded = ledger.filter(({ standing }) => standing === "excluded");
  const inNotion = collections.filter(({ id }) => ledger.some((line) => line.id === id && isInNotion(line)));
  const [oldest] = inNotion.flatMap(({ guruReadAt }) => guruReadAt ?? []).sort();
  const details = [
    ...(parent ? [`Under ${parent}, as ${layout === "database" ? "a database" : "pages"}.`] : []),
    ...ledger
      .filter((line) => line.parent && line.parent !== parent)
      .map((line) => `${line.name} goes under ${line.parent}.`),
    ...(flags.verbose || inNotion.length === 1
      ? inNotion.map(stepLine)
      : oldest
        ? [`Guru was last read on ${formatTime(oldest)}. --verbose has the times of each collection.`]
        : []),
    ...(excluded.length > 0 ? [`Excluded: ${excluded.map(({ name }) => name).join(", ")}.`] : []),
  ];
  const next = ledger.some(isOpen) ? typedCommand("cutover", ...fileArguments(flags)) : undefined;
  return screenLines({
    verdict: verdictLine(briefing, status.problems.length > 0),
    outcome: status,
    briefing,
    details: details.map(oneLine),
    next,
    verbose: flags.verbose,
  });
}

export async function showStatus(flags: CliFlags): Promise<void> {
  const path = flags.state ?? "migrations.db";
  const state = openState(path, "read");
  try {
    const [notices, obstacles] = [new Notices(state, fileArguments(flags)), await obstaclesIn(state)];
    const status = readStatus(state, notices, obstacles, existsSync(path) ? flags.collection : []);
    const fresh = ['Nothing has been migrated from here yet. "guru-to-notion migrate --dry-run" is a safe start.'];
    answer(flags, status, () =>
      status.ledger.length > 0 ? linesOf(status, brief(state, notices, obstacles), flags) : fresh,
    );
  } catch (error) {
    throw explainStorageError(error, path);
  } finally {
    state.close();
  }
  // The problems are those of earlier runs. Showing them went well.
  process.exitCode = 0;
}

// This boils the obstacles down to what fits on a screen: names for ids, a line for a page, and one thing to do.

import { groupBy } from "../core/group.ts";
import { hasTrait } from "../core/kinds.ts";
import type { PlannedObstacle } from "../core/model/findings.ts";
import { formatCount, plural, shorten } from "../core/text/text.ts";
import { argumentsOf } from "../plan/advice.ts";
import { unitOf } from "../plan/ledger.ts";
import { isExposed } from "../plan/parents.ts";
import type { State } from "../state/index.ts";
import { namesForIds, PLAIN_TITLE } from "./naming.ts";
import { type Notices, shellWord } from "./notices.ts";
import type { Way } from "./ways-out.ts";
import { counted, factOf } from "./wording.ts";

export interface Briefing {
  obstacles: number;
  byCollection: Map<string | undefined, PlannedObstacle[]>;
  /** This many restricted collections stand under the common parent, though nobody has chosen that. */
  exposed: number;
  lines: string[];
  /** The command that clears the first obstacle, as a person would type it. */
  next: string | undefined;
  /** What that command does and what else could be done, or else what a person has to do. */
  advice: string;
  /** The ids of the items that the obstacles account for, and the kinds of those that are about no item. */
  covered: Set<string>;
  acceptedKinds: Set<string>;
}

const MOST_LINES = 6;
const MOST_NAMES = 3;

/** Such obstacles need no decision of their own, so one line names them all. */
function isRoutine({ finding: { kind, data } }: PlannedObstacle): boolean {
  return (
    ["not-migrated", "run-unfinished", "behind", "comments-missing"].includes(kind) ||
    (hasTrait(kind, "leftBehind") && !data?.cause && kind !== "page-without-card")
  );
}

function lineFor(notices: Notices, group: readonly PlannedObstacle[]): string {
  const [first] = group;
  if (!first) return "";
  const { finding, parts } = first;
  const kinds = `[${[...new Set(group.map((each) => each.finding.kind))].join(", ")}]`;
  if (isRoutine(first)) {
    const names = group
      .slice(0, MOST_NAMES)
      .map((each) => shorten(notices.subjectOf(each.finding.itemId)?.title || "(private)", 30));
    return `${counted(finding.kind, group.length)}: ${[...names, ...(group.length > MOST_NAMES ? ["…"] : [])].join(", ")} ${kinds}`;
  }
  const fact =
    parts.length > 0 && finding.kind === "trashed"
      ? `It is in Notion's trash, with ${plural(parts.length, "more page")}.`
      : factOf(finding);
  return `${[notices.nameOf(finding.itemId), shorten(fact.replace(/:? https?:\/\/\S+$/, "."), 130)].filter(Boolean).join(": ")} ${kinds}`;
}

export function brief(state: State, notices: Notices, obstacles: readonly PlannedObstacle[]): Briefing {
  const decided = new Set(obstacles.flatMap((each) => (isRoutine(each) ? [] : (each.finding.itemId ?? []))));
  const groups = groupBy(obstacles, ({ finding: { itemId = "", kind } }) => (decided.has(itemId) ? itemId : kind));
  const all = [...groups.values()].map((group) =>
    group.toSorted((a, b) => Number(isRoutine(a)) - Number(isRoutine(b))),
  );
  const shown = all.length > MOST_LINES + 1 ? all.slice(0, MOST_LINES) : all;
  const more = all.slice(shown.length).flat().length;
  const [first] = obstacles;
  const rename = namesForIds(state, notices);
  const ways = first ? notices.ways(first.finding, true) : [];
  // The ways out of one item say nothing that a command for many needs.
  const isShared = !!first?.next && isRoutine(first) && (groups.get(first.finding.kind)?.length ?? 0) > 1;
  const say = (way: Way): string =>
    typeof way !== "string" && argumentsOf(way[0]).join() === first?.next?.join()
      ? `That ${way[1]}.`
      : notices.say(way, rename);
  const typed = (word: string): string =>
    PLAIN_TITLE.test(word) && shellWord(word) !== word ? `"${word}"` : shellWord(word);
  return {
    obstacles: obstacles.length,
    byCollection: groupBy(obstacles, ({ finding }) => unitOf(state, finding)),
    exposed: state.ledger.all().filter(({ id }) => isExposed(state, id)).length,
    lines: [
      ...shown.map((group) => lineFor(notices, group)),
      ...(more > 0 ? [`… and ${formatCount(more)} more. --verbose and the report list them all.`] : []),
    ],
    next: first?.next ? ["guru-to-notion", ...rename(notices.command(first.next))].map(typed).join(" ") : undefined,
    advice: isShared ? "" : ways.map(say).join(" "),
    covered: new Set(obstacles.flatMap(({ finding, parts }) => [finding.itemId ?? finding.kind, ...parts])),
    acceptedKinds: new Set(state.findings.acceptedKinds()),
  };
}

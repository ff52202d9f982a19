// The top of the report: whether it is safe to go on, and what to decide first.

import { groupBy } from "../core/group.ts";
import { isKind, meaningOf } from "../core/kinds.ts";
import type { Obstacle } from "../core/model/notice.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { formatCount, plural } from "../core/text/text.ts";
import { COMMON_PARENT_ADVICE, OWN_PARENT_ADVICE } from "../plan/parents.ts";
import { NOT_MOVED } from "./decisions.ts";
import { fold } from "./html.ts";
import type { Report, Verdict } from "./model.ts";
import { shellWord } from "./notices.ts";
import { exposedIn, type SharedCollection } from "./sharing.ts";
import { counted } from "./wording.ts";

const CHECK_SIGNS = { all: "✓", some: "◐", none: "–" };
const LINES_OPEN = 2;
const LINES_LISTED = 100;
const BY_HAND =
  ' It was handed over, so move its page in Notion yourself. To end this notice, name the common parent for it under "parents", and run "sync".';

function step(title: string, lines: readonly string[], advice = "", linesOpen = LINES_OPEN): string {
  const paragraphs = (some: readonly string[]): string => some.map((line) => `<p>${line}</p>`).join("");
  const rest = lines.slice(linesOpen, LINES_LISTED);
  const unlisted = lines.length > LINES_LISTED ? ["report.json lists the others."] : [];
  const more =
    rest.length > 0 ? fold(`${formatCount(lines.length - linesOpen)} more`, paragraphs([...rest, ...unlisted])) : "";
  return `<li><b>${escapeHtml(title)}</b>${paragraphs(lines.slice(0, linesOpen))}${more}${advice && `<p>${advice}</p>`}</li>`;
}

function exposureStep(exposed: readonly SharedCollection[], { dryRun, collections }: Report): string {
  const handedOver = new Set(collections.flatMap(({ id, standing }) => (standing === "handed-over" ? id : [])));
  const lines = exposed.map(({ id, name, groups }) => {
    const readers = groups?.map((group) => group.name).join(", ") || "its owners";
    return `${escapeHtml(name)}: ${groups ? `in Guru only ${escapeHtml(readers)} may read it` : "Guru does not say who may read it"}.${handedOver.has(id) ? BY_HAND : ""}`;
  });
  const then = dryRun ? "" : " Then run <code>guru-to-notion sync --move</code>.";
  const advice = `${escapeHtml(OWN_PARENT_ADVICE)}${then} ${COMMON_PARENT_ADVICE}`;
  const title = `Give ${exposed.length === 1 ? "this collection" : "each of these collections"} a parent of its own`;
  return step(title, lines, exposed.every(({ id }) => handedOver.has(id)) ? "" : advice, 8);
}

function obstacleSteps({ assessment, sharing, cards }: Report): string[] {
  const restricted = new Set(
    sharing.flatMap(({ collections }) => collections).flatMap((each) => (each.restricted ? each.id : [])),
  );
  const previewed = new Set(cards.flatMap(({ id, preview }) => (preview ? id : [])));
  const isHeld = ({ kind, collectionId = "" }: Obstacle): boolean =>
    restricted.has(collectionId) && (kind === "not-migrated" || kind === "newly-restricted");
  const line = ({ message, kind, cardId = "" }: Obstacle): string =>
    `${escapeHtml(message)} <code>${escapeHtml(kind)}</code>${previewed.has(cardId) ? ` <a href="?card=${encodeURIComponent(cardId)}">See both sides</a>` : ""}`;
  const held = assessment.obstacles.filter(isHeld);
  const others = groupBy(
    assessment.obstacles.filter((each) => !isHeld(each)),
    ({ kind }) => kind,
  );
  return [
    ...(held.length > 0
      ? [step(`Decide who may see ${plural(held.length, "restricted collection")}`, held.map(line))]
      : []),
    ...[...others].map(([kind, alike]) => {
      const plain = `${meaningOf(kind)}${alike.length > 1 ? ` (${formatCount(alike.length)})` : ""}`;
      return step((isKind(kind) && counted(kind, alike.length)) || plain, alike.map(line));
    }),
  ];
}

function stepsView(report: Report): string {
  const [exposed, next] = [exposedIn(report.sharing), report.assessment.obstacles[0]?.next];
  const steps = [...(exposed.length > 0 ? [exposureStep(exposed, report)] : []), ...obstacleSteps(report)];
  // No command is safe to offer before the exposure is settled.
  const command =
    next && exposed.length === 0
      ? `<p>Next: <code>guru-to-notion ${escapeHtml(next.map(shellWord).join(" "))}</code></p>`
      : "";
  return steps.length > 0
    ? `<h2>What to decide, in this order</h2><ol class="steps">${steps.join("")}</ol>${command}`
    : "";
}

function checksView(checks: Verdict["checks"]): string {
  const items = checks.map(
    ({ done, text }) =>
      `<li class="${done}"><span aria-hidden="true">${CHECK_SIGNS[done]}</span>${escapeHtml(text)}</li>`,
  );
  return `<ul class="checks">${items.join("")}</ul>`;
}

function below(report: Report): string {
  const staying = new Set([...report.decisions.map(({ message }) => message), NOT_MOVED]);
  const checks = (isStaying: boolean): string =>
    checksView(report.verdict.checks.filter(({ text }) => staying.has(text) === isStaying));
  return (
    stepsView(report) +
    fold(`What stays behind, and is gone when Guru is (${staying.size})`, checks(true)) +
    fold("How this was checked", checks(false))
  );
}

/** The level is about the copy. The colour is also about who can see it, and about what Guru holds besides an export. */
function toneOf({ verdict: { level }, sharing, assessment, dryRun }: Report): Verdict["level"] {
  if (level === "problems" || exposedIn(sharing).length > 0) return "problems";
  return dryRun || assessment.ready ? level : "incomplete";
}

/** Without the `report`, it shows the verdict alone. */
export function verdictSection({ level, answer, checks }: Verdict, report?: Report): string {
  const tone = report ? toneOf(report) : level;
  return `<section class="verdict ${tone}"><h1>${escapeHtml(answer)}</h1>${report ? below(report) : checksView(checks)}</section>`;
}

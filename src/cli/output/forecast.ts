import type { Options } from "../../core/config/options.ts";
import { formatDuration, plural, quote } from "../../core/text/text.ts";
import type { Forecast } from "../../operations/plan/forecast.ts";
import { LAPSES } from "../../report/wording.ts";
import { changeLine, planLines } from "./summary.ts";
import { oneLine, paint } from "./terminal.ts";

function decisionLine({ kind, title, cells, intoTitle, lapse }: Forecast["decisions"][number]): string {
  const parts = [
    cells.action === "drop" && "drop",
    intoTitle !== undefined && `merge into ${quote(intoTitle)}`,
    cells.title && `rename to ${quote(cells.title)}`,
    cells.place && `move to ${cells.place}`,
    cells.owner && `give to ${cells.owner}`,
    cells.action === "publish" && "publish",
    lapse && `lapsed, since ${LAPSES[lapse]}`,
  ];
  return `  ${oneLine(`${kind} ${quote(title)}: ${parts.filter(Boolean).join(", ")}`)}`;
}

export function forecastLines(
  { decisions, changes, databaseMoves, estimate }: Omit<Forecast, "command">,
  { rate, maxPrune }: Options,
): string[] {
  const trashed = changes.filter(({ actions }) => actions.includes("trash")).length;
  return [
    paint("bold", decisions.length > 0 ? `${plural(decisions.length, "decision")} so far` : "No decision so far."),
    ...decisions.map(decisionLine),
    "",
    ...(changes.length > 0 ? [...planLines(changes), ""] : []),
    `${changeLine({ changes, dryRun: true })} That is as of the last reading of Guru.`,
    ...(maxPrune !== undefined && trashed > maxPrune
      ? [`That is more than "maxPrune" allows, so none is trashed unless you add --max-prune ${trashed}.`]
      : []),
    ...(databaseMoves > 0 ? [`${plural(databaseMoves, "database")} would move, with all rows.`] : []),
    ...(estimate.requests > 0
      ? [
          `About ${plural(estimate.requests, "request")} to Notion: ${formatDuration(estimate.seconds)} at ${rate} a second.`,
        ]
      : []),
  ];
}

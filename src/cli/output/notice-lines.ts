import { groupBy } from "../../core/group.ts";
import { hasTrait } from "../../core/kinds.ts";
import type { Notice } from "../../core/model/notice.ts";
import type { Outcome } from "../../core/model/result.ts";
import { formatCount, plural } from "../../core/text/text.ts";
import { indented, oneLine, paint } from "./terminal.ts";

const PROBLEMS_SHOWN = 20;

export function noticeLine({ kind, message }: Notice, more = ""): string {
  return indented(oneLine(`[${kind}] ${message}${more}`));
}

export function firstOfEachKind(notices: readonly Notice[], most: number): string[] {
  return [...groupBy(notices, ({ kind }) => kind)].flatMap(([kind, alike]) => {
    const shown = alike.slice(0, hasTrait(kind, "cosmetic") ? 1 : most);
    const more =
      alike.length > shown.length ? ` (and ${formatCount(alike.length - shown.length)} more of this kind)` : "";
    return shown.map((each) => noticeLine(each, each === shown.at(-1) ? more : ""));
  });
}

/** Lists warnings and problems, for --verbose and for the commands that assess nothing. */
export function noticeLines({ problems, warnings }: Pick<Outcome, "problems" | "warnings">, verbose = false): string[] {
  const section = (notices: readonly Notice[], noun: string, colour: "yellow" | "red"): string[] =>
    notices.length > 0
      ? [
          "",
          paint(colour, plural(notices.length, noun)),
          ...(verbose ? notices.map((each) => noticeLine(each)) : firstOfEachKind(notices, PROBLEMS_SHOWN)),
        ]
      : [];
  return [...section(warnings, "warning", "yellow"), ...section(problems, "problem", "red")];
}

import { plural } from "../core/text/text.ts";
import type { ReportCard, Verdict } from "./model.ts";

export interface Evidence {
  dryRun: boolean;
  cards: readonly ReportCard[];
  /** This many problems are about no one card. */
  otherProblems: number;
  /** Validation found the pages of this many cards in their place, and read `read` of them back. */
  counted: number;
  read: number;
}

function share(part: number, whole: number): "all" | "some" | "none" {
  return part === whole ? "all" : part > 0 ? "some" : "none";
}

function headline(
  { dryRun, cards, otherProblems, counted, read }: Evidence,
  total: number,
): Pick<Verdict, "level" | "headline"> {
  const count = (status: string): number => cards.filter((card) => card.status === status).length;
  const all = total === 1 ? "The 1 card" : `All ${plural(total, "card")}`;
  if (count("problem") > 0)
    return {
      level: "problems",
      headline: `${count("problem").toLocaleString("en-US")} of ${plural(total, "card")} ${count("problem") === 1 ? "needs" : "need"} attention`,
    };
  if (otherProblems > 0)
    return {
      level: "problems",
      headline: `${plural(otherProblems, "problem")} outside the cards ${otherProblems === 1 ? "needs" : "need"} attention`,
    };
  if (total === 0) return { level: "incomplete", headline: "No card is in scope" };
  if (count("pending") > 0)
    return {
      level: "incomplete",
      headline: `${count("pending").toLocaleString("en-US")} of ${plural(total, "card")} still to be brought over`,
    };
  const level = read === total ? "proven" : counted === total ? "sampled" : "unchecked";
  if (dryRun) return { level, headline: `${all} would arrive` };
  return {
    level,
    headline: {
      proven: `${all} arrived, read back in full`,
      sampled: `${all} arrived, and a sample was read back`,
      unchecked: `${all} written, and not validated yet`,
    }[level],
  };
}

/** Returns a verdict that claims no more than was checked. */
export function verdictOf(evidence: Evidence): Verdict {
  const { dryRun, cards, counted, read } = evidence;
  const total = cards.filter(({ status }) => status !== "left out").length;
  const [place, of] = [dryRun ? "the sandbox" : "Notion", `of ${plural(total, "page")}`];
  const leftOut = cards.length - total;
  const checks: Verdict["checks"] = [
    { done: "all", text: "The text of every converted card was checked against its source, word by word." },
    {
      done: share(counted, total),
      text: `${counted.toLocaleString("en-US")} ${of} were found in ${place}, in their place.`,
    },
    {
      done: share(read, total),
      text: `${read.toLocaleString("en-US")} ${of} were read back from ${place}: text, nesting, links and the bytes of each file.${read < total ? ' The others were not; "validate --full" reads all.' : ""}`,
    },
    ...(dryRun
      ? [{ done: "none" as const, text: "This is a dry run. Nothing was written to Notion, or checked against it." }]
      : []),
    ...(leftOut > 0
      ? [
          {
            done: "none" as const,
            text: `${plural(leftOut, "card")} left out by decision, and gone when Guru is cancelled.`,
          },
        ]
      : []),
  ];
  return { ...headline(evidence, total), checks };
}

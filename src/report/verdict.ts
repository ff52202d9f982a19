import type { Decision } from "../core/model/decision.ts";
import { formatCount, formatTime, plural, quote } from "../core/text/text.ts";
import { isInNotion, isOpen, isWaiting, type LedgerLine } from "../plan/ledger.ts";
import { NOT_MOVED } from "./decisions.ts";
import type { ReportCard, Verdict } from "./model.ts";
import { exposure } from "./wording.ts";

export interface Evidence {
  dryRun: boolean;
  /** Nothing stands in the way, in all of Guru. */
  isReady: boolean;
  /** This many restricted collections stand under the common parent, and nobody has agreed to that. */
  exposed: number;
  cards: readonly ReportCard[];
  otherProblems: number;
  /** Validation found the pages of this many cards in their place, and read `read` of them back. */
  counted: number;
  read: number;
  readAsMarkdown: number;
  lines: readonly LedgerLine[];
  /** Why the migration does not cover all of Guru. */
  gap: string | undefined;
  /** What stands in the way, in a few words. No verdict is green over it. */
  obstacle: string | undefined;
  /** Which cards the token could not see or count. */
  unseen: readonly string[];
  decisions: readonly Decision[];
}

function share(part: number, whole: number): "all" | "some" | "none" {
  return part === whole ? "all" : part > 0 ? "some" : "none";
}

function isOfExports(lines: readonly LedgerLine[]): boolean {
  return lines.every(({ source }) => source === "export");
}

function headline(
  { dryRun, cards, otherProblems, counted, read, lines, gap, obstacle, decisions }: Evidence,
  total: number,
): Pick<Verdict, "level" | "headline"> {
  const count = (status: string): number => cards.filter((card) => card.status === status).length;
  const all = `${total === 1 ? "The 1 card" : `All ${plural(total, "card")}`}${isOfExports(lines) ? " of the export" : ""}`;
  if (count("problem") > 0)
    return {
      level: "problems",
      headline: `${formatCount(count("problem"))} of ${plural(total, "card")} ${count("problem") === 1 ? "needs" : "need"} attention`,
    };
  if (otherProblems > 0)
    return {
      level: "problems",
      headline: `${plural(otherProblems, "problem")} outside the cards ${otherProblems === 1 ? "needs" : "need"} attention`,
    };
  const waiting = lines.filter(isWaiting);
  if (waiting.length > 0 && waiting.every(({ standing }) => standing === "held"))
    return {
      level: "incomplete",
      headline: `${plural(waiting.length, "restricted collection waits", "restricted collections wait")} for a parent of ${waiting.length === 1 ? "its" : "their"} own`,
    };
  const isPartly = waiting.length > 0 && count("pending") < total;
  if (gap && (isPartly || count("pending") === 0)) return { level: "incomplete", headline: gap };
  if (total === 0 && !obstacle) return { level: "incomplete", headline: "No card is in scope" };
  if (count("pending") > 0 && obstacle)
    return {
      level: "incomplete",
      headline: `${formatCount(count("pending"))} of ${plural(total, "card")} still to be brought over`,
    };
  if (obstacle) return { level: "incomplete", headline: obstacle };
  if (count("pending") > 0)
    return {
      level: "sampled",
      headline: `${formatCount(total - count("pending"))} of ${plural(total, "card")} arrived, and the rest was accepted as it is`,
    };
  const deleted = cards.filter(({ warnings }) => warnings.some(({ kind }) => kind === "trashed")).length;
  if (deleted > 0)
    return {
      level: "incomplete",
      headline: `${formatCount(deleted)} of ${plural(total, "page")} deleted in Notion`,
    };
  const level = read === total ? "proven" : counted === total ? "sampled" : "unchecked";
  if (dryRun) return { level, headline: `${all} would arrive` };
  return {
    level,
    headline: {
      proven: `${all} arrived, read back in full${decisions.some(({ kind }) => kind === "accepted") ? ", but for what was accepted as lost" : ""}`,
      sampled: `${all} arrived, and a sample was read back`,
      unchecked: `${all} written, and not validated yet`,
    }[level],
  };
}

function isClear(level: Verdict["level"]): boolean {
  return level !== "problems" && level !== "incomplete";
}

function whetherToGoOn({ dryRun, isReady, exposed, lines }: Evidence, level: Verdict["level"]): string {
  if (exposed > 0) return dryRun ? "Not safe to run yet" : "Settle the sharing before you go on";
  if (dryRun) return isClear(level) ? "Safe to run for real" : "Safe to run, but it would not be complete";
  if (!isReady || level === "problems") return "Do not cancel Guru yet";
  const isOver = lines.some(isInNotion) && lines.every((line) => !isOpen(line));
  return isOver ? "Safe to cancel Guru" : "Safe to go on to the cutover";
}

/** Returns the verdict's level and words. A run that would publish what is restricted is never green. */
function judge(evidence: Evidence, total: number): Pick<Verdict, "level" | "headline" | "answer"> {
  const isExposed = evidence.exposed > 0;
  const onCopy = headline(evidence, total);
  const reason = isExposed
    ? exposure(evidence.exposed, evidence.dryRun)
    : onCopy.headline.replace(/^(?!Guru)./, (first) => first.toLowerCase());
  // The verdict on an export can be clear, and that on Guru not.
  const doubt =
    !isExposed && !evidence.dryRun && !evidence.isReady && isClear(onCopy.level) ? ", but Guru may hold more" : "";
  return {
    ...(isExposed && evidence.dryRun ? { level: "problems", headline: reason } : onCopy),
    answer: `${whetherToGoOn(evidence, onCopy.level)}: ${reason}${doubt}.`,
  };
}

/** Returns when Guru was read, and how much of it the migration covers. */
function coverageChecks({ lines, unseen, dryRun }: Evidence, guruReadAt: string | null): Verdict["checks"] {
  const waiting = lines.filter(isWaiting).map(({ title }) => quote(title));
  const moved = lines.filter(isInNotion).length;
  const when = guruReadAt ? `on ${formatTime(guruReadAt)}` : "at a time that is not recorded";
  const missing = waiting.length > 0 ? ` Not migrated: ${waiting.join(", ")}.` : "";
  return [
    {
      done: waiting.length === 0 ? "all" : share(moved, lines.length),
      text: `${moved} of ${plural(lines.length, "collection")} ${dryRun ? "would be" : moved === 1 ? "is" : "are"} migrated.${missing}`,
    },
    ...unseen.map((text) => ({ done: "none" as const, text })),
    isOfExports(lines)
      ? {
          done: "some",
          text: `The export was read ${when}. Guru itself was not asked, so whatever the export lacks is not counted.`,
        }
      : {
          done: guruReadAt ? "all" : "none",
          text: `Guru was read ${when}. What has changed there since is not covered.`,
        },
  ];
}

function howRead({ read, readAsMarkdown }: Evidence): string {
  if (readAsMarkdown === 0) return read > 0 ? " They were compared block by block." : "";
  const counts = `${formatCount(readAsMarkdown)} ${readAsMarkdown === 1 ? "was" : "were"} compared as Markdown and ${formatCount(read - readAsMarkdown)} block by block`;
  return ` Of these, ${counts}. Markdown does not show every detail, such as the name on a file, so it was used only for pages that were last edited under the name that this tool writes with.`;
}

/** Returns a verdict that claims no more than was checked. */
export function verdictOf(evidence: Evidence): Verdict {
  const { dryRun, cards, counted, read, lines, decisions } = evidence;
  const times = lines.filter(isInNotion).map(({ readAt }) => readAt ?? "");
  const guruReadAt = times.sort()[0] || null;
  const total = cards.filter(({ status }) => status !== "left out").length;
  const [place, of] = [dryRun ? "the sandbox" : "Notion", `of ${plural(total, "page")}`];

  const checks: Verdict["checks"] = [
    { done: "all", text: "The text of every converted card was checked against its source, word by word." },
    {
      done: share(counted, total),
      text: `${formatCount(counted)} ${of} were found in ${place}, in their place.`,
    },
    {
      done: share(read, total),
      text: `${formatCount(read)} ${of} were read back from ${place}: text, formatting, nesting, links and the bytes of each file.${howRead(evidence)}${read < total ? ' The others were not; "validate --full" reads all.' : ""}`,
    },
    ...coverageChecks(evidence, guruReadAt),
    ...(dryRun
      ? [{ done: "none" as const, text: "This is a dry run. Nothing was written to Notion, or checked against it." }]
      : []),
    ...[...decisions.map(({ message }) => message), NOT_MOVED].map((text) => ({ done: "none" as const, text })),
  ];
  return { ...judge(evidence, total), checks, guruReadAt };
}

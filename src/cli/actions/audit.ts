import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { resolveOptions } from "../../core/config/options.ts";
import { messageOf, Stop } from "../../core/errors.ts";
import type { Outcome } from "../../core/model/result.ts";
import { capitalised, formatCount, formatDuration, plural, quote, shorten } from "../../core/text/text.ts";
import { LISTED, NOUNS } from "../../extract/api/beyond-cards.ts";
import { type Audit, audit, type CollectionAudit, workList } from "../../operations/audit/index.ts";
import { inScratchFolder } from "../../operations/scratch.ts";
import { runCommand } from "../../operations/session.ts";
import { answer, fail } from "../output/finish.ts";
import { noticeLines } from "../output/notice-lines.ts";
import { indented, oneLine, paint, stripControls, table } from "../output/terminal.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

const SHOWN = 5;

function tableOf(
  collections: readonly CollectionAudit[],
  columns: Record<string, (collection: CollectionAudit) => number>,
): string[] {
  const rows = collections.map((each) => [
    shorten(each.name, 32),
    ...Object.values(columns).map((value) => formatCount(value(each))),
  ]);
  return table([["Collection", ...Object.keys(columns)], ...rows]);
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ["", paint("bold", title), ...lines] : [];
}

function listed(texts: readonly string[], most = Number.POSITIVE_INFINITY): string[] {
  const more = texts.length > most ? [paint("dim", `  … and ${texts.length - most} more. --json lists them all.`)] : [];
  return [...texts.slice(0, most).map((text) => indented(oneLine(text))), ...more];
}

function beyondCardsLines({ beyondCards: counts }: Audit): string[] {
  if (!counts) return listed(["An export has no versions, drafts, templates, announcements or Pages."]);
  const { earlierVersions, versionsAreEstimated } = counts;
  const count = (name: string, value: number | null): string[] => [
    name,
    value === null ? "not known" : formatCount(value),
  ];
  const rows = [
    count("Archived cards", counts.archivedCards),
    count(versionsAreEstimated ? "Earlier versions, estimated" : "Earlier versions", earlierVersions),
    count("Resolved comment threads", counts.resolvedThreads),
    ...LISTED.map((sort) => count(`${capitalised(NOUNS[sort])}s`, counts[sort])),
    count("Cards with view counts", counts.cardsWithViewCounts),
  ];
  return [...table([["What", "Count"], ...rows]), ...listed(counts.gaps)];
}

function auditLines(found: Audit & Outcome, verbose: boolean | undefined): string[] {
  const { collections, estimate, cardsInScope, cardsLeftOut } = found;
  const readers = ({ name, readers: groups, restricted, owners }: CollectionAudit): string =>
    `${name}: ${groups ? groups.join(", ") || "its owners" : "not known from this source"}${restricted ? ". Restricted" : ""}${owners.length > 0 ? `. Owner: ${owners.join(", ")}` : ""}`;
  const records = collections.flatMap(({ name, recordLike }) =>
    recordLike.map(
      ({ template, labels, cardIds }) =>
        `${name}: ${plural(cardIds.length, "card")}${template ? ` of the template ${quote(template)}` : ""} with ${shorten(labels.join(", "), 70)}`,
    ),
  );
  return [
    ...section(
      "What there is",
      tableOf(collections, {
        Cards: (each) => each.cards,
        Folders: (each) => each.folders,
        Depth: (each) => each.folderDepth,
        Files: (each) => each.files,
        Comments: (each) => each.comments,
        "Links within": (each) => each.links.within,
        Across: (each) => each.links.across,
      }),
    ),
    ...section(
      "What needs a decision",
      tableOf(collections, {
        "Dead links": (each) => each.links.dead,
        Stale: (each) => each.stale,
        Unverified: (each) => each.unverified,
        Private: (each) => each.private,
        Archived: (each) => each.archived,
        Filtered: (each) => each.leftOut.filter ?? 0,
        Public: (each) => each.public,
        Bookmarks: (each) => each.picturesAsBookmarks,
      }),
    ),
    ...section(
      'Suggestions in the sheet of "plan --out"',
      tableOf(collections, {
        Empty: (each) => each.suggestions.empty,
        Duplicate: (each) => each.suggestions.duplicate,
        "Not viewed": (each) => each.suggestions.unviewed,
        "Long unverified": (each) => each.suggestions.unverified,
        "Owner left": (each) => each.suggestions.ownerLeft,
      }),
    ),
    ...section(
      "Cards with the same text, or nearly",
      listed(
        found.duplicates.map(({ title, cardIds }) => `${quote(title)}: ${plural(cardIds.length, "card")}`),
        SHOWN,
      ),
    ),
    ...section('Besides the cards, for "archive" to keep', beyondCardsLines(found)),
    ...section('Cards that look like records, for "records" in the config', listed(records, SHOWN)),
    ...section("Who may read it in Guru, and who owns it", listed(collections.map(readers))),
    ...section(
      "Suggested phases",
      listed(found.phases.map(({ name, reason }, index) => `${index + 1}. ${name}: ${reason}`)),
    ),
    ...noticeLines(found, verbose),
    "",
    `${plural(cardsInScope, "card")} in scope${cardsLeftOut > 0 ? `, and ${formatCount(cardsLeftOut)} left out by decision` : ""}.`,
    `About ${plural(estimate.requests, "request")} to Notion, ${formatCount(estimate.fileRequests)} of them for files and ${formatCount(estimate.readBackRequests)} to read it all back: ` +
      `${formatDuration(estimate.secondsAt3)} at 3 a second, or ${formatDuration(estimate.secondsAt10)} at 10 (Business and Enterprise).`,
    ...(estimate.downloadSeconds > estimate.secondsAt10
      ? [`Downloading the files from Guru takes ${formatDuration(estimate.downloadSeconds)}, alongside.`]
      : []),
    ...(found.workList ? [stripControls(`Work list: ${found.workList}`)] : []),
    'Next: "guru-to-notion plan --out plan.csv" writes the sheet in which you decide what stays.',
  ];
}

/** Returns the path of the file. The list names cards and people, so the file is private as the reports are. */
function writeWorkList(out: string, csv: string): string {
  const path = resolve(/\.csv$/i.test(out) ? out : join(out, "work-list.csv"));
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, csv, { mode: 0o600 });
  } catch (error) {
    throw new Stop(
      "report",
      `The work list cannot be written to ${path} (${messageOf(error)}). Name another place with --out.`,
    );
  }
  return path;
}

export function showAudit(flags: CliFlags & { versions?: boolean }): Promise<void> {
  return inScratchFolder(async (folder) => {
    const options = {
      ...resolveOptions(flags),
      state: join(folder, "audit.db"),
      reportFolder: undefined,
      dryRun: true,
    };
    let found: Audit | undefined;
    const { result, error } = await runCommand(options, terminalHooks(flags), {
      begins: true,
      reports: ["extract", "transform", "fields"],
      async work(run) {
        const audited = await audit(run, flags);
        found = {
          ...audited.found,
          workList: flags.out && writeWorkList(flags.out, workList(run.state, audited.scope, audited.found)),
        };
        return { scope: audited.scope };
      },
    });
    if (!found) return fail(flags, error);
    const outcome = { ...found, problems: result.problems, warnings: result.warnings, notionRequests: 0 };
    answer(flags, outcome, () => auditLines(outcome, flags.verbose));
  });
}

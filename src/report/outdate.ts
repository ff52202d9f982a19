import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { defaultReportFolder } from "../core/config/options.ts";
import { isDiskError, messageOf } from "../core/errors.ts";
import { warning } from "../core/model/findings.ts";
import type { Assessment } from "../core/model/notice.ts";
import type { Run } from "../run.ts";
import { withOutdatedStatus } from "./mapping-csv.ts";
import type { Report, Verdict } from "./model.ts";
import { verdictSection } from "./verdict-view.ts";

// A run may fail, be killed, or write no report. So before it changes anything, it takes the verdict out of the last one.

const OUTDATED: Verdict = {
  level: "incomplete",
  headline: "This report is out of date",
  answer: "This report is out of date.",
  checks: [
    { done: "none", text: 'A run has begun since it was written. "guru-to-notion report" writes a current one.' },
  ],
  guruReadAt: null,
};

function rewrite(path: string, change: (text: string) => string): void {
  if (existsSync(path)) writeFileSync(path, change(readFileSync(path, "utf8")));
}

/** The rest stays, since the previews and addresses may still be of use. It also works on an earlier version's report. */
function outdate(folder: string, files: readonly string[]): void {
  const path = join(folder, "report.json");
  const report: Partial<Report> | undefined = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
  if (!report?.verdict || !report.generatedAt || report.verdict.headline === OUTDATED.headline) return;
  rewrite(join(folder, "report.html"), (html) =>
    html
      .replace(/<section class="verdict .*?<\/section>/s, verdictSection(OUTDATED))
      .replace(/<title>.*?<\/title>/s, `<title>Guru to Notion: ${OUTDATED.headline}</title>`),
  );
  rewrite(join(folder, "mapping.csv"), withOutdatedStatus);
  const assessment: Assessment = {
    ready: false,
    obstacles: [{ kind: "report", message: `${OUTDATED.headline}.`, next: ["report", ...files] }],
  };
  writeFileSync(path, `${JSON.stringify({ ...report, verdict: OUTDATED, assessment }, null, 2)}\n`);
}

/** Marks the reports that earlier runs on this state wrote as out of date. One that cannot be changed is warned of. */
export function outdateReports({ state, options, findings }: Pick<Run, "state" | "options" | "findings">): void {
  const last = options.dryRun ? undefined : state.settings.get("report");
  const folders = [
    defaultReportFolder(options.state, options.dryRun),
    options.reportFolder,
    last && resolve(dirname(options.state), last),
  ];
  for (const folder of new Set(folders)) {
    try {
      if (folder) outdate(folder, options.given.files);
    } catch (error) {
      if (isDiskError(error)) throw error;
      // A report.json that a killed run left half written says nothing that could be trusted.
      if (!(error instanceof SyntaxError))
        findings.push(
          warning("report", `The report in ${folder} is out of date, and cannot be marked so (${messageOf(error)}).`),
        );
    }
  }
}

import { formatDuration } from "../core/text/text.ts";
import { REQUESTS_PER_FILE, requestsPerFile } from "../notion/files/file-store.ts";
import { FREE_UPLOAD } from "../notion/workspace.ts";
import type { StageContext } from "../run.ts";
import type { Job } from "./jobs.ts";

const DEFAULT_RATE = 3;
const LONG_SECONDS = 10 * 60;

/**
 * Says once in a migration what would make a long job shorter. Notion does not name the plan, but the upload limit
 * gives a Free one away.
 */
export function adviseOnPace(
  { state, options, progress, workspace }: Pick<StageContext, "state" | "options" | "workspace" | "progress">,
  jobs: readonly Job[],
): void {
  const requests = jobs.reduce((sum, { cost }) => sum + cost, 0);
  const files = jobs.reduce((sum, job) => sum + job.files, 0);
  const forFiles = files * requestsPerFile(options);
  const staged = requests - forFiles + files * REQUESTS_PER_FILE.stage;
  if (requests / options.rate < LONG_SECONDS) return;
  const time = (count: number, rate: number): string => formatDuration(count / rate);
  const advice = Object.entries({
    rate:
      options.rate === DEFAULT_RATE &&
      workspace.uploadLimit > FREE_UPLOAD &&
      `This takes about ${time(requests, DEFAULT_RATE)}. On a Business or Enterprise plan, --rate 10 makes that ${time(requests, 10)}. It is safe to stop and start again.`,
    s3:
      forFiles > requests / 2 &&
      options.s3?.store !== "stage" &&
      `Most requests are for files. With an S3 bucket ("s3" in the config) this would take ${time(staged, options.rate)} if they pass through it and are public for seconds, or ${time(requests - forFiles, options.rate)} if they stay there and are public for good.`,
  });
  const given = state.settings.get("advised") ?? [];
  for (const [key, text] of advice) {
    if (!text || given.includes(key)) continue;
    progress.info(text);
    state.settings.set("advised", [...(state.settings.get("advised") ?? []), key]);
  }
}

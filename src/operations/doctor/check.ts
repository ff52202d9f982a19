import { ItemFailure, Stop } from "../../core/errors.ts";
import type { Kind } from "../../core/kinds.ts";
import type { Notice } from "../../core/model/notice.ts";
import type { Run } from "../../run.ts";

/** A check that does not pass becomes a warning or problem of this kind. */
const CHECK_KINDS = {
  "Guru token": "guru-token",
  "Guru cards": "cards-unseen",
  "Guru folders": "folder-unreadable",
  "Guru sharing": "restricted-collection",
  "Guru comments": "comments-unlisted",
  "Guru files": "file-missing",
  "Guru extras": "archive-missing",
  "Guru fields": "guru-fields",
  "Notion token": "notion-token",
  "Parent page": "parent-page",
  Users: "users",
  Comments: "comments",
  Uploads: "uploads",
  S3: "s3",
  "Write test": "write-test",
} as const satisfies Record<string, Kind>;

export interface Check {
  name: keyof typeof CHECK_KINDS;
  status: "ok" | "warning" | "failed" | "skipped";
  /** What was found, and how to mend it. */
  message: string;
  /** This takes the place of the kind that goes with the name. */
  kind?: Kind;
}

export function noticesOf(checks: readonly Check[], wanted: Check["status"]): Notice[] {
  return checks
    .filter(({ status }) => status === wanted)
    .map(({ name, kind, message }) => ({ kind: kind ?? CHECK_KINDS[name], message }));
}

export type Setting = Pick<Run, "options" | "signal" | "progress">;
export type Verdict = Omit<Check, "name">;

export const ok = (message: string): Verdict => ({ status: "ok", message });
export const warn = (message: string): Verdict => ({ status: "warning", message });
export const fail = (message: string): Verdict => ({ status: "failed", message });

/** Runs one check. An error that would end a run fails it, and already says how to mend the fault. */
export async function check(name: Check["name"], work: () => Promise<Verdict>): Promise<Check> {
  try {
    return { name, ...(await work()) };
  } catch (error) {
    if (!(error instanceof Stop || error instanceof ItemFailure)) throw error;
    return { name, status: "failed", message: error.message };
  }
}

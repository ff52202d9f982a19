import { ItemFailure, orFailure } from "../../core/errors.ts";
import { type Finding, problem } from "../../core/model/findings.ts";
import { quote } from "../../core/text/text.ts";
import type { NamedFile } from "../../plan/media.ts";
import type { PageContext } from "../../run.ts";

export interface BucketFault extends NamedFile {
  finding: Finding;
}

/** Returns those of a page's files in S3 that Notion could not show, or that have other bytes than in Guru. */
export async function bucketFaults(
  { state, options, stored }: Pick<PageContext, "state" | "options" | "stored">,
  files: readonly NamedFile[],
): Promise<BucketFault[]> {
  // A dry run puts nothing into the bucket.
  if (options.dryRun) return [];
  const faults: BucketFault[] = [];
  for (const [hash, named] of new Map(files.map((each) => [state.files.finalHash(each.file.hash), each]))) {
    const upload = state.files.upload(hash);
    if (upload?.status !== "external") continue;
    const found = await orFailure(stored.hashInBucket(upload.url));
    if (found === hash) continue;
    const [kind, message] =
      found instanceof ItemFailure
        ? (["file-unreadable", `${found.message} Let anybody read ${upload.url}, so that Notion can show it.`] as const)
        : (["file-differs", `The file ${quote(named.name)} has other bytes in S3 than in Guru.`] as const);
    faults.push({ ...named, finding: problem(kind, message, { data: { cause: "bucket" } }) });
  }
  return faults;
}

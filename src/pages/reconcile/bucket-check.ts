import { ItemFailure } from "../../core/errors.ts";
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
    try {
      if ((await stored.hashInBucket(upload.url)) === hash) continue;
      const message = `The file ${quote(named.name)} has other bytes in S3 than in Guru. `;
      faults.push({ ...named, finding: problem("file-differs", message, { data: { cause: "bucket" } }) });
    } catch (error) {
      if (!(error instanceof ItemFailure)) throw error;
      const message = `${error.message} Let anybody read ${upload.url}, so that Notion can show it.`;
      faults.push({ ...named, finding: problem("file-unreadable", message, { data: { cause: "bucket" } }) });
    }
  }
  return faults;
}

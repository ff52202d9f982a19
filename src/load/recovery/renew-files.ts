import type { Downloads } from "../../extract/index.ts";
import { bucketFaults } from "../../pages/reconcile/bucket-check.ts";
import { expectedPage } from "../../plan/expected-page.ts";
import { forEachIsolated, type StageContext } from "../../run.ts";

/**
 * Fetches the files of the forced items from Guru again. Then it marks those that S3 has lost or changed, and those
 * that went into a ZIP, as due to be stored again.
 */
export async function renewFiles(
  context: StageContext,
  forced: ReadonlySet<string>,
  downloads: Downloads | undefined,
): Promise<void> {
  const { state, cache, options } = context;
  const ids = [...forced].filter((id) => state.files.usesOf(id).length > 0);
  await downloads?.fetchAgain(ids);
  await forEachIsolated(context, "Checking files", "load", ids, async (id) => {
    const { files } = expectedPage(state, id);
    for (const { file } of options.s3 ? await bucketFaults(context, files) : [])
      if (cache.has(file)) state.files.forgetUpload(state.files.finalHash(file.hash));
    for (const { file } of files) {
      const upload = state.files.upload(file.hash);
      if (upload?.status === "zipped" && cache.has(file))
        state.files.putUpload(file.hash, { ...upload, mayPass: true });
    }
  });
}

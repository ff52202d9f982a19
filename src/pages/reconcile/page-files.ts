import type { Block } from "../../core/blocks/model.ts";
import { flatten } from "../../core/blocks/tree.ts";
import type { FileStore } from "../../notion/files/file-store.ts";
import type { ExpectedPage } from "../../plan/expected-page.ts";
import type { NamedFile } from "../../plan/media.ts";
import type { PageContext } from "../../run.ts";

export function hashesIn(blocks: readonly Block[]): string[] {
  return flatten(blocks).flatMap((block) => ("file" in block && "hash" in block.file ? [block.file.hash] : []));
}

/** Returns the page's files that an earlier run could not store as they are, and this run has not tried yet. */
export function filesToRetry(
  { state, store }: Pick<PageContext, "state" | "store">,
  expected: ExpectedPage,
): NamedFile[] {
  return expected.files.filter(
    ({ file, name }) =>
      store.deservesAnotherTry(file, name) ||
      (state.files.finalUpload(file.hash)?.status === "failed" && !store.isSettled(file.hash)),
  );
}

/** Returns the page's files that these blocks show, and that are not ready to be attached. */
export function filesToStore(
  { state, store }: Pick<PageContext, "state" | "store">,
  expected: ExpectedPage,
  blocks: readonly Block[],
): NamedFile[] {
  const shown = new Set(hashesIn(blocks));
  return expected.files.filter(
    ({ file }) => shown.has(state.files.finalHash(file.hash)) && !store.isSettled(file.hash),
  );
}

/** Stores the files. That may change what the page should show, to a ZIP, a link into the bucket, or a note. */
export async function storeFiles(store: FileStore, files: readonly NamedFile[]): Promise<void> {
  const results = await Promise.allSettled(files.map(({ file, name }) => store.store(file, name)));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

import { PassThrough } from "node:stream";
import type { FileCache } from "../../state/file-cache.ts";
import type { CachedFile } from "../../state/index.ts";
import { storageName } from "./names.ts";

/** Puts a ZIP of the one file into the cache. Its date is fixed, so that the same file gives the same bytes. */
export async function zipFile(cache: FileCache, file: CachedFile, name: string): Promise<CachedFile> {
  const { ZipFile } = await import("yazl");
  const zip = new ZipFile();
  const output = zip.outputStream.pipe(new PassThrough());
  zip.on("error", (error: Error) => output.destroy(error));
  const entry = storageName(name).replace(":", "_");
  zip.addFile(cache.pathOf(file.hash), entry, { mtime: new Date(2000, 0, 1), mode: 0o100644, forceDosTimestamp: true });
  zip.end();
  return cache.put(output);
}

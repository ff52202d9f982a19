import { createReadStream, existsSync } from "node:fs";
import type { ArchiveReader } from "../../archive/format/reader.ts";
import { type ArchivedFile, FILES_PATH } from "../../archive/format/records.ts";
import { ItemFailure } from "../../core/errors.ts";
import { attachmentIdOf } from "../../core/model/guru-urls.ts";
import type { FileCache } from "../../state/file-cache.ts";
import type { CachedFile, FileUse } from "../../state/index.ts";

/** Hands the files of an archive to a migration. Guru is never asked for one, since it may be gone. */
export class ArchivedFiles {
  readonly #archive: ArchiveReader;
  readonly #cache: FileCache;
  #files: Map<string, ArchivedFile> | undefined;

  constructor(archive: ArchiveReader, cache: FileCache) {
    this.#archive = archive;
    this.#cache = cache;
  }

  /** Puts the file into the cache. Returns undefined for one that its own host may still have. */
  async restore({ address }: FileUse): Promise<CachedFile | undefined> {
    this.#files ??= this.#archive.files();
    const record = this.#files.get(address);
    if (!record && !attachmentIdOf(address)) return undefined;
    if (!record)
      throw new ItemFailure(
        "file",
        this.#archive.damaged.has(FILES_PATH)
          ? `${FILES_PATH} in the archive is damaged`
          : "the archive does not have it",
      );
    const { path, ...file } = record;
    const source = this.#archive.manifest.hashes.has(path) ? this.#archive.onDisk(path) : undefined;
    const copy = source && existsSync(source) ? await this.#cache.put(createReadStream(source)) : undefined;
    if (copy?.hash !== file.hash)
      throw new ItemFailure("file", `${path} in the archive is ${copy ? "damaged" : "missing"}`);
    return file;
  }
}
